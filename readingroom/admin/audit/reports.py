"""The findings as text, JSON, CSV or a page."""

import json
from collections import Counter
from collections.abc import Callable
from itertools import groupby
from typing import TextIO

from jinja2 import Environment, FileSystemLoader

from readingroom import DATA_ROOT
from readingroom.admin.audit.findings import CHECKS, ERROR, Finding
from readingroom.common.spreadsheet import row_writer


def tally(findings: list[Finding]) -> str:
    errors = sum(each.severity == ERROR for each in findings)
    works = len({each.work for each in findings})
    return f"Errors: {errors:,}. Warnings: {len(findings) - errors:,}. Works affected: {works:,}."


def _text(findings: list[Finding], out: TextIO) -> None:
    for work, its_own in groupby(findings, lambda each: each.work):
        print(work, file=out)
        for each in its_own:
            print(f"  {each.severity:7} {each.check}: {each.message}", file=out)
    print(tally(findings), file=out)


def _json(findings: list[Finding], out: TextIO) -> None:
    print(json.dumps([each._asdict() for each in findings], indent=2), file=out)


def _csv(findings: list[Finding], out: TextIO) -> None:
    write = row_writer(out)
    for row in (Finding._fields, *findings):
        write(row)


def _html(findings: list[Finding], out: TextIO) -> None:
    counts = Counter(each.check for each in findings)
    checks = sorted(counts, key=lambda check: (CHECKS[check][0], -counts[check]))
    kinds = {check: [each for each in findings if each.check == check] for check in checks}
    folders = [DATA_ROOT / "templates", DATA_ROOT / "static"]
    template = Environment(loader=FileSystemLoader(folders), autoescape=True).get_template(
        "audit.html"
    )
    most = max(counts.values(), default=1)
    out.writelines(template.generate(kinds=kinds, most=most, tally=tally(findings)))


REPORTS: dict[str, Callable[[list[Finding], TextIO], None]] = {
    "text": _text,
    "json": _json,
    "csv": _csv,
    "html": _html,
}
