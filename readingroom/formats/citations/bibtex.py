"""BibTeX, in UTF-8."""

import re
import unicodedata
from functools import partial

from readingroom.formats.citations import descriptions
from readingroom.formats.citations.author_date import page_range
from readingroom.formats.citations.title_markup import title_runs
from readingroom.formats.degrees import thesis_level
from readingroom.formats.kinds import kind_names, medium
from readingroom.model.public import PublicWork
from readingroom.urls import Urls
from readingroom.values.markup import tex
from readingroom.values.names import Agent

_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
# Braces are spelt out, since BibTeX counts even escaped ones.
_ESCAPES = str.maketrans(
    {character: "\\" + character for character in "&%$#_"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}"}
    | {"{": r"\textbraceleft{}", "}": r"\textbraceright{}"}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)
_VERBATIM = str.maketrans({"{": "%7B", "}": "%7D", "\\": "%5C"})
# Standard styles cannot typeset these entry types without a journal or a book.
_IN_A_CONTAINER = ("article", "inproceedings", "incollection")
# Commands for the signs of mathematics that pdfLaTeX cannot read as UTF-8.
_LETTERS = (
    "α alpha β beta γ gamma δ delta ε varepsilon ϵ epsilon ζ zeta η eta θ theta ι iota κ kappa "
    "λ lambda μ mu ν nu ξ xi π pi ρ rho σ sigma τ tau υ upsilon φ varphi ϕ phi χ chi ψ psi ω omega "
    "Γ Gamma Δ Delta Θ Theta Λ Lambda Ξ Xi Π Pi Σ Sigma Φ Phi Ψ Psi Ω Omega"
)
_OPERATORS = (
    "≤ leq ≥ geq ≠ neq ≈ approx ≡ equiv ∼ sim ≪ ll ≫ gg ∝ propto ∞ infty ∂ partial ∇ nabla ∑ sum "
    "∏ prod ∫ int √ surd ∈ in ⊂ subset ∪ cup ∩ cap ∀ forall ∃ exists ⊗ otimes ⊕ oplus ℓ ell ↔ leftrightarrow"
)
SYMBOLS = dict(re.findall(r"(\S) (\w+)", f"{_LETTERS} {_OPERATORS}"))
_SYMBOL = re.compile(f"[{''.join(SYMBOLS)}]")
_GREEK_WORD = re.compile("[\u0386-\u03ce\u1f00-\u1ffc]{4}")
_SCRIPTS = re.compile("(?P<superscript>[⁰¹²³⁴⁵⁶⁷⁸⁹⁺⁻⁼⁽⁾ⁿⁱ]+)|(?P<subscript>[₀-₉]+)")


def to_bibtex(work: PublicWork, urls: Urls) -> str:
    kind, editors, entry_type = work.type.kind, work.cited_people("editor"), _entry_type(work)
    volume, issue = work.number("journal_volume"), work.number("journal_issue")
    is_thesis, is_media = kind == "thesis", bool(medium(work))
    issuer = descriptions.publisher(work, urls)
    genre = descriptions.genre_by_degree(work) if is_thesis else descriptions.genre(work)
    notes = []
    # Standard styles refuse a book with both authors and editors, and a number with no volume.
    if kind == "book" and work.authors and editors:
        notes, editors = ["Edited by " + ", ".join(each.natural for each in editors)], []
    if issue and not volume:
        notes.append(f"No. {issue}")
    # Standard styles print nothing else of where a @misc came from.
    how = [genre or medium(work), work.first("conference"), issuer] if entry_type == "misc" else []
    texts = {
        "journal": work.first("journal_title"),
        "booktitle": None if is_media else work.first("book_title", "proceedings", "conference"),
        "school": work.first("grantor"),
        "howpublished": ", ".join(filter(None, how)),
        "institution" if kind == "report" else "publisher": (
            work.first("publisher") if is_thesis else issuer
        ),
        "address": work.first("place"),
        "volume": volume,
        "number" if volume or not issue else "issue": issue or work.first("report_number"),
        "pages": page_range(work, "--"),
        "version": work.first("release"),
        "isbn": work.first("isbn"),
        "issn": work.first("issn"),
        "language": work.first("language"),
        "keywords": ", ".join(work.keywords),
        "note": ". ".join(notes),
        "year": work.date and str(work.date.year),
    }
    # Without a type, a @techreport is called a technical report.
    is_typed = is_thesis or (kind == "report" and genre != "Report")
    fields = {
        "author": " and ".join(map(_name, work.cited_people("author"))),
        "editor": " and ".join(map(_name, editors)),
        "title": _title(work),
        # Styles sort by the key where there is no author.
        "key": "" if work.authors else _escape(work.title[:40].strip()),
        "type": _with_formulas(genre or "", keep_capitals=True) if is_typed else "",
        **{key: _escape(text) for key, text in texts.items() if text},
        "abstract": _with_formulas(work.abstract, keep_capitals=False),
        "doi": (work.first("doi") or "").translate(_VERBATIM),
        "url": urls.work(work.id),
    }
    lines = [f"  {key} = {{{value}}}," for key, value in fields.items() if value]
    if work.date and work.date.month:
        lines.append(f"  month = {_MONTHS[work.date.month - 1]},")
    return "\n".join([f"@{entry_type}{{{_key(work)},", *lines, "}", ""])


def _entry_type(work: PublicWork) -> str:
    if level := thesis_level(work):
        return "phdthesis" if level == "doctoral" else "mastersthesis"
    usual = kind_names(work).bibtex
    needed = (
        ("journal_title",) if usual == "article" else ("book_title", "proceedings", "conference")
    )
    return "misc" if usual in _IN_A_CONTAINER and not work.first(*needed) else usual


def _escape(text: str, may_be_greek: bool = False) -> str:
    # Some parsers take `@word{` for a new entry even within a value.
    escaped = re.sub(r"@(?=\w*[ \t]*(?:[{(]|$))", "{@}", text.translate(_ESCAPES))
    return escaped if escaped.isascii() else _with_commands(escaped, may_be_greek)


def _with_commands(text: str, may_be_greek: bool = False) -> str:
    r"""The text with commands for its symbols. Greek prose is left for an engine that can set it.

    >>> print(_with_commands("α² ≤ 2"), _with_commands("η λογική"))
    {$\alpha$}\textsuperscript{2} {$\leq$} 2 η λογική
    """
    if not may_be_greek and not _GREEK_WORD.search(text):
        text = _SYMBOL.sub(lambda found: f"{{$\\{SYMBOLS[found[0]]}$}}", text)
    return _SCRIPTS.sub(_script, text)


def _script(found: re.Match[str]) -> str:
    plain = unicodedata.normalize("NFKC", found[0]).replace("−", "-")
    return rf"\text{found.lastgroup}{{{plain}}}"


def _title(work: PublicWork) -> str:
    written = []
    for number, run in enumerate(title_runs(work)):
        if number % 2:
            # The braces keep its capitals too.
            written.append(rf"\emph{{{_with_formulas(run, keep_capitals=False)}}}")
        else:
            written.append(_with_formulas(run, keep_capitals=True, is_start=not number))
    return "".join(written)


def _with_formulas(text: str, keep_capitals: bool, is_start: bool = True) -> str:
    written, escape = [], partial(_escape, may_be_greek=bool(_GREEK_WORD.search(text)))
    for number, piece in enumerate(tex.split(text)):
        if isinstance(piece, tex.Formula):
            formula = re.sub(r"\\([lg]t(?![a-zA-Z])|.)", _for_latex, piece.tex)
            written.append(f"{{${formula}$}}" if keep_capitals else f"${formula}$")
        elif not keep_capitals:
            written.append(escape(piece))
        else:
            for place, word in enumerate(re.split(r"([^\W_]+)", piece)):
                # A style may put a title in lower case, but for its first letter.
                is_first = is_start and (number, place) == (0, 1) and piece.startswith(word)
                rest = word[1:] if is_first else word
                is_kept = place % 2 and rest != rest.lower()
                written.append(f"{{{escape(word)}}}" if is_kept else escape(word))
    return "".join(written)


def _for_latex(escape: re.Match[str]) -> str:
    return {"{": r"\lbrace ", "}": r"\rbrace ", "lt": "<", "gt": ">"}.get(escape[1], escape[0])


def _name(agent: Agent) -> str:
    if not agent.family:
        is_one_word = agent.name.isalpha() and agent.name not in ("and", "others")
        return _braced_if(agent.name, agent.is_organisation or not is_one_word)
    parts = filter(None, (agent.surname, agent.suffix, agent.given))
    return ", ".join(_braced_if(part, bool(re.search(r"(?i),|\band\b", part))) for part in parts)


def _braced_if(text: str, is_needed: bool) -> str:
    return f"{{{_escape(text)}}}" if is_needed else _escape(text)


def _key(work: PublicWork) -> str:
    plain = unicodedata.normalize("NFKD", work.id)
    return re.sub(r"[^A-Za-z0-9.:_-]", lambda odd: f"_{ord(odd[0]):x}", plain.replace("~", ":"))
