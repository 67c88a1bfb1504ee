"""The first release, installed from git beside this version. The two share their libraries."""

import subprocess
import sys

from tests.support.release import COMMIT, Release


def release_environment(run):
    """With it, `python -m readingroom` is the release."""
    target, source = run.keep / f"release-{COMMIT}", run.home / "release-source"
    if not target.exists():
        Release(source)
        pip = [sys.executable, "-m", "pip", "install", "--quiet", "--no-deps"]
        subprocess.run([*pip, "--target", target, source], check=True, timeout=900)
    return {"PYTHONPATH": str(target)}
