"""Files: one real download, PDFs that met a limit, and hidden files that Fedora gives out."""

from collections.abc import Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, suppress
from dataclasses import dataclass, field
from itertools import compress

from readingroom.access.reasons import Rule
from readingroom.admin.check.results import FAULT, OK, SKIPPED, WARNING, Result
from readingroom.catalog import Decision
from readingroom.errors import NotFound, Unavailable
from readingroom.fedora.client import Fedora
from readingroom.files.source import Elsewhere
from readingroom.model.public import PublicFile
from readingroom.pdf.jobs import BadPdf, is_due_to_a_limit
from readingroom.pdf.service import PdfService
from readingroom.services import Services
from readingroom.values.media_types import PDF

_MOST_TRIED = 5
_MOST_BYTES = 20 << 20
_WRONG_FEDORA = "Check that FEDORA_URL is the Fedora that filled the store, and run sync."
_STORAGE = "Look in Fedora's log, and at any proxy in front of it."


@dataclass
class FileSurvey:
    """What `check` found among the works' files. Each file comes with its work's id."""

    public: list[tuple[str, PublicFile]] = field(default_factory=list)  # a few to download
    pdfs: list[tuple[str, PublicFile]] = field(default_factory=list)  # a few to read as text
    over_limit: dict[str, str] = field(default_factory=dict)  # a work, and what its PDF met
    hidden: dict[str, Rule] = field(default_factory=dict)  # by the IRI of its bytes
    missing: list[str] = field(default_factory=list)


def survey(site_pdfs: PdfService, decisions: Iterable[Decision]) -> FileSurvey:
    """Looks at the files of these works. `site_pdfs` knows which PDFs failed on the running site."""
    found, shown = FileSurvey(), set()
    for policy, work, public in decisions:
        for file in work.files:
            if reason := policy.why_hidden(work.iri) or policy.why_file_is_hidden(work, file):
                found.hidden[file.bytes_iri] = reason.rule
            else:
                shown.add(file.bytes_iri)
        files = [each.stored for each in public.files] if public else []
        found.missing += [f"{work.id}: {each.name}" for each in files if each.is_missing]
        stored_here = [f for f in files if not f.is_missing and "://" not in str(f.location)]
        if len(found.public) < _MOST_TRIED:
            found.public += [(work.id, each) for each in stored_here[:1]]
        if len(found.pdfs) < _MOST_TRIED:
            found.pdfs += [(work.id, each) for each in stored_here if each.media_type == PDF][:1]
        if public and (pdf := public.primary_pdf):
            failure = site_pdfs.recent_text_failure(pdf.version)
            if failure and is_due_to_a_limit(failure):
                found.over_limit[work.id] = failure
    found.hidden = {iri: rule for iri, rule in found.hidden.items() if iri not in shown}
    return found


def check_download(services: Services, found: FileSurvey) -> Iterator[Result]:
    if found.missing:
        text = "The folder has no bytes for these files. Add them, or correct their names."
        yield Result(WARNING, "Files", text, tuple(dict.fromkeys(found.missing)))
    if not found.public:
        yield Result(SKIPPED, "Download", "No public file is kept in the repository.")
        return
    if not services.folder and not services.fedora:
        yield Result(FAULT, "Download", "No file can be had. Set FEDORA_URL to where they are.")
        return
    for work_id, file in found.public:
        try:
            size = _download(services, work_id, file)
        except Unavailable as error:
            yield Result(FAULT, "Download", f"{file.name} of {work_id} failed. {error}. {_STORAGE}")
            return
        except NotFound:
            address = services.fedora.url_of(file.bytes_iri) if services.fedora else file.bytes_iri
            yield Result(WARNING, "Download", f"{address} is listed, but cannot be had. Run sync.")
        else:
            text = f"Read {size:,} bytes of {file.name}, of the work {work_id}."
            yield Result(OK, "Download", text)
            return
    yield Result(FAULT, "Download", f"No file that was tried is there. {_WRONG_FEDORA}")


def _download(services: Services, work_id: str, file: PublicFile) -> int:
    """Reads the start of a file as a reader's request would, and gives the number of bytes."""
    _, allowed = services.catalog.download(work_id, file.name)
    content = services.files.find(allowed)
    if isinstance(content, Elsewhere) or not content.size:
        return 0
    with closing(content.open(0, min(content.size, _MOST_BYTES))) as stream:
        return sum(map(len, stream))


def check_pdfs(services: Services, found: FileSurvey) -> Result:
    over_limit, sound = dict(found.over_limit), None
    for work_id, file in found.pdfs:
        try:
            with suppress(NotFound):
                services.pdfs.text(services.pdfs.content(file))
                sound = f"Read the text of {file.name}, of the work {work_id}."
                break
        except BadPdf as error:
            if is_due_to_a_limit(str(error)):
                over_limit[work_id] = str(error)
        except Unavailable as error:
            return Result(FAULT, "PDFs", f"{error}. Check the free space and memory.")
    if over_limit:
        text = "These met a limit, and may be sound. Their text is not in search."
        works = tuple(f"{id}: {why}" for id, why in over_limit.items())
        return Result(WARNING, "PDFs", text, works)
    if found.pdfs and not sound:
        return Result(WARNING, "PDFs", "None that was tried can be read. Run `readingroom audit`.")
    return Result(OK, "PDFs", sound) if sound else Result(SKIPPED, "PDFs", "None is public.")


def check_hidden_files(fedora: Fedora, found: FileSurvey, workers: int) -> Result:
    def is_given_out(iri: str) -> bool:
        return fedora.ids.owns(iri) and fedora.anonymous_status(fedora.url_of(iri)) < 400

    iris = sorted(found.hidden)
    with ThreadPoolExecutor(workers) as pool:
        exposed = list(compress(iris, pool.map(is_given_out, iris)))
    if not exposed:
        return Result(OK, "Hidden files", f"Fedora gives none of the {len(iris):,} to the public.")
    return Result(
        WARNING,
        "Hidden files",
        f"Fedora would hand {len(exposed):,} of the {len(iris):,} to anyone who can reach it. "
        "Keep the public from reaching Fedora, or give these an ACL.",
        tuple(f"{fedora.url_of(iri)} (rule {found.hidden[iri]})" for iri in exposed),
    )
