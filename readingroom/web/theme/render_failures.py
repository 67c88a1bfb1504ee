"""Saying where a template failed as it was rendered."""

from pathlib import Path
from traceback import extract_tb

from readingroom import DATA_ROOT


def failure_note(error: BaseException, theme_dir: Path) -> str | None:
    """The error, with the last line that ran of the theme's templates, or else of ours.

    None if no template was running.
    """
    # Jinja puts each template's file and line in the traceback.
    frames = extract_tb(error.__traceback__)[::-1]
    for folder in (theme_dir / "templates", DATA_ROOT / "templates"):
        for each in frames:
            if Path(each.filename).is_relative_to(folder):
                text = str(error).rstrip(".")
                return f"{each.filename}, line {each.lineno}: {type(error).__name__}: {text}."
    return None
