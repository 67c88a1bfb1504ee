"""The words and marks by which the parts of a paper are known."""

import re

CAPTION = re.compile(
    r"(?i:(?:supplementary )?(?:fig(?:ure|ura)?|tab(?:le|la|ela|elle|leau)?|algorithm|listing|scheme"
    r"|chart|plate|exhibit|abb(?:ildung)?|рис(?:унок)?|таблица|图|図|表))\.? ?"
    r"(?:[A-Z]?[.-]?\d+(?:[.-]\d+)*+[a-z]?|[IVX]+\b)(?: ?[.:|–—-]|$| (?![a-z(]))"
)
BULLET = re.compile(r"[•◦▪▫■□●○⚫⚪◆◇‣⁃∙➢►✓❖\uf0a7\uf0b7\uf0d8\uf076\uf0fc] ?|[-–·] (?=\w)")
ITEM_NUMBER = re.compile(r"\[\w{1,8}\+?\d{0,2}\] |\(?(?:\d{1,3}|[a-z]|[ivx]{1,4})[.)] ")
LEADER = re.compile(r" ?(?:[.·] ?){5,}+")  # the dots in a table of contents
NOTE_MARK = re.compile(r"[*∗⋆†‡§¶]")
SECTION_NUMBER = re.compile(
    r"(?:(?P<digits>\d{1,2}(?:\.\d{1,2})*+|[A-Z](?:\.\d{1,2})++)(?:[.)|] ?| \| | )"
    r"|(?P<roman>[IVX]{1,5})\. ?|(?P<letter>[A-Z])[.)] )(?=[^\W\d]|[\"“‘(]|\d\w)"
)
CHAPTER = re.compile(
    r"(?i:chapter|appendix|part|kapitel|chapitre|cap[ií]tulo|глава) "
    r"(?:\d{1,2}|[IVX]+|[A-Z]|(?i:one|two|three|four|five|six|seven|eight|nine|ten))\b"
    r"|第 ?[\d一二三四五六七八九十]{1,3} ?章"
)
REFERENCES = re.compile(
    r"(?i)references?(?: cited| and notes)?|bibliogra\w+|(?:works|literature) cited"
    r"|refer[eê]ncias|références|literatur(?:verzeichnis)?|(?:список )?литератур[аы]|参考文献"
)
# These are main sections wherever they stand, and however they are set.
OUTER_SECTION = re.compile(
    rf"(?i)abstract|acknowledge?ments?|(?:table of )?contents|appendix|appendices|resumen|résumé"
    rf"|{REFERENCES.pattern.removeprefix('(?i)')}"
)
USUAL_SECTION = re.compile(
    r"(?i)introduc(?:tion|ción|ão)|einleitung|введение|background|related work|summary"
    r"|(?:materials? and )?method(?:s|ology)?|results(?: and discussions?)?|discussion"
    r"|conclusi\w+(?: and future work)?"
)
# Chinese, Japanese and their punctuation. Korean has spaces between its words.
UNSPACED = re.compile("[\u2e80-\u30ff\u3400-\u9fff\uf900-\ufaff\uff00-\uff9f\U00020000-\U0003ffff]")
_SENTENCE_END = re.compile(r"[.!?:。！？؟][\"'”’)\]」]*(?:(?<=\D.)\d{1,3})?$")


def ends_sentence(text: str) -> bool:
    """Whether the text ends as a sentence does, perhaps with the number of a footnote.

    >>> ends_sentence("as it was.”12"), ends_sentence("by 0.12")
    (True, False)
    """
    return bool(_SENTENCE_END.search(text[-12:]))


def is_section_name(text: str) -> bool:
    """Whether the text is one of the usual headings, with or without a number."""
    name = section_name(text)
    return bool(OUTER_SECTION.fullmatch(name) or USUAL_SECTION.fullmatch(name))


def is_signed_heading(text: str) -> bool:
    """Whether the text has a sign of being a heading: a section's number, or a usual name."""
    return bool(SECTION_NUMBER.match(text) or CHAPTER.match(text)) or is_section_name(text)


def section_name(text: str) -> str:
    """A heading without its number or closing mark."""
    number = SECTION_NUMBER.match(text)
    return text[number.end() if number else 0 :].strip(" .:")
