"""Collecting the site's phrases. Run as a module, it brings the files in locales/ up to date."""

import io

from babel.messages.catalog import Catalog
from babel.messages.extract import extract_from_file
from babel.messages.pofile import read_po, write_po

from readingroom import DATA_ROOT
from readingroom.model.profile import load_profile
from readingroom.translation.loading import BUNDLED, EVERY_PHRASE
from readingroom.web.views.script_phrases import SCRIPTS

HEADER = """\
# The phrases of Reading Room's pages. See docs/languages.md.
# Keep each %(name)s as it is, and keep [square brackets] round the words of a link.
# Write %% for a per cent sign. HTML is shown as text."""
_KEYWORDS = {"_": None, "N_": None, "gettext": None, "ngettext": (1, 2), "pgettext": ((1, "c"), 2)}
_JINJA = {"newstyle_gettext": "true", "silent": "false"}
# The audit is for the administrator.
TEMPLATES = sorted(
    set((DATA_ROOT / "templates").glob("*.html")) - {DATA_ROOT / "templates/audit.html"}
)


def _sources():
    yield from (("jinja2", path) for path in TEMPLATES)
    yield from (("javascript", DATA_ROOT / "static" / name) for name in SCRIPTS)
    for top in ("blueprints", "readingroom"):
        for path in sorted((DATA_ROOT / top).rglob("*.py")):
            if "gettext" in (text := path.read_text()) or "N_(" in text:
                yield "python", path


def _from_profile():
    profile = load_profile()
    yield from ((field.label, "The label of a field") for field in profile.fields.values())
    yield from ((name, "A type of work") for name in profile.types)
    for term in profile.fields["version"].vocabulary.terms:
        yield term.label, "The version of a work"


def collected():
    catalog = Catalog(project="Reading Room", header_comment=HEADER, fuzzy=False, charset="utf-8")
    for method, path in _sources():
        found = extract_from_file(
            method, path, _KEYWORDS, options=_JINJA if method == "jinja2" else {}
        )
        for _, phrase, _, context in found:
            # A call that is given a variable has no phrase of its own.
            if phrase and all(phrase):
                catalog.add(
                    phrase, locations=[(str(path.relative_to(DATA_ROOT)), None)], context=context
                )
    for phrase, what in _from_profile():
        catalog.add(phrase, locations=[("config/profile.yaml", None)], auto_comments=[what])
    return catalog


def _write(path, catalog, **options):
    write_po(out := io.BytesIO(), catalog, width=0, ignore_obsolete=True, **options)
    # Babel's header has dates, and stand-ins for people's names.
    kept = (b'"Project-Id', b'"Language: ', b'"Plural-Forms', b'"MIME', b'"Content-')
    header, _, rest = out.getvalue().partition(b"\n\n")
    lines = [
        line for line in header.split(b"\n") if not line.startswith(b'"') or line.startswith(kept)
    ]
    path.write_bytes(b"\n".join(lines).replace(b" VERSION", b"") + b"\n\n" + rest.rstrip() + b"\n")


if __name__ == "__main__":
    _write(EVERY_PHRASE, template := collected())
    for path in BUNDLED.glob("*.po"):
        with path.open("rb") as file:
            translated = read_po(file)
        translated.update(template, no_fuzzy_matching=True)
        _write(path, translated, no_location=True)
