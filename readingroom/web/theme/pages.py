"""A theme's own pages, read at start-up, and what is wrong with them."""

import re
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import NamedTuple
from unicodedata import normalize
from urllib.parse import parse_qsl, quote, unquote

from readingroom.errors import InputError
from readingroom.former.digital_commons import file_address
from readingroom.translation.codes import file_codes
from readingroom.translation.language import SiteLanguage
from readingroom.values.addresses import address_key
from readingroom.web.theme.page_files import PageFile, read_page_file

_FILE_NAME = re.compile(r"(\w[\w-]*)(?:\.([\w-]+))?\.md", re.IGNORECASE)


class PageInLanguage(NamedTuple):
    """A page as one reader gets it."""

    path: str
    language: SiteLanguage  # that it is written in
    title: str
    title_id: str
    html: str


class ThemePage(NamedTuple):
    name: str
    files: Mapping[str, PageFile]  # by language in lower case. The plain file is first, under ""

    @property
    def path(self) -> str:
        return f"/pages/{quote(self.name)}/"

    @property
    def collections(self) -> dict[str, str]:
        return next(iter(self.files.values())).collections

    def language_claiming(self, key: str, languages: Iterable[SiteLanguage]) -> SiteLanguage | None:
        """The language of the translation that has this former address, unless the plain file has."""
        code = next(
            code for code, file in self.files.items() if key in map(_key_of, file.former_addresses)
        )
        return next((each for each in languages if code in file_codes(each.code)), None)

    def text_for(self, reader: SiteLanguage, languages: Iterable[SiteLanguage]) -> PageInLanguage:
        """The page from the most fitting file. The plain one is in the first of `languages`."""
        code = next(each for each in (*file_codes(reader.code), *self.files) if each in self.files)
        candidates = (reader, *languages) if code else languages
        language = next(each for each in candidates if code in ("", *file_codes(each.code)))
        text = self.files[code].text
        return PageInLanguage(
            self.path, language, text.title or self.name, text.title_id, text.html
        )


@dataclass
class ThemePages:
    by_name: dict[str, ThemePage] = field(default_factory=dict)
    claims: dict[str, list[ThemePage]] = field(default_factory=dict)  # by `claim_key`
    notes: list[str] = field(default_factory=list)


def claim_key(path: str, arguments: Sequence[tuple[str, str]]) -> str:
    """One key for all the forms and spellings of an address."""
    path, arguments = normalize("NFC", path), [(k, normalize("NFC", v)) for k, v in arguments]
    file = file_address(path, arguments)
    return file.keys()[0] if file else address_key(path, arguments)


def load_pages(theme: Path | None, languages: Sequence[str]) -> ThemePages:
    pages = ThemePages()
    if not theme or not (theme / "pages").is_dir():
        return pages
    codes = ["", *(each for code in languages for each in file_codes(code))]
    try:
        named = _by_name(sorted((theme / "pages").iterdir()), codes, pages.notes)
    except OSError as error:
        return ThemePages(notes=[f"{theme / 'pages'}: {error.strerror}. No page is shown."])
    for name, by_code in sorted(named.items()):
        if files := _read({c: by_code[c] for c in codes if c in by_code}, pages.notes):
            pages.by_name[name] = page = ThemePage(name, files)
            for file in files.values():
                for address, place in file.former_addresses.items():
                    if fault := _claim(address, page, pages.claims):
                        pages.notes.append(f"{place}: “{address}” {fault}")
    return pages


def _by_name(
    paths: Iterable[Path], codes: list[str], notes: list[str]
) -> dict[str, dict[str, Path]]:
    named: dict[str, dict[str, Path]] = {}
    # Editors and macOS leave files that begin with a dot, or end with a tilde.
    for path in (each for each in paths if each.name[0] != "." and each.name[-1] != "~"):
        found = _FILE_NAME.fullmatch(normalize("NFC", path.name))
        if not found:
            notes.append(
                f"{path} is not used. A page has a name such as editorial-board.md or "
                "policies.fr.md, of letters, digits, - and _. Images belong in static/."
            )
        elif (code := (found[2] or "").lower().replace("_", "-")) not in codes:
            notes.append(f"{path} is not used, since LANGUAGES does not have {found[2]}.")
        elif (other := named.setdefault(found[1], {}).setdefault(code, path)) != path:
            notes.append(f"{path} is not used, since {other.name} is the same page.")
    return named


def _read(paths: dict[str, Path], notes: list[str]) -> dict[str, PageFile]:
    """A page's usable files. The first says who may see it, so without that there are none."""
    files: dict[str, PageFile] = {}
    for code, path in paths.items():
        try:
            file = read_page_file(path)
            first = next(iter(files.values()), file)
            if file.collections and file.collections.keys() != first.collections.keys():
                place = min(file.collections.values())
                raise InputError(f"{place}: collection must be the same as in {first.path.name}.")
        except (InputError, OSError, RecursionError) as error:
            fault = str(error) if isinstance(error, InputError) else f"{path}: {error}"
            notes.append(f"{fault.rstrip('.')}. The {'file' if files else 'page'} is left out.")
            if not files:
                break
        else:
            files[code] = file
            notes += [
                f"{path}, line {line}: browsers may not show the image “{source}”. Put it in the "
                "theme's static/, and give its path as /static/<name>."
                for line, source in file.text.foreign_images
            ]
    return files


def _claim(address: str, page: ThemePage, claims: dict[str, list[ThemePage]]) -> str | None:
    """Adds the page's claim to `claims`, and returns what is wrong with it, if anything is."""
    if not (key := _key_of(address)):
        return "is not used. Write a whole URL with a path, or a path that begins with a slash."
    if address.partition("#")[0].partition("?")[2] and "?" not in key:
        return "is not used, since only Digital Commons' queries can be matched."
    if page not in (claimants := claims.setdefault(key, [])):
        claimants.append(page)
    if claimants[0] is not page:
        return f"is claimed by the page {claimants[0].name} too, which comes first."
    return None


def _key_of(address: str) -> str | None:
    found = re.fullmatch(r"(?i)(?:https?://[^/?#]+)?(/[^?#]*)(?:\?([^#]*))?(?:#.*)?", address)
    return claim_key(unquote(found[1]), parse_qsl(found[2])) if found else None
