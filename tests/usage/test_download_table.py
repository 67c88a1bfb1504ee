"""Tables of downloads, as people and spreadsheets write them."""

from collections import Counter

import pytest

from readingroom.admin.usage.download_table import DownloadTable
from readingroom.errors import InputError


def read(text, order=None):
    table = DownloadTable(text.splitlines(keepends=True))
    rows, dates, sums = list(table.rows()), table.months(order), Counter()
    for row in rows:
        for place, count in enumerate(row.counts, row.first_date):
            sums[row.name, dates.months[place]] += count or 0
    return dict(sums), dates.guess


@pytest.mark.parametrize(
    "text",
    [
        "a,2023-01,1234\na,2023-02,5",
        "a,2023-01,1.234E+03\na,2023-02,5e0",
        "5|2/2023|a\n1234|1/2023|a",
        "Downloads;Work ID;Year;Month\n1.234;a;2023;January\n5,00;a;2023;2\n1.239;Total;;",
        "Werk\tMonat\tAnzahl\na\t2023-01-31T00:00:00\t1\u202f234\na\t15 Feb 2023\t5\n\tSumme\t1239",
        "title,id,month,views,downloads\nTotal Recall,a,202301,9,1234\n,a,44958,9,5",
        'sep=,\nOurs,,\n,,\nid, Jan-23, Feb-23,Total\na, "1,234", 5.0,1239\nGrand total,1234,5,1239',
        'Title;URL;2023-01-30;2023-01-31;2023-02-01\n"Two\nlines";a;1000;234;5\nTotal;;1000;234;5',
        'Title\tURL\t1/2023\t2/2023\n"Never closed\ta\t1234\t\n"Bees" too\ta\t-\t5\nMade today',
        "Adresse,2023-01,2023-02\na,1234,0\nAdresse,2023-01,2023-02\na,0,5",
        "a,1/13/23,1234\na,2/1/23,5",
        "a,13.1.2023,1234\na,1.2.2023,5",
        "Downloads for 2023-01-01 through 2023-02-28\nURL,1/1/2023,1/2/2023\na,1234,5",
    ],
)
def test_spellings_of_one_table(text):
    assert read(text) == ({("a", "2023-01"): 1234, ("a", "2023-02"): 5}, None)


def test_what_is_passed_over_or_doubtful_is_reported():
    table = DownloadTable(["id;Note;2023-01;2023-02", "a;;12.000;n/a", "b;;;", "Total;;12.000;0"])
    assert [row.counts for row in table.rows()] == [[12_000, None]]
    assert list(table.notes()) == [
        "Works are in 'id', and dates in the header. Not read: 'Note'.",
        "Cells with no count were passed over, on line 2.",
        "Rows with no count were passed over, on line 3.",
        "Totals were passed over, on line 4.",
        "On line 2, '12.000' was read as 12,000.",
    ]


def test_an_order_of_day_and_month_that_is_guessed_is_reported():
    sums, guess = read("id,1/1/2023,1/2/2023\na,1,2")
    assert sums == {("a", "2023-01"): 1, ("a", "2023-02"): 2} and "day/month/year" in guess
    assert read("id,1/1/2023,1/2/2023\na,1,2", "mdy") == ({("a", "2023-01"): 3}, None)
    sums, guess = read("id,3/4/2023,3/5/2023\na,1,2")
    assert sums == {("a", "2023-03"): 3} and "days in a row" in guess


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("", "no table"),
        ("Title,URL,First published,Total\nOn bees,/beej/3,7/11/2005,43", "no table"),
        ("id,month,views\na,2023-01,4", "no table"),
        ("a,2023-13,1\nb,2023-01,1", "no table"),
        ("id,month,count\n", "no counts"),
        ("a,3/4/2023,1", "line 1: '3/4/2023' may be .* --date-order"),
        ("a,13/1/2023,1\na,1/13/2023,1", "line 2: .* does not fit"),
        ("a,2023-01,1\na,2923-01,1", "line 2: .* future"),
        ("a,2023-01,1\na,2023-02,-1", "line 2: '-1' is no count"),
        ("a,2023-01,1\na,2023-02,1.5", "line 2: '1.5' is no count"),
        ("a,2023-01,1\na,2023-02,1,234", "line 2: .* more than 3 cells"),
        ('a,2023-01,1\n"a,2023-02,1\na,2023-03,1\n', "line 2: a quotation mark"),
        ("id,Feb 23,Mrz 23\na,1,2", "line 1: 'Mrz 23' is no month"),
        ("id,Feb-23,Feb-23\na,1,2", "two columns"),
    ],
)
def test_what_cannot_be_read_surely_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)
