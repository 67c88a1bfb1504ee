"""The manual against the code."""

import re

import pytest

from readingroom import DATA_ROOT
from readingroom.admin.audit.findings import CHECKS
from readingroom.cli.main import main
from readingroom.model.profile import load_profile
from readingroom.settings import Settings, load_settings

PAGES = [DATA_ROOT / "README.md", *sorted((DATA_ROOT / "docs").glob("*.md"))]


def rows(page):
    lines = (DATA_ROOT / page).read_text().splitlines()
    return [
        [cell.strip() for cell in re.split(r"(?<!\\)\|", line)[1:-1]]
        for line in lines
        if line.startswith("| `")
    ]


def test_every_setting_is_documented_with_its_default():
    def shown(field):
        default = None if field.default_factory else field.default
        default = " ".join(default) if isinstance(default, tuple) else default
        return "" if default in (None, "") else str(default).lower()

    documented = {
        name.strip("`"): default.strip("`").lower() for name, default, _ in rows("docs/settings.md")
    }
    assert documented == {
        name.upper(): shown(field) for name, field in Settings.model_fields.items()
    }


def test_every_check_is_documented_with_its_severity():
    documented = {
        name.strip("`"): how
        for name, how, _ in rows("docs/audit.md")
        if how in ("error", "warning")
    }
    assert documented == {name: severity for name, (severity, _) in CHECKS.items()}


def test_every_command_and_flag_is_in_the_readme():
    usage = {re.match(r"`([a-z ]+)", row[0])[1].strip(): row[0] for row in rows("README.md")}
    commands = dict(main.commands)
    commands |= {f"usage {name}": each for name, each in commands.pop("usage").commands.items()}
    assert usage.keys() == commands.keys()
    for name, command in commands.items():
        flags = {flag for each in command.params for flag in each.opts if flag.startswith("--")}
        assert set(re.findall(r"--[\w-]+", usage[name])) == flags - {"--config"}


def test_the_examples_load(tmp_path):
    assert load_settings(config=DATA_ROOT / "config/settings.example.toml").fedora_user
    [example] = re.findall(
        r"```yaml\n(.*?)```", (DATA_ROOT / "docs/data-model.md").read_text(), re.DOTALL
    )
    (tmp_path / "profile.yaml").write_text(example)
    assert "campus" in load_profile(tmp_path / "profile.yaml").types["Patent"].fields


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r"\]\((?!http)([^)#]*)#?([^)]*)\)", page.read_text()):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"(?m)^#+ (.*)", target.read_text())
            assert anchor in [
                re.sub(r"[^\w -]", "", each.lower()).replace(" ", "-") for each in headings
            ]
