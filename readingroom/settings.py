"""Settings, from a TOML file and the environment. A wrong or unknown one stops start-up."""

import json
import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Annotated, Any, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    DirectoryPath,
    Field,
    FilePath,
    ValidationError,
    model_validator,
)

from readingroom import DATA_ROOT
from readingroom.common.disk import digest
from readingroom.common.networks import Network, read_networks
from readingroom.common.textfiles import describe_faults, naming_invisibles, read_toml
from readingroom.errors import InputError
from readingroom.translation.codes import LabelsByLanguage, language_code

PREFIX = "READINGROOM_"
_NOT_SETTINGS = {"CONFIG", "TEST_DATA"}
_STOMP_URL = r"^(none|stomp://(\S+@)?([\w.-]+|\[[\w:]+\])(:[1-6]?\d{1,4})?(/\S*)?)$"
_EMAIL = r"^[^@\s\x00-\x1f]+@[^@\s\x00-\x1f]+\.[^@\s\x00-\x1f]+$"
_PATHS = {"FOLDER", "PROFILE", "THEME_DIR", "STATE_DIR", "COVER_FONTS", "USAGE_DB"}


def _iri(value: str) -> str:
    if not re.fullmatch(r'[A-Za-z][\w+.-]*:[^\x00-\x1f\s<>"{}|\\^`]+', value):
        raise ValueError("must be an absolute IRI")
    return value


def _http_url(value: str) -> str:
    parts = urlsplit(value)
    if parts.scheme not in ("http", "https") or not parts.hostname or parts.port == 0:
        raise ValueError("must be an http:// or https:// URL")
    if "@" in parts.netloc:
        raise ValueError("must not hold a user or password; they have settings of their own")
    return _iri(value)


def _root_url(value: str) -> str:
    if "?" in value or "#" in value or not value.isascii():
        raise ValueError("must be ASCII, with no query or fragment")
    return _http_url(value).rstrip("/")


def _stomp_url(value: str) -> str:
    if not re.fullmatch(_STOMP_URL, value):
        raise ValueError("must be stomp://[user:password@]host[:port][/topic/name], or none")
    return value


def _path_list(value: Any) -> Any:
    return value.split(os.pathsep) if isinstance(value, str) else value


def _origin(value: str) -> str:
    if not re.fullmatch(r"https?://(\*\.)?[A-Za-z0-9-]+(\.[A-Za-z0-9-]+)*(:[0-9]{1,5})?/?", value):
        raise ValueError("must be an origin with no path, such as https://stats.example.edu")
    return value.rstrip("/")


def _word_list(value: Any) -> Any:
    return value.replace(",", " ").split() if isinstance(value, str) else value


def _language_list(value: Any) -> Any:
    codes = _word_list(value)
    if not isinstance(codes, list | tuple):
        return codes
    return list(dict.fromkeys(map(language_code, codes))) or ["en"]


def _network_list(value: Any) -> Any:
    entries = value if isinstance(value, list | tuple) else [value]
    words = _word_list(" ".join(map(str, entries)))
    return [network for word in words for network in read_networks(word)]


def _proxy_prefix(value: str) -> str:
    if not value.endswith("="):
        raise ValueError("must end in =, as https://proxy.example.edu/login?url= does")
    return value


def _usage_location(value: Any) -> Any:
    """A PostgreSQL URL as it is, or the whole path of a SQLite file."""
    if not isinstance(value, str | Path) or str(value).startswith(("postgresql://", "postgres://")):
        return value
    if "://" in str(value) or value == ":memory:":
        raise ValueError("must be the path of a file, or a postgresql:// URL")
    return str(Path(value).expanduser().absolute())


def _link_list(value: Any) -> Any:
    """The links in JSON, or in text such as `Deposit=https://… | Policies=/pages/policies/`."""
    if not isinstance(value, str):
        return value
    if value.lstrip().startswith(("[", "{")):
        try:
            return json.loads(value)
        except ValueError as error:
            raise ValueError(f"is not valid JSON: {error}") from None
    pairs = [each.split("=", 1) for each in re.split(r"[|\n]", value) if each.strip()]
    if any(len(pair) < 2 for pair in pairs):
        raise ValueError("each link must be written as label=url, with | between links")
    return [{"label": label, "url": url} for label, url in pairs]


def _link_url(value: str) -> str:
    if value.lower().startswith(("http://", "https://")):
        return _http_url(value)
    if not re.fullmatch(r"(mailto:.|/(?!/))[^\x00-\x20\\]*", value):
        raise ValueError(
            "must be an http://, https:// or mailto: URL, or a path that begins with one slash, "
            "and have no spaces"
        )
    return value


def _lower_case(value: Any) -> Any:
    return value.strip().lower() if isinstance(value, str) else value


def _without_controls(value: str) -> str:
    """The text with a space for each control character, which XML cannot hold."""
    return re.sub("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]", " ", value)


def _cache_home() -> Path:
    return Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "readingroom"


PlatformName = Literal["auto", "pcdm", "hyrax", "islandora"]
Iri = Annotated[str, AfterValidator(_iri)]
HttpUrl = Annotated[str, AfterValidator(_http_url)]
Origin = Annotated[str, AfterValidator(_origin)]
Text = Annotated[str, AfterValidator(_without_controls)]
RootUrl = Annotated[str, AfterValidator(_root_url)]
Word = Annotated[str, Field(pattern=r"\S")]
Networks = Annotated[tuple[Network, ...], BeforeValidator(_network_list)]


class NavLink(BaseModel):
    model_config = ConfigDict(extra="forbid", frozen=True, str_strip_whitespace=True)

    label: Annotated[str, Field(min_length=1)]
    url: Annotated[str, AfterValidator(_link_url)]
    labels: LabelsByLanguage = {}


class Settings(BaseModel):
    """The site's settings. docs/settings.md describes each one, and a test checks that it does."""

    model_config = ConfigDict(
        extra="forbid",
        frozen=True,
        alias_generator=str.upper,
        coerce_numbers_to_str=True,
        allow_inf_nan=False,
    )

    folder: DirectoryPath | None = None
    sparql_url: HttpUrl | None = None
    sparql_update_url: HttpUrl | None = None
    sparql_graph: Iri | None = None
    sparql_user: str | None = None
    sparql_password: str = Field("", repr=False)
    fedora_url: RootUrl | None = None
    fedora_user: str | None = None
    fedora_password: str = Field("", repr=False)
    base_iri: Iri | None = None
    platform: Annotated[PlatformName, BeforeValidator(_lower_case)] = "auto"
    islandora_published: str | None = None
    timeout_seconds: float = Field(5, gt=0)

    public_url: RootUrl | None = None
    proxy_strips_path: bool | None = None
    site_name: Text = "Reading Room"
    institution: Text = ""
    admin_email: str | None = Field(None, pattern=_EMAIL)
    profile: FilePath | None = None
    theme_dir: DirectoryPath | None = None
    languages: Annotated[tuple[str, ...], BeforeValidator(_language_list)] = ("en",)
    nav_links: Annotated[tuple[NavLink, ...], BeforeValidator(_link_list)] = ()
    related_works: int = Field(4, ge=0, le=20)
    csp_origins: Annotated[tuple[Origin, ...], BeforeValidator(_word_list)] = ()

    campus_networks: Networks = ()
    trusted_proxies: Networks = ()
    campus_proxy_url: Annotated[HttpUrl, AfterValidator(_proxy_prefix)] | None = None

    usage_db: Annotated[str, BeforeValidator(_usage_location)] | None = Field(None, repr=False)
    usage_robots: Annotated[tuple[Word, ...], BeforeValidator(_word_list)] = ()
    usage_daily_works: int = Field(200, ge=10, le=10_000)

    state_dir: Path = Field(default_factory=_cache_home)
    cache_seconds: int = Field(60, ge=0)
    cache_url: str | None = Field(None, pattern=r"^(rediss?|unix)://", repr=False)
    index_seconds: float = Field(60, gt=0)
    deletion_hold_hours: float = Field(24, ge=0)
    accel_redirect: str | None = Field(None, pattern=r"^/[\w/-]+/$")
    metrics: bool = False

    cover_pages: bool = False
    cover_fonts: Annotated[tuple[FilePath, ...], BeforeValidator(_path_list)] = ()
    full_text: bool = True
    ocr: bool = False
    pdf_cache_mb: int = Field(2048, gt=0)
    pdf_seconds: int = Field(30, gt=0)
    pdf_memory_mb: int = Field(1024, ge=256)

    stomp_url: Annotated[str, AfterValidator(_stomp_url)] | None = Field(None, repr=False)
    sync_seconds: float = Field(900, gt=0)
    sync_acl_seconds: float | None = Field(None, ge=0)
    sync_full_seconds: float = Field(86_400, ge=0)
    sync_workers: int = Field(8, ge=1, le=64)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.folder and self.state_dir.resolve().is_relative_to(self.folder.resolve()):
            raise ValueError("STATE_DIR: must not be inside the folder that is served")
        if self.usage_db and "://" not in self.usage_db:
            file = Path(self.usage_db).resolve()
            if file.is_relative_to(self.state_dir.resolve()):
                raise ValueError("USAGE_DB: must not be in STATE_DIR, which may be thrown away")
            if self.folder and file.is_relative_to(self.folder.resolve()):
                raise ValueError("USAGE_DB: must not be inside the folder that is served")
        for service in ("sparql", "fedora"):
            if getattr(self, f"{service}_password") and not getattr(self, f"{service}_user"):
                raise ValueError(f"{service.upper()}_USER: needed with a password")
        return self

    @property
    def served_folder(self) -> Path | None:
        """The folder to serve, which is the bundled sample if no source is set. None for an endpoint."""
        if self.folder:
            return self.folder.resolve()
        return None if self.sparql_url else DATA_ROOT / "sample"

    @property
    def holder(self) -> str:
        """The name of whoever runs the repository."""
        return self.institution or self.site_name

    @property
    def site_description(self) -> str:
        origin = f" from {self.institution}" if self.institution else ""
        return f"Research and scholarship{origin}"

    @property
    def site_url(self) -> str:
        """The address for links in a command's report: PUBLIC_URL, or where `serve` listens by default."""
        return self.public_url or "http://127.0.0.1:8000"

    @property
    def source_key(self) -> str:
        source = self.served_folder or (self.sparql_url, self.sparql_graph, self.fedora_url)
        return digest(str(source), self.base_iri)

    @property
    def source_state(self) -> Path:
        """The directory in STATE_DIR for this source, and for the settings that shape what is derived."""
        profile = str(self.profile and self.profile.resolve())
        variant = profile, self.institution, self.cover_pages, self.full_text
        marks = [self.islandora_published] if self.islandora_published else []
        marks += [self.platform] if self.platform != "auto" else []
        marks += ["ocr"] if self.ocr else []
        return self.state_dir.resolve() / digest(self.source_key, variant, *marks)

    @property
    def last_good_profile(self) -> Path:
        """Where a running site keeps its profile, in case a faulty one is saved."""
        return self.source_state / "last-good-profile.json"

    @property
    def source_seconds(self) -> float:
        """How long stored ACLs are kept. Pages get the rest of CACHE_SECONDS."""
        return self.cache_seconds / 10

    def require(self, name: str, purpose: str) -> str:
        value: str | None = getattr(self, name.lower())
        if not value:
            raise InputError(f"{name} must be set {purpose}")
        return value


def load_settings(
    overrides: Mapping[str, Any] | None = None, config: Path | None = None
) -> Settings:
    """The settings from the file, the environment and `overrides`. The later source wins."""
    environment = {k.removeprefix(PREFIX): v for k, v in os.environ.items() if k.startswith(PREFIX)}
    if config is None and environment.get("CONFIG"):
        config = Path(environment["CONFIG"])
    with naming_invisibles(config):
        values = _from_file(config) if config else {}
        values |= {name: value for name, value in environment.items() if name not in _NOT_SETTINGS}
        return _validated(values | dict(overrides or {}))


def _validated(values: Mapping[str, Any]) -> Settings:
    known = {name.upper() for name in Settings.model_fields}
    # An empty value means the default, but an unknown name is still an error.
    given = {k: v for k, v in values.items() if v not in ("", None) or k not in known}
    try:
        return Settings.model_validate(given)
    except ValidationError as error:
        raise InputError(f"Wrong settings. {describe_faults(error)}") from None


def _from_file(path: Path) -> dict[str, Any]:
    def beside_file(value: Any) -> Any:
        if isinstance(value, list):
            return [beside_file(each) for each in value]
        is_path = value and isinstance(value, str) and "://" not in value
        return path.parent / Path(value).expanduser() if is_path else value

    values = {name.upper(): value for name, value in read_toml(path).items()}
    return {name: beside_file(value) if name in _PATHS else value for name, value in values.items()}
