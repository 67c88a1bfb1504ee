import re
from datetime import datetime

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from readingroom.values.dates import end_of
from tests.support.reading import files, html

RANGES = [
    *("2024-01-01/2059-01-01", "2024-05-01 - 2059", "2024-01-01T00:00/2059-01-01", "2024-05/06"),
    *("2024-05-01/", "2024-05-01/..", "2024-05-01 - 12", "May 2024 - 06", "2024-05-01 2059"),
    *(
        "2024-05-01 10:00 - 11:00",
        "2024-01-01T00:00/12-31",
        "2024-05-01T10:00 or until further notice",
    ),
]
DATES = [
    *("2024", "2024-05", "2024/5/1", "20240501", "2024-05-01+02:00", "2024-05-01T00:00:00.123Z"),
    *("2024-05-01 00:00:00 -0500", "May 5th, 2024 at 5:00 pm EST", "5th of May 2024", "5-May-2024"),
    *("Mon, 06 May 2024 00:00:00 GMT", "Nov. 2017", "01/02/2017", "1. 2. 2017", "Spring 2024"),
]


def test_an_embargo_is_one_whole_date_or_it_never_ends(folder, serve):
    for number, text in enumerate(RANGES + DATES):
        folder.work(f"w{number}", f'fabio:hasEmbargoDate "{text}"').file(f"w{number}", "f", "a.pdf")
    site = serve()
    pages = {text: site.get(f"/works/w{n}/") for n, text in enumerate(RANGES + DATES)}
    assert [text for text, page in pages.items() if files(page)] == DATES
    for text in RANGES:
        shown = html(pages[text])
        assert shown.xpath("string(//tr[th='Embargo Date']/td)") == text
        assert "until" not in shown.find_class("notice")[0].text


def test_a_winter_lasts_into_the_next_year(folder, serve):
    folder.work("w", 'fabio:hasEmbargoDate "Winter 2098"').file("w", "f", "a.pdf")
    assert (
        "until the end of March 2099" in html(serve().get("/works/w/")).find_class("notice")[0].text
    )


def test_the_audit_reports_a_range(folder, command):
    folder.work("w", f'fabio:hasEmbargoDate "{RANGES[0]}"').file("w", "f", "a.pdf")
    assert "embargo-unreadable" in command("audit", folder.path, status=1).stdout


_years = st.integers(1990, 2099).map(str)
_pieces = st.one_of(
    _years,
    _years.map("{}-05-01".format),
    _years.map("{}-05-01T10:00:00".format),
    _years.map("3 May {}".format),
    _years.map("01/02/{}".format),
    st.sampled_from(["05", "12", "May", "10:30", "Z", "Spring", "UTC", "pm"]),
)
_joints = st.sampled_from(["", " ", "/", "-", " - ", "–", " to ", ", ", ".", "T", "+", ";", ":"])


@pytest.mark.filterwarnings("ignore::dateutil.parser.UnknownTimezoneWarning")
@settings(max_examples=2000)
@given(_pieces, st.lists(st.tuples(_joints, _pieces), max_size=3))
def test_no_string_opens_an_embargo_before_the_latest_year_in_it(first, rest):
    text = first + "".join(joint + piece for joint, piece in rest)
    years = [int(each) for each in re.findall(r"(?<!\d)(?:19|20)\d\d(?!\d)", text)]
    if years and (end := end_of(text)) is not None:
        assert end >= datetime(max(years) - 1, 12, 31).astimezone().timestamp(), text
