"""Which of a work's open files are listed, and what a cover copy among them stands for."""

from dataclasses import replace

from readingroom.access.policy import Policy
from readingroom.formats.cover_text import cover_text
from readingroom.model.file_names import as_public, with_cover, with_unique_names
from readingroom.model.file_order import hint_in, in_order
from readingroom.model.namespaces import PCDM, RDF, USE
from readingroom.model.public import PublicFile, PublicWork, StoredCover
from readingroom.model.work import File, Work
from readingroom.reading.cover_copies import cover_copy_of, is_main_pdf, source_of
from readingroom.values.file_hints import Hint
from readingroom.values.media_types import PDF

# Islandora marks technical metadata and hOCR as extracted too.
_PLAIN_TEXT = ("text/plain", "application/octet-stream")


def with_files(public: PublicWork, policy: Policy, work: Work, usable: list[File]) -> PublicWork:
    """The public work with its files, primary PDF and thumbnail. `usable` is what is open."""
    settings, content = policy.settings, [file for file in usable if file.is_content]
    copy = cover_copy_of(work)
    intermediates = [file for file in content if _is_intermediate_pdf(file, settings.is_folder)]
    better = [file for file in intermediates if file is not copy]
    files = _listed(public, [f for f in content if not (better and f is copy)], settings.is_folder)
    has_intermediate = any(USE.IntermediateFile in file.uses for file in work.files)
    makes_covers = settings.cover_pages and work.type.cover
    if better:
        before = _listed(public, [f for f in content if f not in better], settings.is_folder)
        replaced = next((file for file in before if copy and file.id == copy.id), None)
        if not copy and makes_covers and (original := _primary(before)):
            replaced = with_cover(original, before)[0]
        if replaced:
            ids = {file.id for file in better}
            heir = next(file for file in files if file.id in ids)
            files = tuple(f.in_place_of(replaced) if f is heir else f for f in files)
        if not copy and makes_covers:
            files = _with_former_cover(files, before, content)
    elif copy and copy in intermediates:
        cover = _stored_cover(copy, public, policy, work, content)
        files = tuple(file.as_cover(cover) if file.id == copy.id else file for file in files)
    elif makes_covers and not has_intermediate:
        files = _with_former_cover(files, files, content)
        if original := _primary(files):
            files = with_cover(original, files)
    primary = _primary(files)
    text = _stored_text(primary.stored, usable) if primary else None
    public = replace(public, files=files, primary_pdf=primary, stored_text=text)
    thumbnail = _thumbnail(public, usable)
    return replace(public, thumbnail=as_public(thumbnail, "thumbnail")) if thumbnail else public


def _listed(public: PublicWork, files: list[File], is_folder: bool) -> tuple[PublicFile, ...]:
    # They are named before they are sorted, so that no guess can move an address.
    return in_order(public, zip(files, with_unique_names(files, is_folder), strict=True))


def _with_former_cover(
    files: tuple[PublicFile, ...], originals: tuple[PublicFile, ...], content: list[File]
) -> tuple[PublicFile, ...]:
    """The files, where the PDF that has lost its cover page to a guess answers to its address."""
    present = {file.id: file for file in originals if not file.is_missing}
    first = next((present[f.id] for f in content if f.id in present and is_main_pdf(f)), None)
    if not first or first is _primary(originals):
        return files
    cover = with_cover(first, originals)[0]
    return tuple(file.in_place_of(cover) if file.id == first.id else file for file in files)


def _thumbnail(public: PublicWork, usable: list[File]) -> File | None:
    """The first stored thumbnail that is not of an appendix or the like, unless that leads."""
    thumbnails = [file for file in usable if USE.ThumbnailImage in file.uses]
    if not thumbnails:
        return None
    stored = {file.id: file for file in usable}
    # For each FileSet: where its first file is listed, and whether that file is an extra.
    places, extras = dict[str | None, int]({None: -1}), set[str | None]()
    for place, listed in enumerate(public.files):
        if (file := stored[listed.stored.id]).file_set not in places:
            places[file.file_set] = place
            if (place or listed.supplement) and hint_in(public, file) >= Hint.EXTRA:
                extras.add(file.file_set)
    wanted = (each for each in thumbnails if each.file_set not in extras)
    return min(wanted, key=lambda f: (f.stated_rank, places.get(f.file_set, -1)), default=None)


def _stored_text(primary: PublicFile, usable: list[File]) -> PublicFile | None:
    """The ExtractedText file in the PDF's FileSet, or else one that is named for it, or the only one."""
    texts = [f for f in usable if USE.ExtractedText in f.uses and f.media_type in _PLAIN_TEXT]
    if not texts:
        return None
    pdf = next(file for file in usable if file.id == primary.id)
    content = [file for file in usable if file.is_content]
    sets_of_others = {file.file_set for file in content} - {pdf.file_set, None}
    texts = [each for each in texts if each.file_set not in sets_of_others]
    others = {_stem(file) for file in content} - {_stem(pdf)}
    for fitting in (
        [each for each in texts if each.file_set and each.file_set == pdf.file_set],
        [each for each in texts if _stem(each) == _stem(pdf)],
        [each for each in texts if len(texts) == 1 and _stem(each) not in others],
    ):
        if fitting:
            return as_public(fitting[0], "text")
    return None


def _stem(file: File) -> str:
    return file.name.casefold().removesuffix(".txt").removesuffix(".pdf")


def _is_intermediate_pdf(file: File, is_folder: bool) -> bool:
    has_bytes = not is_folder or file.location is not None
    return USE.IntermediateFile in file.uses and is_main_pdf(file) and has_bytes


def _primary(files: tuple[PublicFile, ...]) -> PublicFile | None:
    pdfs = (file for file in files if file.media_type == PDF and not file.is_missing)
    return next((file for file in pdfs if not file.supplement), None)


def _stored_cover(
    copy: File, public: PublicWork, policy: Policy, work: Work, listed: list[File]
) -> StoredCover:
    file, text = source_of(copy, work), cover_text(public, None)
    source = as_public(file, "", policy.settings.is_folder) if file else None
    may_use = file and (file in listed or policy.is_only_superseded(work, file))
    # Without an account, sync cannot describe a closed original, but it copies the link to it.
    linked = policy.graph.nodes(work.iri, PCDM.hasFile)
    has_unseen_files = not all(policy.graph.objects(each, RDF.type) for each in linked)
    return StoredCover(
        work_id=work.id,
        title=text["title"],
        authors=tuple(text["authors"]),
        inverted_authors=tuple(author.name for author in public.authors),
        notes=tuple(text["notes"]),
        source=source if may_use else None,
        source_is_listed=file in listed,
        source_is_gone=source.is_missing if source else not has_unseen_files,
    )
