"""Runs the machine of edits and failures with new seeds, for `make soak`."""

import argparse
import itertools
import logging
import secrets
import tempfile
import time
from pathlib import Path

from tests.failures import machine
from tests.support.oxigraph import Oxigraph

# Sync has the most ways to fail.
KINDS = ("sync", "folder", "sync", "store")


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--minutes", type=float, default=15)
    parser.add_argument("--again", nargs=2, metavar=("KIND", "SEED"), help="Repeat one run.")
    options = parser.parse_args()
    logging.disable(logging.NOTSET if options.again else logging.ERROR)
    new = ((kind, secrets.randbelow(10**9)) for kind in itertools.cycle(KINDS))
    deadline = time.monotonic() + options.minutes * 60
    with tempfile.TemporaryDirectory() as home, Oxigraph(Path(home)) as store:
        for kind, seed in [options.again] if options.again else new:
            print(kind, seed, flush=True)
            machine.run(kind, store, int(seed), examples=6, steps=40)
            if time.monotonic() > deadline:
                break
    print("No fault was found.")


if __name__ == "__main__":
    main()
