"""An outside harvester reads COUNTER's reports from a running site."""

import json
import subprocess
from pathlib import Path

from tests.support.folders import staff_only
from tests.support.java_servers import DOWNLOADS
from tests.support.sites import Server
from tests.support.usage import plant

HARVEST = [
    DOWNLOADS / "nigiri/bin/python",
    "-I",
    Path(__file__).parents[1] / "support/nigiri_harvest.py",
]
WORLD = "0" * 16


def test_celus_nigiri_reads_the_reports_and_the_exceptions(folder, tmp_path):
    folder.work("a", 'dcterms:creator "Núñez, Inés" ; bibo:doi "10.1234/x"', "Ångström")
    folder.work("secret").turtle(staff_only("secret"))
    counts = {"views": 5, "downloads": 3, "unique_visits": 4, "unique_downloads": 2}
    database = tmp_path / "usage.sqlite"
    plant(database, {(id, "2025-01", "SE"): counts for id in ("a", "secret")})
    requests = [
        f"ir,{WORLD},2025-01,2025-02",
        f"pr,{WORLD},2025-01,2025-02",
        f"ir,{WORLD},2025-02,2025-02",
        f"pr,{WORLD},2020-01,2020-01",
        f"ir,{WORLD},2999-01,2999-01",
        "pr,ours,2025-01,2025-01",
        f"tr,{WORLD},2025-01,2025-01",
    ]
    with Server(tmp_path, FOLDER=folder.path, USAGE_DB=database, ready="/r51/reports") as server:
        output = subprocess.check_output([*HARVEST, server.url, *requests], timeout=120)
    items, platform, *others = json.loads(output)
    for report in (items, platform):
        assert report["codes"] == []
        assert sorted(each["figure"] for each in report["records"]) == [
            ["Article", "Total_Item_Investigations", "2025-01-01", 8],
            ["Article", "Total_Item_Requests", "2025-01-01", 3],
            ["Article", "Unique_Item_Investigations", "2025-01-01", 4],
            ["Article", "Unique_Item_Requests", "2025-01-01", 2],
        ]
    first = items["records"][0]
    assert (first["item"], first["authors"]) == ("Ångström", ["Inés Núñez"])
    assert first["doi"] == "10.1234/x"
    assert others == [{"codes": [code], "records": []} for code in (3030, 3032, 3020, 2010, 404)]
