"""The processor time of costly records at several sizes, each in a child with limits."""

import json
import os
import resource
import subprocess
import sys
from itertools import pairwise

from benchmarks.measuring import Result

_LIMITS = {resource.RLIMIT_CPU: 600, resource.RLIMIT_AS: 4 << 30}
# For each case: its name in the table, the actions that are added up, its sizes, and the target
# for ten times the size. Linear is 10, with a half more for noise.
_CASES = {
    "shared_file": ("An edit, where one file has {} claimants", ["edit"], (100, 1000, 10_000), 15),
    "passages": (
        "20 hits in PDFs of {} pages",
        ["every page", "page 10", "late page"],
        (30, 300, 3000),
        2,
    ),
    "long_formula": ("A formula of {} characters", None, (150_000, 1_500_000), 15),
    "deep_formula": ("A formula nested {} deep", None, (240, 2400), 15),
    "authors": ("A work of {} authors", None, (3000, 30_000, 300_000), 15),
    "shared_orcid": ("A search, where one iD has {} names", None, (1000, 10_000), 5),
}


def _limit():
    for kind, most in _LIMITS.items():
        resource.setrlimit(kind, (most, most))


def _measured(case, size, home):
    command = [
        sys.executable,
        "-m",
        "benchmarks.costly_records",
        case,
        size,
        home / f"{case}{size}",
    ]
    # Each further arena would reserve addresses that count against the limit.
    environment = os.environ | {"MALLOC_ARENA_MAX": "2"}
    child = subprocess.run(
        list(map(str, command)), env=environment, preexec_fn=_limit, capture_output=True, text=True
    )
    assert child.returncode == 0, f"{case} at {size} ended with {child.returncode}: {child.stderr}"
    return json.loads(child.stdout)


def costs(options):
    for case, (name, actions, sizes, target) in _CASES.items():
        runs = ((size, _measured(case, size, options.home)) for size in sizes)
        for (size, small), (larger, large) in pairwise(runs):
            before, after = small["seconds"], large["seconds"]
            counted = actions or list(after)
            figures = ", ".join(f"{a} {after[a]:.2f} s ({before[a]:.2f})" for a in counted)
            yield Result(
                f"{name.format(f'{larger:,}')}, against {size:,}",
                f"{figures}; peak {large['megabytes']:.0f} MB ({small['megabytes']:.0f})",
                sum(map(after.get, counted)) / sum(map(before.get, counted)),
                target,
                at_most=True,
            )
