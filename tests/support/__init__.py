"""What several tests and the benchmarks share."""

import os
import subprocess
import sys
import time
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
posix_only = pytest.mark.skipif(sys.platform == "win32", reason="needs POSIX terminals or signals")


def missing(reason):
    """Skips a test whose outside part is absent. CI installs them all, so there it fails."""
    if os.environ.get("PUMPBENCH_REQUIRE_ALL"):
        pytest.fail(reason)
    pytest.skip(reason, allow_module_level=True)


def spawn(*arguments, **options):
    """Starts the command in a process of its own."""
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    command = [sys.executable, "-m", "app", *map(str, arguments)]
    return subprocess.Popen(command, **{"cwd": ROOT, "encoding": "utf-8", **pipes, **options})


def wait_for(condition, seconds=90):
    """The deadline only keeps a broken test from hanging."""
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert time.monotonic() < deadline, "the condition never came true"
        time.sleep(0.01)
    return found
