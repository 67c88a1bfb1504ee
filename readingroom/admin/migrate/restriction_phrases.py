"""Whether a label, a field or a note says that a work is not for everyone.

The same word means more in some places than in others: "campus" closes a work as the value of
`access`, but not in the series "Campus Sustainability".
"""

import re

from readingroom.values.markup import rendering

_THESIS = r"(?:thes[ei]s|dissertations?|diss|etds?|capstones?|dnp)"
_WORK = rf"(?:{_THESIS}|work|item|document|file|pdf|full ?text|article|paper|project|report)s?"
_DEGREE = r"(?:(?:masters?|s|doctoral|phd|honou?rs|senior|(?:under)?graduate|electronic) ?){0,4}"
_MEMBERS = r"(?:campus|users?|affiliates|community|members|students|faculty|staff|patrons|network)"
_SOME_WORDS = r"(?:\w+ ){0,8}"
_NOT_A_PURPOSE = r"(?<!use )(?<!purposes )(?<!study )(?<!research )"
_CAMPUS_ONLY = r"campus ?(?:(?:access|use|users|community) ?)?only"

_DENIAL = re.compile(
    r"\b(?:no|not|non|without)(?: any)?(?: access)? ?(?:restrict|embargo)\w*"
    r"|\bun(?:restrict|embargo)\w*|\b(?:both )?on (?:and|or) off campus"
)
_NOTICE = re.compile(
    rf"{_CAMPUS_ONLY}|campus ?(?:access\b|restrict)|\boff campus (?:\w+ ){{0,3}}users"
    r"|\b(?:restricted|closed) ?access|\baccess (?:is )?(?:restricted|limited)"
    rf"|\baccess to {_SOME_WORDS}is (?:\w+ )?(?:restricted|limited)"
    rf"|\b(?:restricted|limited|(?:available|accessible) only|only (?:available|accessible))"
    rf" (?:to|on|for) {_SOME_WORDS}{_MEMBERS}\b"
    rf"|\b(?:available|accessible) (?:to|on|for) {_SOME_WORDS}{_NOT_A_PURPOSE}only\b"
    rf"|\b(?:{_MEMBERS}|(?:university|library|internal|institution\w*)(?: access| use)?) only\b"
    r"|\b(?:log ?in|password|authentication) (?:is )?(?:required|protected)"
    r"|\bnot (?:for public\b|publicly (?:available|accessible)|available to the public|open access)"
    rf"|\b(?:permanent|indefinite)(?:ly)? embargo|^restricted(?: {_WORK})?$"
    rf"|\bthis {_WORK} is (?:\w+ )?restricted(?! to)|^restricted (?:contact|please|by|until)\b"
    r"|\bnot (?:available|accessible) (?:for download|online|(?:to |from )?off campus)"
    r"|\b(?:available|accessible) (?:on campus|(?:through|via|by) interlibrary)"
    r"|\bon campus (?:viewing|use|reading)"
    rf"|\b(?:log|sign) ?in {_SOME_WORDS}to (?:download|view|read|access)"
)
_SENTENCE = re.compile(
    rf"\baccess to this {_WORK} is (?:\w+ )?(?:restricted|limited)"
    rf"|\bthis {_WORK} is (?:currently )?(?:only (?:available|accessible) (?:to|on)"
    rf"|(?:available|accessible) (?:only (?:to|on)|(?:to|on) {_SOME_WORDS}only)"
    r"|restricted to (?:\w+ ){0,3}(?:campus (?:access|use)|users))"
)
_TAG = re.compile(rf"(?:on )?(?:{_CAMPUS_ONLY}|campus access)")
_TITLE_TAG = re.compile(rf"{_TAG.pattern}|restricted(?: access)?|access restricted")
_NOT_PUBLIC = r"(?:campus|closed|private|confidential|internal|dark|limited|suppressed|non ?public)"
_LABEL = re.compile(
    rf"restricted|^(?:on )?{_NOT_PUBLIC}$|(?:limited|no|private|institution\w{{0,9}}) ?access\b"
    rf"|{_NOT_PUBLIC} ?{_DEGREE}{_THESIS}\b|{_THESIS} ?{_NOT_PUBLIC}\b|\bdark archive"
    rf"|\b(?:{_WORK} {_NOT_PUBLIC}|campus {_DEGREE}(?:article|paper|project))$"
    rf"|^(?=.*\bonly$).*{_THESIS} "
)

# A plain limit to the campus has only these words, since any other may be a further condition.
_CAMPUS_WORD = re.compile(
    rf"(?:campus|only|access(?:ible)?|available|restricted|limited|users?|use|community|{_WORK}"
    r"|masters?|s|doctoral|phd|honou?rs|senior|(?:under)?graduate|electronic|this|the|is|to|on|for)"
)

# Field names.
_ABOUT_ACCESS = re.compile(
    r"\b(?:access|availability|visibility|restrict\w*|embargo\w*|permissions?|release|status|audience)\b"
    r"|\b(?:submission|publication|publishing|distribution|thesis|document) (?:type|option)"
)
_STATES_ACCESS = re.compile(
    rf"(?:{_WORK} )?(?:access|availability|visibility)"
    r"(?: (?:type|level|rights?|options?|settings?|status|control))?"
)
_STATES_A_LIMIT = re.compile(rf"\brestrict|{_CAMPUS_ONLY}|campus ?access")
_ASKS_IF_CLOSED = re.compile(rf"{_STATES_A_LIMIT.pattern}|^{_NOT_PUBLIC}$")
_ABOUT_USE = re.compile(r"\b(?:re)?use\b|copyright|licen[cs]e")
_ABOUT_THE_SUBJECT = re.compile(
    r"title|citation|source publication|abstract|keyword|subject|acknowledg|bio\b|url|link"
)

# Field values.
_YES, _NO = ("true", "yes", "y", "1", "on"), ("false", "no", "n", "0", "off", "none", "n a")
# An open value has only these words, since any other may be a condition: "Open to our students".
_OPEN_WORD = (
    r"(?:open(?:ly)?|oa|public(?:ly)?|free(?:ly)?|world(?:wide)?|every(?:one|body)|any(?:one|body)"
    r"|all|immediate(?:ly)?|available|download\w*|embargo\w*)"
)
_FILLER = rf"(?:{_WORK}|access(?:ible)?|online|now|release|wide|entire|this|the|is|to|for|and|in)"
_OPEN = re.compile(
    rf"(?:{_FILLER} )*{_OPEN_WORD}(?: (?:{_OPEN_WORD}|{_FILLER}))*|[\d t]*|https? .*"
)


def _words(text: str) -> str:
    """The text as lower-case words, with "open" for "unrestricted" and "no restrictions"."""
    plain = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])", " ", rendering.render(text).text)
    return _DENIAL.sub("open", " ".join(re.findall(r"[^\W_]+", plain.casefold())))


def label_restricts(label: str) -> bool:
    """Whether a document type, or a series' name or title, says that access is restricted.

    >>> [label_restricts(each) for each in ("etd_campus", "Campus Sustainability")]
    [True, False]
    """
    words = _words(label)
    return bool(_LABEL.search(words) or _NOTICE.search(words))


def field_restricts(name: str, value: str, has_embargo_date: bool) -> bool:
    name, words = _words(name), _words(value)
    if _ABOUT_THE_SUBJECT.search(name):
        return False
    if _ABOUT_ACCESS.search(name) and says_embargoed(value) and not has_embargo_date:
        return True
    if _ASKS_IF_CLOSED.search(name) and words in _YES + _NO:
        return words in _YES
    if _STATES_A_LIMIT.search(name) and not _ABOUT_USE.search(name):
        return not _OPEN.fullmatch(words)
    if name in ("open access", "public access"):
        return words in _NO or label_restricts(value)
    if _STATES_ACCESS.fullmatch(name):
        # As on the site, a statement of access that is not known to be open is closed.
        return words not in _YES and not _OPEN.fullmatch(words)
    if re.search(r"\bembargoed\b", words) and not has_embargo_date:
        return True
    return label_restricts(value) if _ABOUT_ACCESS.search(name) else bool(_NOTICE.search(words))


def field_notice(name: str, value: str) -> str:
    """The wording by which a field restricts. For `campus_only` = `true`, that is its name."""
    if _words(value) in _YES:
        return name
    return value if _words(value) not in ("", *_NO) else "restricted"


def says_embargoed(text: str) -> bool:
    return "embargo" in _words(text)


def title_notice(title: str) -> str:
    """The title's tags that restrict, as in "Bees [Campus access only]". It is empty if none does."""
    tags = re.findall(r"[\[(]([^\[\]()]*)[\])]", title) + re.split(r"\s[-–—]+\s|:", title)[1:]
    return ". ".join(tag for tag in tags if _TITLE_TAG.fullmatch(_words(tag)))


def keyword_notice(keyword: str) -> str:
    """The keyword if it restricts, or else an empty string."""
    return keyword if re.fullmatch(_CAMPUS_ONLY, _words(keyword)) else ""


def abstract_notice(abstract: str) -> str:
    """The sentences that restrict the work itself. Its subject may well be campuses or access."""
    sentences = map(_words, re.split(r"[.\n\[\]()]|</?[pP]>", abstract))
    return ". ".join(each for each in sentences if _SENTENCE.search(each) or _TAG.fullmatch(each))


def is_campus_limit(notice: str) -> bool:
    """Whether each sentence of the wording keeps a work for the campus, and says nothing else.

    >>> [is_campus_limit(each) for each in ("etd_campus", "Restricted", "Campus only. Restricted.")]
    [True, False, False]
    """
    sentences = [words for each in re.split(r"[.;]|</?[pP]>", notice) if (words := _words(each))]
    return bool(sentences) and all(
        "campus" in each.split() and all(map(_CAMPUS_WORD.fullmatch, each.split()))
        for each in sentences
    )
