"""What OpenAIRE, CORE, NDLTD and DataCite are given."""

from collections import defaultdict

import pytest
from lxml import etree
from oaipmh_scythe import Scythe
from oaipmh_scythe.exceptions import NoRecordsMatch

from readingroom import DATA_ROOT
from tests.search.test_oai import ID, LIST, ask, ids
from tests.support import every_type
from tests.support.folders import BASE, PUBLIC_URL, Folder, staff_only
from tests.support.schemas import Schemas
from tests.support.sites import Server, client_for

EU = "info:eu-repo/semantics/"
PREFIXES = ("oai_dc", "oai_openaire", "oai_etdms")
CC_BY = "https://creativecommons.org/licenses/by/4.0/"
ADA = """relators:aut [ foaf:name "King, Ada" ; schema:affiliation "Example University" ;
    frapo:hasORCID <https://orcid.org/0000-0002-1825-0097> ] ; dcterms:issued "2021-05-14" """


def write(folder):
    every_type.write_all(folder)
    folder.work(
        "full",
        f"""{ADA} ; dcterms:license "CC BY 4.0" ; oaire:version "Postprint" ; bibo:doi "10.5555/x" ;
        dcterms:title "Bienen"@de ; dcterms:abstract "<i>Bees</i> & wasps"@en ; dcterms:language "en" ;
        dcterms:isPartOf "Hive" ; bibo:volume "3" ; bibo:issn "2049-3630" ; ids:keyword "bees" ;
        frapo:isFundedBy "Wellcome Trust" ; frapo:hasFunderIdentifier "https://ror.org/029chgv08" ;
        frapo:hasGrantNumber "098051/Z", "info:eu-repo/grantAgreement/EC/H2020/643410" """,
    ).file("full", "f", "a.pdf")
    folder.work(
        "held",
        f"""{ADA} ; bibo:degree "Doctor of Philosophy" ; vivo:departmentOrSchool "Zoology" ;
        relators:ths "Vale, Ina" ; fabio:hasEmbargoDate "2998-12" ; dcterms:dateSubmitted "2021-06-01" """,
        kind="Thesis",
    ).file("held", "f", "a.pdf")
    folder.work(
        "funded",
        f'{ADA} ; frapo:isFundedBy "NSF" ; frapo:hasGrantNumber "1" ; dcterms:accessRights "campus"',
    )
    folder.work("unclear", f'{ADA} ; frapo:isFundedBy "NSF", "NIH" ; frapo:hasGrantNumber "1"')
    subjects = 'dcterms:language "de" ; dcterms:subject "Bienen"@de, "Bees"@en'
    folder.work("bilingual", f"{ADA} ; {subjects}", kind="Thesis")
    folder.work("nameless", "", kind="Thesis").work("preprint", ADA, kind="Preprint")
    return folder


@pytest.fixture(scope="module")
def site(tmp_path_factory):
    folder, state = (
        write(Folder(tmp_path_factory.mktemp("works"))),
        tmp_path_factory.mktemp("state"),
    )
    return client_for(
        state, FOLDER=folder.path, INSTITUTION="Example University", FULL_TEXT=False
    ).index()


def texts(element):
    """By the name of each innermost element."""
    found = defaultdict(list)
    for each in element.iter():
        if not len(each):
            found[etree.QName(each).localname].append(each.text)
    return found


def record(site, prefix, id):
    reply = ask(site, f"verb=GetRecord&metadataPrefix={prefix}&identifier={ID}{id}")
    return reply.find(".//{*}metadata")[0]


def test_dublin_core_has_openaires_terms_in_their_places(site):
    full, held = (texts(record(site, "oai_dc", id)) for id in ("full", "held"))
    pdf = f"{PUBLIC_URL}/works/full/a.pdf"
    assert full["type"] == [EU + "article", "Article", EU + "acceptedVersion"]
    assert full["rights"] == [EU + "openAccess", "CC BY 4.0", CC_BY]
    assert full["identifier"] == [f"{PUBLIC_URL}/works/full/", "https://doi.org/10.5555/x", pdf]
    assert full["relation"] == [
        pdf,
        "info:eu-repo/grantAgreement/EC/H2020/643410",
        "info:eu-repo/grantAgreement/Wellcome Trust//098051%2FZ",
        EU + "altIdentifier/doi/10.5555/x",
    ]
    assert held["date"] == ["2021-05-14", "info:eu-repo/date/embargoEnd/2999-01-01"]
    assert (held["rights"], held["publisher"]) == ([EU + "embargoedAccess"], ["Example University"])


@pytest.mark.parametrize(
    ("id", "kind", "access"),
    [
        ("held", "doctoralThesis", "embargoed"),
        ("thesis", "masterThesis", "closed"),
        ("bare-thesis", "other", "closed"),
        ("preprint", "preprint", "closed"),
        ("book-chapter", "bookPart", "closed"),
        ("funded", "article", "restricted"),
    ],
)
def test_every_record_has_a_type_and_an_access_level_first(site, id, kind, access):
    found = texts(record(site, "oai_dc", id))
    assert (found["type"][0], found["rights"][0]) == (EU + kind, f"{EU}{access}Access")


@pytest.mark.parametrize("prefix", [*PREFIXES, "datacite"])
def test_subjects_are_given_in_each_of_their_languages(site, prefix):
    if prefix == "datacite":
        root = etree.fromstring(site.get("/works/bilingual.datacite.xml").data)
    else:
        root = record(site, prefix, "bilingual")
    found = {each.text: each.xpath("string(@xml:lang)") for each in root.iter("{*}subject")}
    assert found == {"Bienen": "de", "Bees": "en"}


def test_openaire_4(site):
    full, held = (record(site, "oai_openaire", id) for id in ("full", "held"))
    assert full.find("{*}resourceType").get("uri").endswith("/c_6501")
    assert full.find("{*}version").get("uri").endswith("/c_ab4af688f83e57aa")
    assert full.find("{*}licenseCondition").get("uri") == CC_BY
    assert texts(full)["file"] == [f"{PUBLIC_URL}/works/full/a.pdf"]
    assert [[each.text for each in grant] for grant in full.iter("{*}fundingReference")] == [
        ["EC", "643410"],
        ["Wellcome Trust", "https://ror.org/029chgv08", "098051/Z"],
    ]
    assert {each.get("dateType"): each.text for each in held.iter("{*}date")} == {
        "Issued": "2021-05-14",
        "Accepted": "2021-06-01",
        "Available": "2999-01-01",
    }
    assert (held.find("{*}rights").get("rightsURI")[-6:], held.find("{*}file")) == ("c_f1cf", None)
    assert "awardNumber" not in texts(record(site, "oai_openaire", "unclear"))


@pytest.mark.parametrize(
    ("degree", "level"),
    [
        ("MSc by Research (PhD track)", "master"),
        ("Master of Science in Doctoral Education", "master"),
        ("Dr. rer. nat.", "doctoral"),
        ("DMA", "doctoral"),
        ("M.D.", "doctoral"),
        ("B.A. (Hons)", "bachelor"),
        ("Postdoctoral certificate", None),
    ],
)
def test_the_level_of_a_degree(folder, serve, degree, level):
    folder.work("w", f'bibo:degree "{degree}"', kind="Thesis")
    found = texts(record(serve().index(), "oai_dc", "w"))
    assert found["type"][0] == EU + (f"{level}Thesis" if level else "other")


def test_nothing_untrue_is_said_of_an_awkward_record(folder, serve, tmp_path):
    folder.work(
        "w",
        f"""relators:aut "King, Ada" ; frapo:hasORCID "0000-0002-1825-0097" ; dcterms:issued "in press" ;
        dcterms:dateSubmitted "2024" ; dcterms:license "CC0", "CC BY 4.0" ; dcterms:rights "{EU}openAccess" ;
        frapo:isFundedBy "European Commission" ; frapo:hasGrantNumber "info:eu-repo/grantAgreement/EC/FP7/1" ;
        frapo:hasFunderIdentifier "https://doi.org/10.13039/501100000780", "https://ror.org/00k4n6c32" """,
    ).file("w", "f", "data.csv", "a", "a fabio:SupplementaryInformation")
    folder.work("two").file("two", "a", "a.pdf").file("two", "b", "licence.txt")
    (profile := tmp_path / "profile.yaml").write_text(
        "fields: {orcidID: {admin_only: true, tags: []}}"
    )
    site = serve(PROFILE=profile, FULL_TEXT=False).index()
    simple, rich = texts(record(site, "oai_dc", "w")), texts(record(site, "oai_openaire", "w"))
    assert [each for each in simple["rights"] if EU in each] == [EU + "closedAccess"]
    assert "date" not in simple and "nameIdentifier" not in rich
    assert len(rich["licenseCondition"]) == sum("://" in each for each in simple["rights"]) == 2
    assert [rich[name] for name in ("funderName", "funderIdentifier", "awardNumber")] == [
        ["European Commission"],
        ["https://ror.org/00k4n6c32"],
        ["1"],
    ]
    files = record(site, "oai_openaire", "two").iter("{*}file")
    assert [each.get("objectType") for each in files] == ["fulltext", "other"]


def test_a_thesis_has_its_degree(site):
    held = record(site, "oai_etdms", "held")
    assert texts(held.find("{*}degree")) == {
        "name": ["Doctor of Philosophy"],
        "level": ["doctoral"],
        "discipline": ["Zoology"],
        "grantor": ["Example University"],
    }
    assert held.find("{*}contributor").get("role") == "advisor"
    listed = ask(site, "verb=ListRecords&metadataPrefix=oai_etdms")
    assert ids(listed) == ["bare-thesis", "bilingual", "held", "thesis"]


def test_datacite(site):
    full, bare = (
        etree.fromstring(site.get(f"/works/{id}.datacite.xml").data) for id in ("full", "nameless")
    )
    found = texts(full)
    assert (found["identifier"], found["publicationYear"]) == (["10.5555/x"], ["2021"])
    assert (found["publisher"], found["affiliation"]) == (["Example University"],) * 2
    assert found["nameIdentifier"] == ["https://orcid.org/0000-0002-1825-0097"]
    assert found["description"] == ["Bees & wasps"]
    assert full.find("{*}rightsList")[0].get("rightsURI") == CC_BY
    assert texts(full.find("{*}relatedItems")) == {"title": ["Hive"], "volume": ["3"]}
    assert (texts(bare)["identifier"], texts(bare)["creatorName"]) == (["(:tba)"], ["(:unav)"])


def test_the_openaire_set_has_what_is_open_or_funded_and_learns_of_deletions(folder, serve):
    write(folder)
    site = serve(FULL_TEXT=False).index()
    headers = ask(site, LIST).iterfind(".//{*}header[{*}setSpec='openaire']")
    assert sorted(each[0].text for each in headers) == [ID + "full", ID + "funded"]
    assert ids(ask(site, f"{LIST}&set=openaire")) == ["full", "funded"]
    folder.turtle(staff_only(BASE + "full"))
    reply = ask(site.reread().index(), f"{LIST}&set=openaire")
    assert reply.xpath("//*[@status='deleted']/*[position() != 2]/text()") == [
        ID + "full",
        "openaire",
    ]


def test_a_collection_called_openaire_is_that_set(folder, serve):
    folder.collection("openaire").work("chosen", "pcdm:memberOf <openaire>")
    folder.work("open").file("open", "f", "a.txt")
    site = serve().index()
    assert ids(ask(site, f"{LIST}&set=openaire")) == ["chosen"]
    assert texts(ask(site, "verb=ListSets"))["setName"] == ["Collection openaire"]
    assert texts(ask(site, LIST))["setSpec"] == ["openaire"]


def test_identify_describes_the_repository(site, tmp_path):
    scheme, about = (each[0] for each in ask(site, "verb=Identify")[2].iterfind("{*}description"))
    assert [(etree.QName(each).localname, each.text) for each in scheme] == [
        ("scheme", "oai"),
        ("repositoryIdentifier", "repository.example.edu"),
        ("delimiter", ":"),
        ("sampleIdentifier", ID + "1234"),
    ]
    assert texts(about)["publisher"] == ["Example University"]
    local = client_for(tmp_path, PUBLIC_URL="http://127.0.0.1:8000").index()
    assert ask(local, "verb=Identify").find(".//{*}oai-identifier") is None


def check_every_record(server, schemas, download):
    """Gives how many there are in each format."""
    harvested = {}
    with Scythe(f"{server.url}/oai") as harvester:
        for prefix in PREFIXES:
            try:
                found = list(harvester.list_records(metadata_prefix=prefix, ignore_deleted=True))
            except NoRecordsMatch:
                found = []
            for each in found:
                schemas.validate(each.xml.find("{*}metadata")[0])
            harvested[prefix] = found
        for each in harvested["oai_dc"]:
            url = each.metadata["identifier"][0][:-1] + ".datacite.xml"
            schemas.validate(etree.fromstring(download(url)))
            assert each.metadata["type"][0].startswith(EU) and each.metadata["rights"][
                0
            ].startswith(EU)
    return [len(each) for each in harvested.values()]


@pytest.mark.parametrize(
    ("source", "counts"),
    [("own", [30, 30, 4]), ("sample", [9, 9, 2]), ("jose", [18, 18, 0]), ("hyrax", [15, 15, 4])],
)
def test_every_record_is_valid_and_an_outside_harvester_takes_it(
    data, folder, tmp_path, source, counts
):
    path = {"own": write(folder).path, "sample": DATA_ROOT / "sample"}.get(source, data / source)
    with Server(tmp_path, path, FULL_TEXT=False) as server:
        assert (
            check_every_record(server, Schemas(data), lambda url: server.get(url).content) == counts
        )


def test_the_schemas_would_refuse(data, site):
    for prefix in PREFIXES:
        spoilt = record(site, prefix, "held")
        etree.SubElement(spoilt, spoilt.tag)
        with pytest.raises(etree.DocumentInvalid):
            Schemas(data).validate(spoilt)
