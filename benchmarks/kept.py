"""Loaded stores, which are slow to make and so can be kept between runs.

`python -m benchmarks.kept DIRECTORY WORKS` loads one ahead of a run.
"""

import shutil
import subprocess
import sys
from pathlib import Path

from benchmarks import synced
from tests.support.oxigraph import Oxigraph


def load_oxigraph(home, pieces):
    """Piped in, since the Turtle of a million works would fill gigabytes."""
    unfinished = home / "loading"
    shutil.rmtree(unfinished, ignore_errors=True)
    unfinished.mkdir(parents=True)
    options = ["--format", "ttl", "--lenient", "--non-atomic", "--location", unfinished]
    with subprocess.Popen([Oxigraph.program, "load", *options], stdin=subprocess.PIPE) as loader:
        loader.stdin.writelines(piece.encode() for piece in pieces)
    assert loader.returncode == 0
    subprocess.run([Oxigraph.program, "optimize", "--location", unfinished], check=True)
    unfinished.rename(home / "data")


def loaded(directory, works):
    """The directory of an Oxigraph store that has so many works."""
    home = directory / f"works-{works}"
    if not (home / "data").exists():
        load_oxigraph(home, synced.stored(synced.resources(works)))
    return home


if __name__ == "__main__":
    print(loaded(Path(sys.argv[1]), int(sys.argv[2])))
