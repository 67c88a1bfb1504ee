"""Converting one record, from its folder in the archive to a staged folder of the output."""

import json
import shutil
from collections.abc import Set
from contextlib import suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple

from readingroom import __version__
from readingroom.access.policy import PolicySettings
from readingroom.admin.migrate.collection_tree import Placement, placement_of
from readingroom.admin.migrate.deposits import WORK_FILE, readable
from readingroom.admin.migrate.plan import cause_of, plan_work, submission_path
from readingroom.admin.migrate.record import ArchiveRecord, read_record
from readingroom.admin.migrate.restrictions import (
    IS_FOR_CAMPUS,
    STAYS_RESTRICTED,
    ClosingPattern,
    closing_dates,
    patterns_met,
    reasons_to_close,
)
from readingroom.admin.migrate.rules import CAMPUS, RESTRICTED, Rules
from readingroom.admin.migrate.scholar_gaps import public_work, scholar_gap
from readingroom.admin.migrate.work_triples import Deposit, id_of, turtle
from readingroom.common.disk import digest, file_checksum
from readingroom.formats.cover_text import cover_text
from readingroom.model.profile import load_profile
from readingroom.model.public import PublicWork
from readingroom.pdf.jobs import BadPdf, is_due_to_a_limit, run_job
from readingroom.settings import Settings
from readingroom.urls import Urls

RECEIPT, STAGING = ".migrated", ".staging"
# The actions in the report.
KEPT, MADE, LEFT = "kept", "generated", "left"
CLOSED, ATTENTION, FAILED = "closed", "attention", "failed"


class UnsavedFacts(NamedTuple):
    """What is known of one work beyond its receipt. Each run works it out afresh."""

    has_tags: bool = True
    left_out: Set[str] = frozenset()
    not_shown: Set[str] = frozenset()
    scholar_gap: str = ""
    # Each kept file's name, and where the archive has it.
    sources: tuple[tuple[str, Path], ...] = ()
    placement: Placement | None = None
    closing_dates: Set[str] = frozenset()
    patterns_met: Set[ClosingPattern] = frozenset()
    may_be_open: bool = False  # the archive closes it, but an edit by hand is in the way


class Notice(NamedTuple):
    """A row of the report that is about no record of this archive."""

    record: str
    work: str
    file: str
    action: str
    reason: str
    gone: int = 0  # works whose records have left the archive
    elsewhere: int = 0  # works of a series that came from another archive


class ReportRow(NamedTuple):
    file: str  # empty for a row about the whole record
    action: str
    reason: str


@dataclass
class Outcome:
    """What became of one record. It is saved as the work's receipt, so a later run can skip it."""

    record: str
    id: str = ""
    series: str = ""
    series_title: str = ""
    type: str = ""
    why: str = ""
    rows: list[ReportRow] = field(default_factory=list)
    made_from: str = ""
    outputs: list[str] = field(default_factory=list)
    turtle_digest: str = ""
    checksums: dict[str, str] = field(default_factory=dict)  # older receipts have none
    facts: UnsavedFacts = UnsavedFacts()  # noqa: RUF009 (a tuple)

    def rows_with(self, action: str) -> list[ReportRow]:
        return [row for row in self.rows if row.action == action]

    @property
    def rights(self) -> str:
        """The work's dcterms:accessRights, by its `closed` rows. It is empty for an open work."""
        reasons = [row.reason for row in self.rows_with(CLOSED)]
        return CAMPUS if IS_FOR_CAMPUS in reasons else RESTRICTED * bool(reasons)

    def without_campus(self) -> "Outcome":
        """A copy of this outcome in which a campus-only work is restricted."""
        old, new = (ReportRow("", CLOSED, each) for each in (IS_FOR_CAMPUS, STAYS_RESTRICTED))
        return replace(self, rows=[new if row == old else row for row in self.rows])


def failure(record: str, reason: str, id: str = "") -> Outcome:
    return Outcome(record, id, rows=[ReportRow("", FAILED, reason)])


def receipt_in(folder: Path) -> Outcome | None:
    with suppress(OSError, ValueError, TypeError):
        saved = Outcome(**json.loads((folder / RECEIPT).read_bytes()))
        return replace(saved, rows=[ReportRow(*row) for row in saved.rows])
    return None


def staging_folder(out: Path, record: str) -> Path:
    return out / STAGING / digest(record)


class Converter:
    def __init__(self, archive: Path, out: Path | None, rules: Rules, settings: Settings) -> None:
        """With no `out`, nothing is written."""
        self._archive, self._out, self._rules, self._settings = archive, out, rules, settings
        self._profile = load_profile(settings.profile)
        self._site = PolicySettings(self._profile, settings.institution)
        on_covers = settings.public_url, settings.institution, list(map(str, settings.cover_fonts))
        self._setup_digest = digest(__version__, self._profile.version, on_covers)

    def convert(self, metadata: Path) -> Outcome:
        name = readable(metadata.parent.relative_to(self._archive).as_posix())
        try:
            record = read_record(metadata)
            path = submission_path(record, name)
            reasons = reasons_to_close(record, path, self._rules)
            placement, met = placement_of(record, path), patterns_met(record, path, self._rules)
        except Exception as error:
            return failure(name, cause_of(error))
        try:
            outcome = self._convert(metadata.parent, record, name, path)
        except Exception as error:
            if self._out:
                shutil.rmtree(staging_folder(self._out, name), ignore_errors=True)
            # It keeps its id, so that what an earlier run made of it can still be closed.
            outcome = failure(name, cause_of(error), id_of(path))
        # These rows are not in the receipt: each run decides afresh.
        outcome.rows += [ReportRow("", CLOSED, readable(reason)) for reason in reasons]
        outcome.facts = outcome.facts._replace(placement=placement, patterns_met=met)
        # What an earlier run made of a failed record may lack its embargo or withdrawal.
        return outcome if outcome.type else outcome.without_campus()

    def _convert(self, folder: Path, record: ArchiveRecord, name: str, path: str) -> Outcome:
        series = path.partition("/")[0]
        plan = plan_work(folder, record, path, self._rules, self._profile)
        files, typed, work_type, values, work_triples, deposits, cover = plan
        pdf = files.clean_pdf
        notes = [*files.attention, *filter(None, [typed.attention]), *work_triples.notes]

        outcome = Outcome(name, id_of(path), series, record.text("publication-title"), *typed[:2])
        planned = deposits.with_main(cover)
        sources = tuple((each.slug, folder / each.source) for each in planned if each.source)
        described = work_triples.triples([])
        public = public_work(described, outcome.id, self._site)
        outcome.facts = UnsavedFacts(
            has_tags=work_type.scholar,
            left_out=values.left_out,
            not_shown=values.not_shown,
            scholar_gap=scholar_gap(public),
            sources=sources,
            closing_dates=closing_dates(described),
        )
        stats = [source.stat() for _, source in sources]
        rdf = turtle(work_triples.triples(planned))
        outcome.turtle_digest = digest(rdf)
        # The receipt stores this. It covers the class and field names of `Typed` and `Deposit`.
        outcome.made_from = digest(
            *(self._setup_digest, name, typed, notes, deposits.left, planned),
            rdf,
            [(stat.st_size, stat.st_mtime_ns) for stat in stats],
        )
        if self._out:
            if done := self._done_before(self._out / outcome.id, outcome.made_from):
                return replace(done, facts=outcome.facts)
            stage = staging_folder(self._out, name)
            stage.mkdir(parents=True)
            if pdf and cover:
                try:
                    self._make_cover(folder / pdf, stage / cover.slug, public)
                except BadPdf as error:
                    notes.append(f"{readable(pdf)} got no cover page: {error}.")
                    planned = deposits.with_main(None)
        rows = [
            *((readable(d.source or d.slug), KEPT if d.source else MADE, d.why) for d in planned),
            *((readable(file), LEFT, readable(why)) for file, why in sorted(deposits.left.items())),
            *(("", ATTENTION, readable(note)) for note in notes),
        ]
        outcome.rows = [ReportRow(*row) for row in rows]
        if self._out:
            _write_stage(stage, folder, planned, turtle(work_triples.triples(planned)), outcome)
        return outcome

    def _done_before(self, target: Path, made_from: str) -> Outcome | None:
        earlier = receipt_in(target)
        if not earlier or earlier.made_from != made_from:
            return None
        lacks_cover = any(is_due_to_a_limit(row.reason) for row in earlier.rows_with(ATTENTION))
        is_whole = all((target / each).is_file() for each in earlier.outputs)
        return earlier if is_whole and not lacks_cover else None

    def _make_cover(self, source: Path, target: Path, public: PublicWork | None) -> None:
        """Writes the PDF with a cover. The site's own reader read the record, so the tags agree."""
        settings = self._settings
        assert public
        url = settings.public_url and Urls(settings.public_url).work(public.id)
        fonts = [str(font.absolute()) for font in settings.cover_fonts]
        run_job("cover", source, target, settings, fonts=fonts, **cover_text(public, url))


def _write_stage(
    stage: Path, folder: Path, deposits: list[Deposit], rdf: bytes, outcome: Outcome
) -> None:
    for deposit in deposits:
        if deposit.source:
            shutil.copyfile(folder / deposit.source, stage / deposit.slug)
    (stage / WORK_FILE).write_bytes(rdf)
    outcome.outputs = [WORK_FILE, *(deposit.slug for deposit in deposits)]
    outcome.turtle_digest = digest(rdf)
    outcome.checksums = {d.slug: file_checksum(stage / d.slug, "sha256") for d in deposits}
    receipt = {name: value for name, value in vars(outcome).items() if name != "facts"}
    (stage / RECEIPT).write_text(json.dumps(receipt))
