import pytest

from readingroom.errors import InputError
from tests.support.reading import details, facets, html, tags

BEES = "http://id.worldcat.org/fast/829908"
LIST = f"""
- No
- C
- C++
- label: Bées
  iri: {BEES}
  variants: [Honey bee, 1984]
"""


@pytest.fixture
def profile(tmp_path):
    (tmp_path / "site").mkdir()
    (tmp_path / "site/profile.yaml").write_text("fields: {subject: {vocabulary: subjects.yaml}}")
    (tmp_path / "site/subjects.yaml").write_text(LIST, "utf-8")
    return tmp_path / "site/profile.yaml"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
def test_labels_for_iris_and_spellings_for_variants(folder, serve_either, profile, encoding):
    profile.with_name("subjects.yaml").write_text(LIST, encoding, newline="\r\n")
    folder.work("a", f'dcterms:subject <{BEES}>, "c++", "Wasps"')
    folder.work("b", 'dcterms:subject "HONEY  BEE.", "1984", "no"')
    site = serve_either(PROFILE=profile).index()
    assert tags(site.get("/works/a/"))["citation_keywords"] == ["Bées; C++; Wasps"]
    assert facets(site.get("/search"))["Subject"] == {"Bées": 2, "C++": 1, "No": 1, "Wasps": 1}
    assert f"<{BEES}>" in site.get("/works/b.nt").text


def test_a_changed_list_reaches_the_index(folder, serve, profile):
    folder.work("a", 'dcterms:subject "Wasps"')
    serve(PROFILE=profile).index()
    profile.with_name("subjects.yaml").write_text("- {label: Vespidae, variants: Wasps}")
    assert facets(serve(PROFILE=profile).index().get("/search"))["Subject"] == {"Vespidae": 1}


def test_hyraxs_authority_files_are_read_too(folder, serve, profile):
    listed = f"terms:\n  - id: {BEES}\n    term: Bees\n    active: true"
    profile.with_name("subjects.yaml").write_text(listed)
    folder.work("a", f'dcterms:subject "{BEES}"')
    assert details(serve(PROFILE=profile).get("/works/a/"))["Subject"] == ["Bees"]


def test_the_audit_warns_of_a_value_that_is_not_on_the_list(folder, command, profile):
    folder.work("a", f'dcterms:subject <{BEES}>, "Honey bee", "Wasps"', kind="Other")
    lines = command("audit", folder.path, "--format", "csv", PROFILE=profile).stdout.splitlines()
    [line] = [each for each in lines if "not-in-vocabulary" in each]
    assert "warning" in line and "“Wasps” is not in subjects.yaml" in line


@pytest.mark.parametrize(
    ("text", "named"),
    [
        (None, "subjects.yaml: No such file"),
        ("", "a vocabulary is a list"),
        ("- [", "line"),
        ("- A\n- {label: B, variant: b}", "term 2: variant: unknown name"),
        ("- {label: A, variants: [x]}\n- {label: B, variants: [X]}", "both “A” and “B”"),
    ],
)
def test_a_wrong_list_stops_start_up(serve, profile, text, named):
    path = profile.with_name("subjects.yaml")
    path.unlink() if text is None else path.write_text(text)
    with pytest.raises(InputError, match=named):
        serve(PROFILE=profile)


def test_a_list_of_types_decides_the_type(folder, serve_either, profile):
    profile.write_text("fields: {type: {vocabulary: subjects.yaml}}")
    profile.with_name("subjects.yaml").write_text("- {label: Thesis, variants: [Diss]}")
    folder.work("a", kind="Diss")
    assert (
        html(serve_either(PROFILE=profile).get("/works/a/")).find_class("kicker")[0].text
        == "Thesis"
    )
