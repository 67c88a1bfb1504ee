"""Running a `readingroom` command to its end."""

import gc
import multiprocessing
import os
import subprocess
import sys
import tempfile
from pathlib import Path

COMMAND = [sys.executable, "-m", "readingroom"]
# The deadline guards against a hang, not slowness.
_SECONDS = 300
_forks = multiprocessing.get_context("forkserver")
_forks.set_forkserver_preload(
    [
        *("pytest", "readingroom.search.indexer", "readingroom.admin.explain"),
        *(f"readingroom.cli.{name}" for name in ("main", "load", "migration", "sync")),
        *(f"readingroom.admin.{name}" for name in ("audit.run", "audit.formats", "check.run")),
    ]
)


def environment(settings):
    return {f"READINGROOM_{name}": str(value) for name, value in settings.items()}


def inherited_environment():
    return {k: v for k, v in os.environ.items() if not k.startswith("READINGROOM_")}


def run_afresh(*arguments, **settings):
    """The result from a new interpreter, for a test of how the command starts or ends."""
    return subprocess.run(
        [*COMMAND, *map(str, arguments)],
        env=inherited_environment() | environment(settings),
        capture_output=True,
        text=True,
        timeout=_SECONDS,
    )


def run(*arguments, **settings):
    """The result from a process of its own, forked from one that has imported the commands.

    That saves most of a second. It shares no lock, log handler or patch with the test.
    """
    arguments = [str(each) for each in arguments]
    variables = inherited_environment() | environment(settings)
    with tempfile.TemporaryDirectory() as home:
        outputs = Path(home, "stdout"), Path(home, "stderr")
        child = _forks.Process(target=_main, args=(arguments, variables, outputs))
        child.start()
        try:
            child.join(_SECONDS)
            if child.exitcode is None:
                raise subprocess.TimeoutExpired(arguments, _SECONDS)
        finally:
            child.kill()
            child.join()
        texts = [path.read_text(encoding="utf-8") for path in outputs]
        return subprocess.CompletedProcess(arguments, child.exitcode, *texts)


def _main(arguments, variables, outputs):
    gc.freeze()  # The collector would touch, and so copy, every page of the parent.
    for descriptor, path in enumerate(outputs, 1):
        with path.open("wb") as file:
            os.dup2(file.fileno(), descriptor)
    os.environ.clear()
    os.environ.update(variables)
    # `migrate` would start a new interpreter for each core. `run_afresh` still does.
    forked = multiprocessing.get_context("fork")
    multiprocessing.get_context = lambda _=None: forked

    from readingroom.cli.main import main

    main(arguments, prog_name="readingroom")
