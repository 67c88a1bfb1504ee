"""Finding a work by an identifier, as a reader pastes it."""

import shutil
from pathlib import Path

import pytest

from tests.support.folders import Folder
from tests.support.reading import hits
from tests.support.sites import client_for

SICI = "10.1002/(SICI)1097-4571(199806)49:8<693::AID-ASI4>3.0.CO;2-0"
TYPED = {
    "bees": [
        *("hdl:20.500.99999/4711", "HDL: 20.500.99999/4711", "20.500.99999/4711"),
        *("https://hdl.handle.net/20.500.99999/4711", "hdl.handle.net/20.500.99999/4711."),
        *("<http://hdl.handle.net/20.500.99999/4711/>", "info:hdl/20.500.99999/4711"),
        "https://hdl.handle.net/20.500.99999/4711?locatt=view:master",
        "https://old.example.edu/handle/20.500.99999/4711",
    ],
    "dspace": ["1234/567", "hdl:1234/567", "https://hdl.handle.net/1234/567"],
    "ark": ["ark:13030/tf5p3", "https://n2t.net/ark:/13030/tf5p3."],
    "doi": [
        *("10.5555/Wasps.", "doi:10.5555/wasps,", "(https://doi.org/10.5555/wasps)."),
        *("[10.5555/wasps]", "“10.5555/wasps”", "hdl:10.5555/wasps"),
        "https://doi.org/10.5555/wasps?utm_source=news",
        "https://doi-org.proxy.example.edu/10.5555/wasps",
    ],
    "stop": ["10.5555/ants.", "https://doi.org/10.5555/ants..", "doi:10.5555/ants"],
    "bracket": ["10.5555/moths(2)", "(doi:10.5555/moths(2)).", "doi.org/10.5555/moths%282%29"],
    "sici": [SICI, f"https://doi.org/{SICI}."],
    "isbn": ["ISBN 0-306-40615-2.", "9780306406157 (paperback)"],
    "season": ["2019/20"],
    "": ["hdl:20.500.99999/471", "hdl:1234/5678", "doi:10.5555/was."],
}


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder = Folder(tmp_path_factory.mktemp("identifiers"))
    shutil.copytree(Path(__file__).with_name("cases") / "handle-search", folder.path / "case")
    folder.work("dspace", 'bibo:handle "https://old.example.edu/xmlui/handle/1234/567"')
    folder.work("ark", 'bibo:handle "https://example.edu/ark:/13030/tf5p3"')
    folder.work("isbn", 'bibo:isbn "978-0-306-40615-7"', kind="Book")
    folder.work("season", title="The winter of 2019/20")
    for id, doi in {"doi": "wasps", "stop": "ants.", "bracket": "moths(2)"}.items():
        folder.work(id, f'bibo:doi "10.5555/{doi}"')
    folder.work("sici", f'bibo:doi "{SICI}"')
    return client_for(tmp_path_factory.mktemp("state"), FOLDER=folder.path).index()


@pytest.mark.parametrize("id", TYPED)
def test_an_identifier_finds_its_work_and_no_other(site, id):
    found = {text: hits(site.get("/search", query_string={"q": text})) for text in TYPED[id]}
    assert found == dict.fromkeys(TYPED[id], id.split())
