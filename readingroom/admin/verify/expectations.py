"""What the site should have for one record, by the plan that `migrate` follows."""

from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from readingroom.access.policy import PolicySettings
from readingroom.admin.migrate.plan import plan_work, submission_path
from readingroom.admin.migrate.record import ArchiveRecord, read_record
from readingroom.admin.migrate.restrictions import IS_FOR_CAMPUS, reasons_to_close
from readingroom.admin.migrate.rules import Rules
from readingroom.admin.migrate.scholar_gaps import public_work
from readingroom.admin.migrate.work_triples import Deposit, id_of
from readingroom.common.disk import file_checksum
from readingroom.errors import InputError
from readingroom.model.file_names import with_pdf_ending
from readingroom.model.public import PublicWork
from readingroom.values.media_types import PDF

UNDECIDED = (
    "No reader can get the full text, since migrate could not tell which file is the upload. "
    "Name it under primary_files in the rules, and migrate again."
)


class ArchiveFile(NamedTuple):
    source: str  # its name in the archive
    slug: str  # the end of its id
    name: str  # the name under which the site would offer it
    checksum: str
    size: int
    why_hidden: str  # empty unless it is closed in its own right


@dataclass(frozen=True)
class ExpectedWork:
    name: str  # the record's folder, below the archive
    folder: Path
    record: ArchiveRecord
    path: str
    id: str
    public: PublicWork  # its description, without files
    why_closed: str  # empty unless all its files are closed
    files: list[ArchiveFile]
    main: str | None  # the source of the file that the old site's download link stood for
    upload: str | None
    pdf: str | None  # the source of a cover copy's pages
    cover: Deposit | None
    hides_original: bool  # if it has a stored cover copy
    supplements: dict[str, str]  # the source for each old URL
    is_undecided: bool
    deleted: dict[str, str]  # each file that the record no longer has, with how that is known
    left_out: list[Path]  # those files, and any other that `migrate` does not keep


def expected_work(metadata: Path, name: str, rules: Rules, site: PolicySettings) -> ExpectedWork:
    record, folder = read_record(metadata), metadata.parent
    path = submission_path(record, name)
    plan = plan_work(folder, record, path, rules, site.profile)
    public = public_work(plan.triples.triples([]), id_of(path), site)
    if not public:
        raise InputError("the profile makes no public work of it")
    closing = reasons_to_close(record, path, rules)
    reasons = {
        "the work is withdrawn": public.withdrawal,
        "the work is under embargo": public.embargoed,
        "the work is campus-only": IS_FOR_CAMPUS in closing and not public.restricted,
        "the work is restricted": public.restricted or closing,
    }
    selection, left_out = plan.files, (folder / each for each in plan.deposits.left)
    files = [
        _archive_file(folder, each.source, each, selection.metadata)
        for each in plan.deposits.with_main(None)
        if each.source
    ]
    return ExpectedWork(
        name=name,
        folder=folder,
        record=record,
        path=path,
        id=id_of(path),
        public=public,
        why_closed=next((why for why, holds in reasons.items() if holds), ""),
        files=files,
        main=plan.deposits.main_source,
        upload=selection.upload,
        pdf=selection.clean_pdf,
        cover=plan.cover,
        hides_original=plan.work_type.hide_original,
        supplements={each.url: source for source, each in selection.supplements.items()},
        is_undecided=bool(selection.undecided),
        deleted=selection.left,
        left_out=[each for each in left_out if each.is_file() and not each.is_symlink()],
    )


def name_on_site(deposit: Deposit) -> str:
    """The name that the site gives a file, unless an earlier file of the work has taken it."""
    name = deposit.label.replace("\\", "_")
    return with_pdf_ending(name) if deposit.media_type == PDF else name


def _archive_file(folder: Path, source: str, deposit: Deposit, metadata: str) -> ArchiveFile:
    why_hidden = "it is the source record" if source == metadata else ""
    if deposit.is_hidden:
        why_hidden = f"migrate keeps it {deposit.why}"
    checksum, size = file_checksum(folder / source, "sha256"), (folder / source).stat().st_size
    return ArchiveFile(source, deposit.slug, name_on_site(deposit), checksum, size, why_hidden)
