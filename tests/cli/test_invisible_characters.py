"""A character that cannot be seen is named, with its line, in every file that people type."""

from pathlib import Path

import pytest

from readingroom.admin.migrate.rules import load_rules
from readingroom.admin.verify.address_lists import read_addresses
from readingroom.errors import InputError
from readingroom.model.profile import load_profile
from readingroom.settings import load_settings

NAMES = {
    "\u00a0": r"no-break space \(U\+00A0\)",
    "\u200b": r"zero width space \(U\+200B\)",
    "\u3000": r"ideographic space \(U\+3000\)",
    "\ufeff": r"zero width no-break space \(U\+FEFF\)",
}


def read_settings(path):
    return load_settings(config=path)


def read_vocabulary(path):
    profile = path.with_name("profile.yaml")
    profile.write_text(f"fields: {{subject: {{vocabulary: {path.name}}}}}")
    return load_profile(profile)


def test_the_command_names_a_no_break_space_in_the_settings(command):
    config = Path(__file__).with_name("cases") / "nbsp-in-settings" / "site.toml"
    said = command("check", status=1, CONFIG=config).stderr
    assert "line 1, column 12, has the no-break space (U+00A0)" in said


@pytest.mark.parametrize("character", NAMES)
@pytest.mark.parametrize(
    ("read", "text"),
    [
        (read_settings, 'SITE_NAME = "A"\r\n~INSTITUTION = "B"'),
        (read_settings, 'SITE_NAME = "A"\nPLATFORM = "pc~dm"'),
        (load_profile, "access:\n  ~hidden: [{class: bibo:Note}]"),
        (load_profile, "access:\n  hidden: [{class: bibo:Note~}]"),
        (load_profile, "fields:\n  title: {label:~Name}"),
        (read_vocabulary, "- Biology\n-~Botany"),
        (lambda path: load_rules(path, load_profile()), '[fields]\nnote =~"notes"'),
    ],
)
def test_an_error_names_the_character(tmp_path, read, text, character):
    path = tmp_path / "typed"
    path.write_bytes(text.replace("~", character).encode("utf-16"))
    with pytest.raises(
        InputError, match=rf"typed: .*line 2, column \d+, has the {NAMES[character]}"
    ):
        read(path)


@pytest.mark.parametrize("character", ["\u00a0", "\u200b"])
def test_an_error_in_turtle_names_the_character(folder, serve, character):
    folder.turtle("# padding\n" * 30_000)
    folder.work("w", f'readingroom:formerAddress {character}"/old"')
    with pytest.raises(InputError, match=rf"line 30003, column \d+, has the {NAMES[character]}"):
        serve()


def test_a_line_that_is_no_address_names_the_character(tmp_path):
    (path := tmp_path / "urls.txt").write_text("/a/1\n\u200b/a/2\n")
    assert "line 2, column 1, has the zero width space" in list(read_addresses(path))[1].reason


def test_a_stray_one_is_logged_where_it_makes_no_error_but_never_quoted(tmp_path, caplog):
    (path := tmp_path / "site.toml").write_text('SPARQL_USER="a"\nSPARQL_PASSWORD="secret\u200b"')
    read_settings(path)
    assert "line 2, column 24, has the zero width space" in caplog.text
    assert "secret" not in caplog.text


def test_prose_and_comments_may_have_them(tmp_path, caplog):
    name, institution = "Dépôt\u00a0: St.\u00a0Anne", "کتاب\u200cخانه"
    text = f'\ufeff#\u00a0A comment\nSITE_NAME = "{name}"\nINSTITUTION = "{institution}"'
    (path := tmp_path / "site.toml").write_text(text)
    settings = read_settings(path)
    assert (settings.site_name, settings.institution, caplog.text) == (name, institution, "")
