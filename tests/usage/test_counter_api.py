"""COUNTER 5.1's API. Where its schema is at hand, every reply here is checked against that."""

import os
from collections import Counter
from typing import get_args
from urllib.parse import urlsplit

import pytest
from jsonschema import ValidationError

from readingroom.model.namespaces import READINGROOM
from readingroom.model.profile import WorkKind
from readingroom.usage.counter import reports, terms
from readingroom.web.limits import priority
from tests.support.folders import FUTURE, PUBLIC_URL, staff_only
from tests.support.schemas import CounterSchema
from tests.support.usage import GOOGLEBOT, plant, visit

SPRING = "begin_date=2025-01&end_date=2025-03"
IR, PR = f"/r51/reports/ir?{SPRING}", f"/r51/reports/pr?{SPRING}"
TOTAL, UNIQUE = "Total_Item_Investigations", "Unique_Item_Investigations"
REQUESTS, UNIQUE_REQUESTS = "Total_Item_Requests", "Unique_Item_Requests"
PREFIX = "repository.example"


@pytest.fixture(scope="module")
def schema(request):
    is_at_hand = os.environ.get("READINGROOM_TEST_DATA")
    return CounterSchema(request.getfixturevalue("data")) if is_at_hand else None


@pytest.fixture
def ask(schema):
    def get(client, url, status=200):
        reply = client.get(url)
        assert (reply.status_code, reply.mimetype) == (status, "application/json")
        if schema:
            schema.validate(urlsplit(url).path, status, reply.json)
        return reply.json

    return get


def read(views, downloads=0):
    unique = {"unique_visits": 1, "unique_downloads": min(downloads, 1)}
    return {"views": views, "downloads": downloads, **unique}


def stock(folder, location):
    folder.work("a", 'bibo:doi "10.1234/Abc" ; pcdm:hasMember <part>')
    folder.turtle('<part> a pcdm:Object ; dcterms:title "A part" .')
    folder.work("new", f'<{READINGROOM.formerAddress}> "/works/old"', kind="Thesis")
    folder.work("secret").turtle(staff_only("secret")).work("unread").work("crawled")
    folder.work("withdrawn", 'prov:invalidatedAtTime "2025-02-01"')
    plant(
        location,
        {
            ("a", "2012-01", ""): {"imported_downloads": 500},
            ("a", "2025-01", "SE"): read(3, 2) | {"robot_downloads": 70, "imported_downloads": 9},
            ("a", "2025-01", "NO"): read(1),
            ("a", "2025-03", "SE"): read(4),
            ("a", "2025-04", "SE"): read(600),
            ("new", "2025-02", ""): read(10),
            ("old", "2025-02", ""): read(20, 5),
            ("part", "2025-02", ""): read(7),
            ("crawled", "2025-02", ""): {"robot_views": 80},
            ("secret", "2024-06", ""): read(1000),
            **{(id, "2025-02", ""): read(1000) for id in ("secret", "withdrawn", "deleted")},
        },
    )


@pytest.fixture
def client(serve, folder, usage_file, at):
    at("2025-04-15 12:00:00")
    stock(folder, usage_file)
    return serve(USAGE_DB=str(usage_file)).index()


def items(report):
    listed = (item for each in report["Report_Items"] for item in each["Items"])
    return {item["Item_ID"]["Proprietary"].partition(":")[2]: item for item in listed}


def sums(report):
    """The figures of either report, by data type, metric and month."""
    found = Counter()
    for item in (each for group in report["Report_Items"] for each in group.get("Items", [group])):
        for row in item["Attribute_Performance"]:
            for metric, months in row["Performance"].items():
                found.update({(row["Data_Type"], metric, m): n for m, n in months.items()})
    return found


def codes(report):
    return [each["Code"] for each in report["Report_Header"].get("Exceptions", [])]


def test_the_reports_have_readers_of_public_works_and_agree(serve, folder, usage_db, ask):
    stock(folder, usage_db)
    client = serve(USAGE_DB=usage_db).index()
    report = ask(client, f"{IR}&customer_id=0000000000000000&requestor_id=x&api_key=y&platform=z")
    assert codes(report) == []
    assert report["Report_Header"]["Institution_Name"] == "The World"
    rows = {id: item["Attribute_Performance"] for id, item in items(report).items()}
    months = {TOTAL: {"2025-01": 6, "2025-03": 4}, UNIQUE: {"2025-01": 2, "2025-03": 1}}
    months |= {REQUESTS: {"2025-01": 2}, UNIQUE_REQUESTS: {"2025-01": 1}}
    merged = {TOTAL: 35, UNIQUE: 2, REQUESTS: 5, UNIQUE_REQUESTS: 1}
    assert rows == {
        id: [{"Data_Type": data_type, "Performance": performance}]
        for id, data_type, performance in [
            ("a", "Article", months),
            ("new", "Thesis_or_Dissertation", {k: {"2025-02": n} for k, n in merged.items()}),
            ("part", "Unspecified", {TOTAL: {"2025-02": 7}, UNIQUE: {"2025-02": 1}}),
        ]
    }
    assert sums(ask(client, PR)) == sums(report)


def test_a_month_that_is_not_over_is_reported_as_partial(serve, folder, usage_file, at, ask):
    folder.work("a").file("a", "f", "a.pdf")
    at("2025-12-31 23:00:00")
    client = serve(USAGE_DB=str(usage_file)).index()
    for path in ("/works/a/", "/works/a/a.pdf"):
        visit(client, path)
        visit(client, path, agent=GOOGLEBOT)
    url = "/r51/reports/ir?begin_date=2025-12-01&end_date=2025-12-31"
    so_far = ask(client, url)
    assert ask(client, "/r51/reports")[0]["Last_Month_Available"] == "2025-11"
    at("2026-01-01 00:00:00")
    figures = {TOTAL: 2, UNIQUE: 1, REQUESTS: 1, UNIQUE_REQUESTS: 1}
    assert sums(so_far) == {("Article", k, "2025-12"): n for k, n in figures.items()}
    assert (codes(so_far), codes(whole := ask(client, url))) == ([3040], [])
    assert sums(whole) == sums(so_far)


def test_the_status_and_the_list_of_reports(client, ask):
    assert ask(client, "/r51/status")[0]["Service_Active"] is True
    for report, id in zip(ask(client, "/r51/reports"), ["PR", "IR"], strict=True):
        first, last = report["First_Month_Available"], report["Last_Month_Available"]
        assert (first, last) == ("2025-01", "2025-03")
        found = ask(client, f"{report['Path']}?begin_date={first}&end_date={last}")
        assert (found["Report_Header"]["Report_ID"], codes(found)) == (id, [])


def test_months_that_are_not_available_are_named(client, ask):
    for path in ("/r51/reports/ir", "/r51/reports/pr"):
        wide = ask(client, f"{path}?begin_date=0001-01-15&end_date=9999-12")
        assert codes(wide) == [3031, 3040, 3032]
        dates = {"Begin_Date": "2025-01-01", "End_Date": "2025-04-30"}
        assert wide["Report_Header"]["Report_Filters"] == dates
        assert sums(wide) == sums(ask(client, IR.replace("2025-03", "2025-04")))
        early = ask(client, f"{path}?begin_date=2012-01&end_date=2024-02")
        assert (codes(early), early["Report_Items"]) == ([3032], [])
        assert early["Report_Header"]["Report_Filters"]["End_Date"] == "2024-02-29"


def test_a_request_that_cannot_be_answered_gets_one_exception(client, ask):
    for query, status, code in [
        ("", 400, 1030),
        ("begin_date=2025-01&end_date=", 400, 1030),
        ("begin_date=2025-02&end_date=2025-01", 400, 3020),
        ("begin_date=2025-05&end_date=2025-05", 400, 3020),
        *((f"begin_date={each}&end_date=2025-03", 400, 3020) for each in ("2025", "0000-01")),
        *((f"begin_date=2025-01&end_date={each}", 400, 3020) for each in ("2025-02-30", "%00")),
        (f"{SPRING}&customer_id=ours", 403, 2010),
    ]:
        for report in ("ir", "pr"):
            assert ask(client, f"/r51/reports/{report}?{query}", status)["Code"] == code, query
    assert ask(client, "/r51/reports?customer_id=ours", 403)["Code"] == 2010
    assert ask(client, f"/r51/reports/tr?{SPRING}", 404)["Message"] == "Not Found"


def test_filters_apply_to_both_reports(client, ask):
    whole = sums(ask(client, IR))
    for url in (IR, PR):
        theses = sums(ask(client, f"{url}&data_type=thesis_or_dissertation|Patent"))
        assert theses == {k: n for k, n in whole.items() if k[0] == "Thesis_or_Dissertation"}
        downloads = sums(ask(client, f"{url}&metric_type={REQUESTS}&metric_type={UNIQUE_REQUESTS}"))
        assert downloads == {k: n for k, n in whole.items() if "Requests" in k[1]}
        assert sums(ask(client, f"{url}&access_method=Regular")) == whole
        for nothing in ("access_method=TDM", "data_type=Patent"):
            report = ask(client, f"{url}&{nothing}")
            assert (codes(report), report["Report_Items"]) == ([3030], [])
    assert {key[1] for key in sums(ask(client, f"{IR}&metric_type={REQUESTS}"))} == {REQUESTS}
    paired = ask(client, f"{PR}&metric_type={REQUESTS}")
    assert (codes(paired), sums(paired)) == ([0], downloads)


def test_every_supported_value_is_taken(client, ask):
    assert set(terms.DATA_TYPES) == {*get_args(WorkKind), None}
    for report in (terms.ITEM_REPORT, terms.PLATFORM_REPORT):
        choices = (report.filters | report.attributes).items()
        query = "&".join(f"{name.lower()}={'|'.join(values)}" for name, values in choices)
        found = ask(client, f"{report.path}?{SPRING}&{query}")
        assert (codes(found), sums(found)) == ([], sums(ask(client, IR)))


def test_what_cannot_be_applied_is_named_and_ignored(client, ask):
    whole = sums(ask(client, IR))
    for url, parameter, code in [
        (IR, "colour=red", 3050),
        (PR, "item_id=a", 3050),
        (IR, "yop=2020", 3060),
        (IR, "data_type=Journal", 3060),
        (PR, "country_code=SE", 3060),
        (PR, "metric_type=Likes", 3060),
        (PR, "attributes_to_show=YOP", 3062),
        (IR, "granularity=Total", 3062),
        (IR, "include_component_details=True", 3063),
    ]:
        report = ask(client, f"{url}&{parameter}")
        assert (codes(report), sums(report)) == ([code], whole), parameter
        assert parameter.partition("=")[0] in report["Report_Header"]["Exceptions"][0]["Data"]


def test_an_item_is_found_by_any_of_its_ids(client, ask):
    for item_id in ("a", f"{PREFIX}:a", f"{PUBLIC_URL}/works/a/", "10.1234/abc"):
        assert list(items(ask(client, f"{IR}&item_id={item_id}"))) == ["a"]
    assert list(items(ask(client, f"{IR}&item_id=old"))) == ["new"]
    hidden, missing = (client.get(f"{IR}&item_id={id}").text for id in ("secret", "absent"))
    assert hidden.replace("secret", "absent") == missing
    assert codes(ask(client, f"{IR}&item_id=%00%ff")) == [3030]


def test_full_and_awkward_works_are_described(serve, folder, usage_file, ask):
    full = """dcterms:creator "Núñez, Inés" ; dcterms:issued "2020-05-06" ; bibo:doi "10.1234/x" ;
        dcterms:publisher "A Press" ; oaire:version "accepted version" """
    odd = f"""dcterms:creator "X", "Aa, B", "Cc, D", "Ee, F", "Gg, H" ; dcterms:issued "1999" ;
        fabio:hasEmbargoDate "{FUTURE}" """
    folder.work("full", full, 'A "title" <b>').work("ödd", odd, kind="Book").work("bare", kind="")
    counted = {(id, "2025-01", ""): {"views": 1} for id in ("full", "ödd", "bare")}
    plant(usage_file, counted)
    client = serve(USAGE_DB=str(usage_file), SITE_NAME="R").index()
    shown = "Authors|Publication_Date|YOP|Access_Method|Access_Type|Article_Version"
    report = ask(client, f"{IR}&attributes_to_show={shown}")
    found = items(report)
    rows = {id: each.pop("Attribute_Performance")[0] for id, each in found.items()}
    address = f"{PUBLIC_URL}/works/full/"
    assert found["full"] == {
        "Item": 'A "title" <b>',
        "Publisher": "A Press",
        "Platform": PUBLIC_URL,
        "Item_ID": {"DOI": "10.1234/x", "Proprietary": f"{PREFIX}:full", "URI": address},
        "Authors": [{"Name": "Inés Núñez"}],
        "Publication_Date": "2020-05-06",
        "Article_Version": "AM",
    }
    assert len(found["ödd"]["Authors"]) == 3 and "Publication_Date" not in found["ödd"]
    assert {id: (r["Data_Type"], r["YOP"], r["Access_Type"]) for id, r in rows.items()} == {
        "full": ("Article", "2020", "Open"),
        "ödd": ("Book_Segment", "1999", "Controlled"),
        "bare": ("Other", "0001", "Open"),
    }
    assert sum(sums(ask(client, PR)).values()) == 3


@pytest.mark.parametrize(
    ("limit", "size", "expected"),
    [
        ("WORKS_IN_A_PAGE", 1, [["a"], ["new"], ["part"]]),
        ("WORKS_IN_A_PAGE", 3, [["a", "new", "part"]]),
        ("MONTHS_IN_A_PAGE", 2, [["a"], ["new", "part"]]),
    ],
)
def test_a_long_item_report_names_its_next_page(client, ask, monkeypatch, limit, size, expected):
    monkeypatch.setattr(reports, limit, size)
    monkeypatch.setattr(reports, "_WORKS_AT_ONCE", 2)
    url = f"{IR}&api_key=private"
    pages = [ask(client, url)]
    while codes(pages[-1]) == [3040]:
        link = client.get(url).headers["Link"]
        url = pages[-1]["Report_Header"]["Exceptions"][0]["Data"].split()[-1]
        assert link == f'<{url}>; rel="next"' and "private" not in url
        pages.append(ask(client, url))
    assert [list(items(page)) for page in pages] == expected
    assert sum(map(sums, pages), Counter()) == sums(ask(client, PR))


def test_a_work_is_not_named_once_closed_though_the_index_is_behind(
    client, folder, ask, monkeypatch
):
    monkeypatch.setattr(reports, "WORKS_IN_A_PAGE", 1)
    assert list(items(ask(client, IR))) == ["a"]
    folder.turtle(staff_only("a") + staff_only("part"))
    report = ask(client.reread(), IR)
    assert (list(items(report)), codes(report)) == (["new"], [])
    assert codes(ask(client, f"{IR}&item_id=10.1234/abc")) == [3030]
    assert sums(ask(client.index(), PR)) == sums(report)


def assert_unavailable(client, ask, part, urls=(IR, PR, "/r51/reports")):
    for url in urls:
        error = ask(client, url, 503)
        assert error["Code"] == 1000 and part in error["Data"]
    assert ask(client, "/r51/status")[0]["Service_Active"] is False


def test_a_lost_database_is_an_exception(client, usage_file, ask):
    assert items(ask(client, IR))
    usage_file.unlink()
    assert_unavailable(client, ask, "The usage database")
    assert str(usage_file) not in client.get(IR).text


def test_a_missing_index_is_an_exception(serve, folder, usage_file, ask, monkeypatch):
    monkeypatch.setattr("readingroom.index.reader._FIRST_BUILD_GRACE_SECONDS", 0)
    stock(folder, usage_file)
    assert_unavailable(serve(USAGE_DB=str(usage_file)), ask, "index")


def test_no_month_is_reported_short_while_a_mass_deletion_is_held(serve, folder, usage_file, ask):
    before = folder.work("kept").path.joinpath("data.ttl").read_text()
    for number in range(25):
        folder.work(f"w{number}")
    plant(usage_file, {("w1", "2025-01", ""): read(1)})
    client = serve(USAGE_DB=str(usage_file)).index()
    folder.write("data.ttl", before)
    assert_unavailable(client.reread().index(), ask, "not available", (IR, PR))


def test_a_full_queue_and_a_fault_of_ours_are_exceptions(client, ask, monkeypatch):
    monkeypatch.setattr(reports, "summed", None)
    assert ask(client, PR, 503)["Code"] == 1000
    monkeypatch.setattr(priority, "REFUSAL_SECONDS", 0)
    monkeypatch.setattr("readingroom.web.limits.queues.SlotQueue.requests", 1000)
    assert ask(client, IR, 503)["Code"] == 1010


def test_a_former_address_under_r51_still_redirects(serve, folder, usage_file):
    folder.work("a", f'<{READINGROOM.formerAddress}> "/r51/12", "/r51/status"')
    client = serve(USAGE_DB=str(usage_file)).index()
    for path in ("/r51/12", "/r51/status"):
        assert client.get(path).location == f"{PUBLIC_URL}/works/a/"


def test_the_schema_refuses_a_wrong_reply(client, data):
    report = client.get(IR).json
    report["Report_Items"][0]["Items"][0]["Attribute_Performance"][0]["Data_Type"] = "Book"
    with pytest.raises(ValidationError):
        CounterSchema(data).validate("/r51/reports/ir", 200, report)
