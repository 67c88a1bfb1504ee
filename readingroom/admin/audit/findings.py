"""The checks, each with its weight and its remedy."""

from typing import NamedTuple

ERROR, WARNING = "error", "warning"
# An error keeps a work out of Scholar, or hides a file by accident.
CHECKS = {
    "scholar-field-missing": (
        ERROR,
        "Add it: Scholar ignores a page with no title, author or year.",
    ),
    "required-field-missing": (WARNING, "Add it, or relax the obligation in your profile."),
    "too-many-values": (WARNING, "Keep one: only the first gets a tag."),
    "bad-syntax": (WARNING, "Correct it: it is shown as typed, and gets no tag."),
    "not-in-vocabulary": (WARNING, "Correct it, or add it there as a term or a variant."),
    "author-unclear": (WARNING, "Give each author a value of their own, with a name."),
    "author-order-unknown": (WARNING, "Add a bibo:authorList in the paper's order."),
    "one-sided-file-link": (WARNING, "State both pcdm:hasFile and pcdm:fileOf."),
    "dangling-file-link": (WARNING, "Correct the IRI, or remove the link."),
    "part-not-listed": (
        WARNING,
        "To have it in lists and search, give it the class pcdmworks:Work.",
    ),
    "embargo-unreadable": (ERROR, "Write it as YYYY-MM-DD: until then it never ends."),
    "access-rights-unknown": (
        WARNING,
        "If it means open, add it to open_access_rights in the profile.",
    ),
    "pdf-missing": (ERROR, "Attach the PDF, or give a schema:url to make this a Citation."),
    "pdf-locked": (ERROR, "Replace it with a copy that opens without a password."),
    "pdf-unreadable": (ERROR, "Replace it with a sound copy."),
    "pdf-too-large": (WARNING, "Compress its images, and add the result as the IntermediateFile."),
    "pdf-no-text": (ERROR, "Run OCR on it, and add the result as the IntermediateFile."),
    "no-references-section": (WARNING, "Head the list of sources “References” or “Bibliography”."),
    "title-not-on-first-page": (
        ERROR,
        "Check that it is the right PDF. Match the title to it, or add a cover page.",
    ),
    "author-not-on-first-page": (ERROR, "Spell the names as the PDF does, or add a cover page."),
    "author-order-differs": (ERROR, "Put bibo:authorList in the PDF's order."),
    "year-not-on-first-page": (ERROR, "Correct the date, or add a cover page that gives it."),
}


class Finding(NamedTuple):
    work: str
    check: str
    severity: str
    message: str


def finding(work: str, check: str, what: str) -> Finding:
    severity, remedy = CHECKS[check]
    return Finding(work, check, severity, f"{what} {remedy}")
