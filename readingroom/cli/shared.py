"""What the commands share: `--config`, the kinds of path, and how an error is reported."""

from pathlib import Path
from typing import Any

import click

from readingroom.errors import InputError, Unavailable
from readingroom.settings import Settings, load_settings

FOLDER = click.Path(exists=True, file_okay=False, path_type=Path)
FILE = click.Path(exists=True, dir_okay=False, path_type=Path)


def _remember_config(context: click.Context, _: click.Parameter, path: Path | None) -> None:
    if path:
        context.meta["config"] = path


_ABOUT_CONFIG = "A TOML settings file. Default: READINGROOM_CONFIG."
config_option = click.option(
    "--config", type=FILE, callback=_remember_config, expose_value=False, help=_ABOUT_CONFIG
)


class Commands(click.Group):
    """Gives each command `--config` too, and reports an expected error with no traceback."""

    def add_command(self, cmd: click.Command, name: str | None = None) -> None:
        super().add_command(config_option(cmd), name)

    def invoke(self, ctx: click.Context) -> Any:
        try:
            return super().invoke(ctx)
        except BrokenPipeError:
            raise
        except (InputError, Unavailable, OSError) as error:
            raise click.ClickException(str(error)) from error


def command_settings(folder: Path | None = None) -> Settings:
    """The settings of the running command, with `--config` wherever that was given."""
    config = click.get_current_context().meta.get("config")
    return load_settings({"FOLDER": folder} if folder else {}, config)


def source_settings(folder: Path | None) -> Settings:
    """The settings of a command that reads works. It says so if they leave it only the sample."""
    settings = command_settings(folder)
    if not settings.folder and not settings.sparql_url:
        click.echo(
            "This reads the bundled sample. Name your folder, or set FOLDER or SPARQL_URL.",
            err=True,
        )
    return settings
