import subprocess
import sys

from readingroom import DATA_ROOT
from tests.support.process import free_port


def test_a_port_that_one_worker_has_reserved_goes_to_no_other():
    ours = {free_port() for _ in range(20)}
    script = "from tests.support.process import free_port as f; print(*(f() for _ in range(200)))"
    printed = subprocess.check_output([sys.executable, "-c", script], cwd=DATA_ROOT, timeout=60)
    theirs = set(map(int, printed.split()))
    assert (len(ours), len(theirs), ours & theirs) == (20, 200, set())
