"""Which records are closed and why, and the file that closes a migrated work."""

import json
from collections.abc import Iterable, Iterator, Set
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import pyoxigraph as ox

from readingroom.admin.migrate import restriction_phrases
from readingroom.admin.migrate.deposits import WORK_FILE
from readingroom.admin.migrate.record import ArchiveRecord
from readingroom.admin.migrate.rules import (
    CAMPUS,
    RESTRICTED,
    Rules,
    Selector,
    matches,
    patterns_for,
)
from readingroom.common.disk import write_whole
from readingroom.errors import InputError
from readingroom.model.namespaces import DCTERMS, FABIO, PROV
from readingroom.stores.folder.reader import DEFAULT_BASE
from readingroom.stores.folder.scan import triples_in

# Apart from work.ttl, so that a work can be closed or reopened without touching edits by hand.
# No deposited file's name starts with an underscore.
ACCESS_FILE = "_access.ttl"

_ACCESS_COMMENTS = {
    RESTRICTED: "To open this work, change the rules and run it again.",
    CAMPUS: "The rules keep this work for readers on campus.",
}
# The last reason of a record that [campus] selects is one of these.
IS_FOR_CAMPUS = "It is campus-only."
STAYS_RESTRICTED = "[campus] selects it, but it stays restricted, on campus too."


class ClosingPattern(NamedTuple):
    """One pattern under [restricted] or [campus]."""

    table: str
    key: str  # of a Selector
    text: str
    field: str = ""

    @property
    def matches_nothing(self) -> str:
        """What the report says if no record fits it."""
        key = f"fields.{self.field}" if self.key == "fields" else self.key
        return (
            f"Under [{self.table}], “{self.text}” for {key} matches no record in this archive. "
            "If it is misspelt, the works that it was meant for may be open."
        )


class _Fact(NamedTuple):
    """One thing that a record says, and where the rules could list it."""

    what: str
    value: str  # as the report gives it
    notice: str  # the wording in it that restricts, if any
    key: str = ""  # of a Selector
    name: str = ""  # what the patterns under that key must fit
    field: str = ""

    @property
    def stated(self) -> str:
        return f"Its {self.what} is “{_one_line(self.value)[:200]}”"

    def patterns_in(self, selector: Selector) -> list[str]:
        if self.key == "fields":
            return patterns_for(selector.fields, self.field)
        return getattr(selector, self.key) if self.key else []

    def is_listed_in(self, selector: Selector) -> bool:
        return matches(self.name, self.patterns_in(selector))

    def is_spelt_out_in(self, selector: Selector) -> bool:
        return self.name.casefold() in map(str.casefold, self.patterns_in(selector))

    @property
    def as_toml(self) -> str:
        """The line that spells this value out in a Selector."""
        field, name = (json.dumps(each, ensure_ascii=False) for each in (self.field, self.name))
        return (
            f"fields = {{ {field} = [{name}] }}"
            if self.key == "fields"
            else f"{self.key} = [{name}]"
        )


def reasons_to_close(record: ArchiveRecord, path: str, rules: Rules) -> list[str]:
    """Why the record's files are closed to the public. IS_FOR_CAMPUS is last if they open on campus."""
    facts = list(_facts(record, path.partition("/")[0]))
    selections = ["The rules list it under campus.records."] * matches(path, rules.campus.records)
    selections += [
        f"{fact.stated}, which the rules list under [campus]."
        for fact in facts
        if fact.is_listed_in(rules.campus)
    ]
    is_excused = matches(path, rules.open.records)
    if matches(path, rules.restricted.records):
        reasons = ["The rules list it under restricted.records."]
    elif is_excused and not selections:
        reasons = []
    else:
        reasons = []
        for fact in facts:
            if fact.is_listed_in(rules.restricted):
                reasons.append(f"{fact.stated}, which the rules list as restricted.")
            elif fact.notice and not is_excused and not fact.is_listed_in(rules.open):
                reasons += _by_wording(fact, record, rules.campus if selections else None)
    if not selections:
        return reasons
    return [*reasons, STAYS_RESTRICTED] if reasons else [*selections, IS_FOR_CAMPUS]


def closing_patterns(rules: Rules) -> Iterator[ClosingPattern]:
    """Every pattern under [restricted] and [campus]. The bundled rules have none."""
    for table, selector in (("restricted", rules.restricted), ("campus", rules.campus)):
        for key in ("records", "series", "document_types"):
            yield from (ClosingPattern(table, key, each) for each in getattr(selector, key))
        for field, patterns in selector.fields.items():
            yield from (ClosingPattern(table, "fields", each, field) for each in patterns)


def patterns_met(record: ArchiveRecord, path: str, rules: Rules) -> set[ClosingPattern]:
    """The closing patterns that fit the record, whether or not another rule outranks them."""
    if not (patterns := list(closing_patterns(rules))):
        return set()
    facts = [_Fact("path", path, "", "records", path), *_facts(record, path.partition("/")[0])]
    return {
        each
        for fact in facts
        for each in patterns
        if each.key == fact.key
        and matches(fact.name, [each.text])
        and matches(fact.field, [each.field])
    }


def _by_wording(fact: _Fact, record: ArchiveRecord, campus: Selector | None) -> Iterator[str]:
    """The reason that the wording restricts, unless the record's `campus` selector settles it."""
    advice = "If it is none, list it under [open] in the rules."
    if campus and not _is_endless_embargo(fact.notice, record):
        # A pattern with `*` may have caught a stricter value by accident.
        if restriction_phrases.is_campus_limit(fact.notice) or fact.is_spelt_out_in(campus):
            return
        if fact.key:
            advice += f" If readers on campus may have it, add this under [campus]: {fact.as_toml}"
    yield f"{fact.stated}, which reads as a restriction. {advice}"


def _one_line(text: str) -> str:
    return " ".join(text.split())


def _is_endless_embargo(text: str, record: ArchiveRecord) -> bool:
    return restriction_phrases.says_embargoed(text) and not record.field("embargo_date")


def _facts(record: ArchiveRecord, series: str) -> Iterator[_Fact]:
    has_embargo_date = bool(record.field("embargo_date"))
    kind, series_title = record.text("document-type"), record.text("publication-title")

    def notice_in(*labels: str) -> str:
        restricts = restriction_phrases.label_restricts
        return ". ".join(e for e in labels if restricts(e) or _is_endless_embargo(e, record))

    yield _Fact("document type", kind, notice_in(kind), "document_types", kind)
    named = f"{series} ({series_title})" if series_title else series
    yield _Fact("series", named, notice_in(series, series_title), "series", series)
    for name, values in record.fields.items():
        for value in values:
            closes = restriction_phrases.field_restricts(name, value, has_embargo_date)
            notice = restriction_phrases.field_notice(name, value) if closes else ""
            yield _Fact(f"field {name}", value, notice, "fields", _one_line(value), name)
    for what, element, notice_of in (
        ("title", "title", restriction_phrases.title_notice),
        ("keyword", "keywords/*", restriction_phrases.keyword_notice),
        ("subject area", "subject-areas/*", restriction_phrases.keyword_notice),
        ("abstract", "abstract", restriction_phrases.abstract_notice),
    ):
        yield from (_Fact(what, text, notice_of(text)) for text in record.texts(element))


def set_access(folder: Path, id: str, rights: str) -> None:
    """Makes the work in `folder` RESTRICTED or CAMPUS, or with empty `rights` reopens it.

    Raises InputError if an edit is in the way.
    """
    path, work = folder / ACCESS_FILE, ox.NamedNode(DEFAULT_BASE + id)
    texts = {
        each: f"# Written by `readingroom migrate`. {comment}\n"
        f'{work} <{DCTERMS.accessRights}> "{each}" .\n'
        for each, comment in _ACCESS_COMMENTS.items()
    }
    stated = ""
    if path.exists():
        words = path.read_bytes().split()
        stated = next((each for each, text in texts.items() if text.encode().split() == words), "")
        if not stated:
            problem = f"{id}/{ACCESS_FILE} was changed by hand. Remove it and migrate again"
            raise InputError(problem)
    if not rights:
        path.unlink(missing_ok=True)
    elif rights != stated:
        write_whole(path, texts[rights])


def check_work_iri(folder: Path, id: str, rights: str) -> None:
    """Raises InputError if an edit has changed the IRI by which the restriction names the work."""
    work = ox.NamedNode(DEFAULT_BASE + id)
    triples = triples_in(folder / WORK_FILE, folder.parent, DEFAULT_BASE)
    if all(each.subject != work for each in triples):
        raise InputError(
            f"{id}/{WORK_FILE} no longer describes {work}. "
            f'Add dcterms:accessRights "{rights}" to the work by hand'
        )


def closing_dates(triples: Iterable[ox.Triple]) -> set[str]:
    """The embargo and withdrawal dates among these triples, as they are typed in Turtle."""
    labels = {FABIO.hasEmbargoDate: "fabio:hasEmbargoDate"}
    labels[PROV.invalidatedAtTime] = "prov:invalidatedAtTime"
    stated = (each for each in triples if each.predicate.value in labels)
    return {f"{labels[each.predicate.value]} {each.object}" for each in stated}


def missing_dates(kept: Path, wanted: Set[str]) -> list[str]:
    """Those of a record's `closing_dates` that its edited work does not have."""
    with suppress(InputError, OSError):
        wanted = wanted - closing_dates(triples_in(kept / WORK_FILE, kept.parent, DEFAULT_BASE))
    return sorted(wanted)
