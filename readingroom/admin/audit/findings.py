"""The checks, each with its weight and its remedy."""

import sys
from typing import NamedTuple

from readingroom.model.public import Link

ERROR, WARNING = "error", "warning"
# An error keeps a work out of Scholar, or hides a file by accident.
CHECKS = {
    "no-public-works": (ERROR, ""),
    "not-a-work": (WARNING, "If it is a work, give it the class pcdmworks:Work."),
    "no-scholar-tags": (
        WARNING,
        "If it is a paper, give it a type such as Article in edm:hasType.",
    ),
    "scholar-field-missing": (
        ERROR,
        "Add it: Scholar ignores a page with no title, author or year.",
    ),
    "required-field-missing": (WARNING, "Add it, or relax the obligation in your profile."),
    "openaire-field-missing": (WARNING, "Add it, or OpenAIRE may refuse or misfile the record."),
    "datacite-field-missing": (WARNING, "Add it before you register a DOI."),
    "too-many-values": (WARNING, "Keep one: only the first gets a tag."),
    "values-left-out": (WARNING, "Name a group in their place, or list them in a supplement."),
    "bad-syntax": (WARNING, "Correct it: it is shown as typed, and gets no tag."),
    "not-in-vocabulary": (WARNING, "Correct it, or add it there as a term or a variant."),
    "author-unclear": (WARNING, "Give each author a value of their own, with a name."),
    "author-order-unknown": (WARNING, "Add a bibo:authorList in the paper's order."),
    "author-list-disagrees": (WARNING, "Write the same names in both places."),
    "likely-duplicate": (
        WARNING,
        "If they are one work, delete one and give its address to the other as a formerAddress. "
        "If they are versions, link them with dcterms:isReplacedBy.",
    ),
    "collection-missing": (WARNING, "Correct the link, add the collection, or remove the link."),
    "member-missing": (WARNING, "Correct the link, add the member, or remove the link."),
    "relation-not-shown": (WARNING, "Correct or remove the link, unless that work is yet to open."),
    "account-not-shown": (WARNING, "They are left out. Write the person's name alone instead."),
    "former-address-conflict": (WARNING, "The manual's page on old addresses has more."),
    "one-sided-file-link": (WARNING, "State both pcdm:hasFile and pcdm:fileOf."),
    "dangling-file-link": (WARNING, "Correct the IRI, or remove the link."),
    "part-not-listed": (
        WARNING,
        "To have it in lists and search, give it the class pcdmworks:Work.",
    ),
    "embargo-unreadable": (ERROR, "Write it as YYYY-MM-DD: until then it never ends."),
    "embargo-never-opens": (
        WARNING,
        "Remove the access rights, and give the embargo a date. It then opens by itself.",
    ),
    "embargo-ends-soon": (WARNING, "If it must last longer, give it a later date before then."),
    "embargo-on-file": (
        WARNING,
        "A fabio:hasEmbargoDate on the work would tell readers when to come back. "
        "It would close the work's other files until then too.",
    ),
    "access-rights-unknown": (
        WARNING,
        "If it means open, add it to open_access_rights in the profile. "
        "If it means campus only, add it to campus_access_rights.",
    ),
    "cover-copy-open": (WARNING, "Unless you mean that, close the copy too, or the whole work."),
    "primary-pdf-guessed": (
        WARNING,
        "To state it, give the others the class fabio:SupplementaryInformation, "
        "or put the files in ordered FileSets.",
    ),
    "primary-pdf-doubtful": (
        WARNING,
        "If the first is not the work, give it the class fabio:SupplementaryInformation.",
    ),
    "supplement-guessed": (
        WARNING,
        "If that is right, give it the class fabio:SupplementaryInformation. "
        "If it is the work, correct the work's type, or give it the class pcdmuse:IntermediateFile.",
    ),
    "pdf-missing": (ERROR, "Attach the PDF, or give a schema:url to make this a Citation."),
    "pdf-locked": (ERROR, "Replace it with a copy that opens without a password."),
    "pdf-unreadable": (ERROR, "Replace it with a sound copy."),
    "pdf-over-limit": (WARNING, "It may be sound. Then audit it again."),
    "pdf-too-large": (WARNING, "Compress its images, and add the result as the IntermediateFile."),
    "pdf-no-text": (
        ERROR,
        "If it is a scan, have OCR read it, or add a copy with text as the IntermediateFile.",
    ),
    "no-references-section": (WARNING, "Head the list of sources “References” or “Bibliography”."),
    "title-not-on-first-page": (
        ERROR,
        "Check that it is the right PDF. Match the title to it, or add a cover page.",
    ),
    "author-not-on-first-page": (ERROR, "Spell the names as the PDF does, or add a cover page."),
    "author-order-differs": (ERROR, "Put bibo:authorList in the PDF's order."),
    "year-not-on-first-page": (ERROR, "Correct the date, or add a cover page that gives it."),
    "title-incomplete": (WARNING, "Give the whole title, with its subtitle."),
    "title-not-large": (WARNING, "Set it larger, or add a cover page."),
    "title-not-at-top": (WARNING, "Move it to the top, or add a cover page."),
    "authors-not-below-title": (WARNING, "Put the authors below the title, or add a cover page."),
    "author-missing-from-metadata": (WARNING, "Add each author, in the PDF's order."),
    "given-name-differs": (
        WARNING,
        "Check that it is the same person, and spell it as the PDF does.",
    ),
    "author-is-advisor": (WARNING, "Give the real author, and move this name to Advisor."),
    "pdf-untagged": (WARNING, "Export it again as a tagged PDF, or add tags in a PDF editor."),
    "pdf-no-language": (WARNING, "Set it in the PDF's properties."),
    "pdf-no-title": (WARNING, "Set it in a PDF editor."),
    "pdf-figure-no-alt": (WARNING, "Describe each figure in its tag."),
    "pdf-scan": (WARNING, "Replace it with the file that was printed, or correct and tag its OCR."),
    "pdf-not-inspected": (WARNING, "Check its accessibility by hand."),
}
# The checks that are summed by collection, each with its heading there.
ACCESSIBILITY = {
    "pdf-untagged": "Untagged",
    "pdf-no-language": "No language",
    "pdf-no-title": "No title",
    "pdf-figure-no-alt": "No alt text",
    "pdf-scan": "Scans",
    "pdf-not-inspected": "Not inspected",
}


class Problem(NamedTuple):
    check: str
    what: str
    field: str = ""  # of the profile


class FindingSubject(NamedTuple):
    """What a finding is about. Only a work or collection with a page has a URL."""

    id: str
    title: str = ""
    url: str = ""
    collections: tuple[Link, ...] = ()
    within: tuple[str, ...] = ()  # the ids of its collections and of all their ancestors
    collection_path: str = ""


class Finding(NamedTuple):
    """A row of the JSON and CSV reports."""

    work: str
    check: str
    severity: str
    message: str
    title: str
    url: str
    collection: str
    field: str
    collection_path: str


class AuditedWork(NamedTuple):
    subject: FindingSubject
    findings: list[Finding]
    is_listed: bool  # False for a part or a tombstone
    is_offered: bool  # to Scholar: it has tags, and a public PDF if it needs one
    has_errors: bool  # that keep it out of Scholar
    has_pdf: bool


def finding(subject: FindingSubject, problem: Problem) -> Finding:
    severity, remedy = CHECKS[problem.check]
    # A large site has the same few messages many thousands of times.
    message = sys.intern(f"{problem.what} {remedy}".strip())
    collections = sys.intern("; ".join(each.title for each in subject.collections))
    where = subject.title, subject.url, collections, problem.field, subject.collection_path
    return Finding(subject.id, problem.check, severity, message, *where)
