"""What a run is asked to do."""

import argparse
from pathlib import Path


def parse(groups):
    parser = argparse.ArgumentParser("python -m benchmarks", description="See docs/performance.md.")
    add = parser.add_argument
    add("groups", nargs="*", help=f"Any of: {', '.join(groups)}. Default: all but million.")
    add("--keep", type=Path, help="A directory that keeps stores and indexes for later runs.")
    add(
        "--rebuild",
        action="append",
        default=[],
        choices=("ours", "release"),
        help="Build and time these kept indexes again. It may be given twice.",
    )
    add("--works", type=int, default=100_000, help="The store's size. Default: 100000.")
    add("--million", type=int, default=1_000_000, help="The size for the group of that name.")
    add("--seconds", type=int, default=5, help="The length of a run of wrk. Default: 5.")
    add("--rounds", type=int, default=3, help="Runs after the one to warm up. Default: 3.")
    options = parser.parse_args()
    if unknown := set(options.groups) - set(groups):
        parser.error(f"no such group: {', '.join(unknown)}. There are: {', '.join(groups)}")
    if min(options.works, options.million) < 500 or min(options.seconds, options.rounds) < 1:
        parser.error("a store needs 500 works or more, and a run at least one second and one round")
    return options
