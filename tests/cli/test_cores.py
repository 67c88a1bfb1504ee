"""Workers and PDF jobs are as many as the cores that the process may use, not as the host's."""

import os

import pytest
from click.testing import CliRunner

from readingroom.cli.main import main
from readingroom.common.cores import usable_cores
from readingroom.web import server

V1, V2 = "cgroup cgroup rw,cpu,cpuacct", "cgroup2 cgroup2 rw"


def version_1(quota, below=""):
    return {f"{below}cpu.cfs_quota_us": quota, f"{below}cpu.cfs_period_us": 100_000}


@pytest.mark.parametrize(
    ("groups", "root", "kind", "files", "cores"),
    [
        ("0::/", "/", V2, {"cpu.max": "150000 100000"}, 2),
        ("0::/", "/", V2, {"cpu.max": "5000 100000"}, 1),
        ("0::/", "/", V2, {"cpu.max": "max 100000"}, 8),
        ("0::/", "/", V2, {"cpu.max": "6400000 100000"}, 8),
        ("0::/a/b", "/", V2, {"a/cpu.max": "300000 100000", "a/b/cpu.max": "max 100000"}, 3),
        ("4:cpuset:/x\n3:cpu,cpuacct:/a\n0::/", "/", V1, version_1(400_000, "a/"), 4),
        ("3:cpu,cpuacct:/docker/1", "/docker/1", V1, version_1(200_000), 2),
        ("3:cpu,cpuacct:/", "/", V1, version_1(-1), 8),
        ("nonsense", "/", V2, {}, 8),
    ],
)
def test_a_quota(folder, monkeypatch, groups, root, kind, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(8), raising=False)
    folder.write("cgroup", groups + "\n")
    folder.write("mountinfo", f"36 27 0:32 {root} {folder.path}/sys rw shared:9 - {kind}\n")
    for name, value in files.items():
        folder.write(f"sys/{name}", f"{value}\n")
    assert usable_cores(folder.path) == cores


@pytest.mark.skipif(not hasattr(os, "sched_setaffinity"), reason="the system has no affinity")
def test_a_server_that_is_pinned_to_one_core_has_one_worker(monkeypatch, tmp_path):
    workers, allowed = [], os.sched_getaffinity(0)
    monkeypatch.setattr(os, "cpu_count", lambda: 64)
    monkeypatch.setattr(server, "serve", lambda *arguments: workers.append(arguments[-1]))
    monkeypatch.setattr("readingroom.cli.main.log_to_stderr", lambda: None)
    os.sched_setaffinity(0, [min(allowed)])
    try:
        CliRunner().invoke(main, ["serve"], env={"READINGROOM_STATE_DIR": str(tmp_path)})
    finally:
        os.sched_setaffinity(0, allowed)
    assert workers == [1]
