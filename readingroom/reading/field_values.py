"""From one stated text to a Value, by its field's syntax and vocabulary."""

import unicodedata

from readingroom.model.profile import Field
from readingroom.model.work import Value
from readingroom.reading.dialects.pcdm import EMBARGO
from readingroom.values import syntax
from readingroom.values.dates import whole_date
from readingroom.values.markup import rendering
from readingroom.values.names import read_name
from readingroom.values.rights import known_rights

# A value of these is a name for something, which may also have an address.
LABELLED = ("text", "stripped", "name", "rights", "work")


def value_of_literal(typed: str, field: Field, language: str | None) -> Value | None:
    """The value of a text that someone typed. Unlike an IRI, it may hold entities."""
    is_kept = "&" not in typed or _is_read_as_typed(typed, field)
    return make_value(typed if is_kept else rendering.decoded(typed), field, language)


def _is_read_as_typed(typed: str, field: Field) -> bool:
    if field.predicate == EMBARGO:  # It must show as the policy reads it.
        return True
    if field.vocabulary and field.vocabulary.find(typed):
        return True
    if field.vocabulary and field.vocabulary.find(rendering.decoded(typed)):
        return False
    # Where there may be markup, `render` decodes: `&lt;i&gt;` must not become a tag first.
    if field.syntax == "work":
        return not (syntax.doi(typed) or syntax.url(typed))
    return field.syntax in ("line", "paragraphs", "stripped", "rights")


def make_value(source: str, field: Field, language: str | None = None) -> Value | None:
    if not field.vocabulary or not (entry := field.vocabulary.find(source)):
        return _by_syntax(source, field, language)
    value = _by_syntax(entry.label, field, language if entry.label == source else None)
    if value and field.syntax in LABELLED:
        return value._replace(iri=syntax.url(entry.iri) or value.iri)
    return value


def _by_syntax(source: str, field: Field, language: str | None) -> Value | None:
    source = unicodedata.normalize("NFC", source)
    if field.syntax in ("line", "paragraphs"):
        # A title is itself the label of a link, in every list.
        with_links = not field.name.endswith("title")
        text, html = rendering.render(source, field.syntax == "paragraphs", with_links)
        return Value(text, text, html, None, language) if text else None
    if field.syntax == "work":
        return _other_work(rendering.one_line(source), language)
    if field.syntax == "rights":
        return _rights(source, language)
    if field.syntax == "stripped":
        # The other such fields are names, which an address would spoil.
        text = rendering.render(source, with_links=field.name == "citation").text
    else:
        text = rendering.one_line(source)
    if not text:
        return None
    if field.syntax in LABELLED:
        iri = syntax.url(text) if "://" in text else None
        if field.syntax == "name":
            agent = read_name(text)
            return Value(text, agent.name, None, iri, language, agent)
        return Value(text, text, None, iri, language)
    if field.predicate == EMBARGO and not whole_date(text):
        return Value(text, None)
    return Value(text, syntax.NORMALISERS[field.syntax](text))


def _rights(source: str, language: str | None) -> Value | None:
    """A licence or a statement of rights, given by its name, its address or in prose."""
    text, html = rendering.render(source, with_links=True)
    if known := known_rights(text):
        return Value(known.name, text, None, syntax.url(known.url))
    if "://" in text and (address := syntax.url(text)):
        return Value(text, text, None, address, language)
    return Value(text, text, html if "<a " in html else None, None, language) if text else None


def _other_work(source: str, language: str | None) -> Value | None:
    """A work outside the repository, given by its DOI, its address or a citation."""
    if doi := syntax.doi(source):
        return Value(source, doi, None, syntax.doi_url(doi))
    is_address = " " not in source and not source[:1].isdigit()
    if is_address and (address := syntax.handle(source) or syntax.url(source)):
        return Value(source, source, None, address)
    text = rendering.render(source, with_links=True).text
    return Value(text, text, None, None, language) if text else None
