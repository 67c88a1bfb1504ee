"""Where a file's name, and not the data, decided what stands for the work."""

from collections.abc import Iterator

from readingroom.admin.audit.findings import Problem
from readingroom.admin.wording import first_few
from readingroom.model.file_order import hint_in
from readingroom.model.namespaces import USE
from readingroom.model.public import PublicWork
from readingroom.model.work import File, Work
from readingroom.values.file_hints import Hint
from readingroom.values.media_types import PDF


def choice_problems(work: Work, public: PublicWork) -> Iterator[Problem]:
    for file in guessed_supplements(work, public):
        what = f"By its name, {file.name} is not the work itself, so it is shown as a supplement."
        yield Problem("supplement-guessed", what)
    if not public.primary_pdf:
        return
    stored = {file.id: file for file in work.files}
    primary = stored[public.primary_pdf.stored.id]
    listed = (each for each in public.downloads if not each.cover_of and not each.supplement)
    others = [stored[e.id] for e in listed if e.media_type == PDF and e.id != primary.id]
    if _has_a_likelier_hidden_pdf(work, public, primary):
        # A report may be passed on, so it does not name the hidden file.
        what = f"Scholar gets {primary.name}, but a hidden PDF looks more like the work."
        yield Problem("primary-pdf-doubtful", what)
    elif equals := [each for each in others if each.stated_rank == primary.stated_rank]:
        passed_over = first_few([each.name for each in equals], 1)
        what = f"{primary.name} was chosen over {passed_over} by name alone."
        yield Problem("primary-pdf-guessed", what)
    elif _looks_like_an_extra(public, primary) and (
        likelier := next((f for f in others if not _looks_like_an_extra(public, f)), None)
    ):
        what = f"The data puts {primary.name} first, but {likelier.name} looks like the work."
        yield Problem("primary-pdf-doubtful", what)


def _has_a_likelier_hidden_pdf(work: Work, public: PublicWork, primary: File) -> bool:
    listed = {file.stored.id for file in public.files}
    hidden = (f for f in work.files if f.is_content and not f.supplement and f.id not in listed)
    return USE.IntermediateFile not in primary.uses and any(
        each.media_type == PDF and hint_in(public, each) < hint_in(public, primary)
        for each in hidden
    )


def _looks_like_an_extra(public: PublicWork, file: File) -> bool:
    return USE.IntermediateFile not in file.uses and hint_in(public, file) >= Hint.EXTRA


def guessed_supplements(work: Work, public: PublicWork) -> list[File]:
    """The public files that are supplements only by their names."""
    shown = {file.id for file in public.files if file.supplement}
    return [file for file in work.files if file.id in shown and not file.supplement]
