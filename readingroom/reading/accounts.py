"""Telling the values that would give away a person's account or e-mail address."""

import re
from collections.abc import Sequence

from readingroom.model.namespaces import BIBO, FEDORA, FOAF, OWL, RELATORS, SCHEMA
from readingroom.reading.graph import Graph, Literal, Term, text_of
from readingroom.values.markup.tags import without_entities

# Where Hyrax, Fedora and others say who deposited or edited a work.
_DEPOSITORS = (RELATORS.dpt, BIBO.owner, FEDORA.createdBy, FEDORA.lastModifiedBy)
SAME_AS = (SCHEMA.sameAs, OWL.sameAs)
_ACCOUNT_CLASSES = (FOAF.OnlineAccount, "http://rdfs.org/sioc/ns#UserAccount")
_EMAIL_OR_USER_PAGE = re.compile(r"[\w.+-]@\w|^mailto:|^https?://\S+/users?/[^/\s]+/?$", re.I)
# One word of ASCII that starts in lower case, or that has a digit or a separator after two letters.
_LOGIN = re.compile(r"[a-z][\w.\\-]*|[A-Za-z]{2,}(?:[\d_\\]|\.\w)[\w.\\-]*", re.ASCII)


def is_account(graph: Graph, work: str, term: Term, is_name: bool, labels: Sequence[str]) -> bool:
    """Whether a value of the work has an e-mail address, or is a name that may be a login.

    A resource is judged by its class, its other addresses, and its texts under the predicates `labels`.
    """
    texts = [text_of(term)]
    if not isinstance(term, Literal):
        if graph.has_type(term, *_ACCOUNT_CLASSES):
            return True
        texts += graph.texts(term, *labels, *SAME_AS)
    texts = list(map(without_entities, texts))
    if any(map(_EMAIL_OR_USER_PAGE.search, texts)):
        return True
    if not is_name:
        return False
    # A depositor who is given as "Zed, Zoe" is named there, and may well be a contributor too.
    logins = {each.casefold() for each in graph.texts(work, *_DEPOSITORS) if " " not in each}
    return any(_LOGIN.fullmatch(each) or each.casefold() in logins for each in texts)
