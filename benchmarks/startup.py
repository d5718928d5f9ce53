"""Whole commands, each in a new process."""

import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

from app.files.stages import EXAMPLE_STAGE, EXAMPLES
from benchmarks import medians

PUMPBENCH = Path(sys.executable).with_name("pumpbench")


def command(*arguments):
    return partial(subprocess.run, arguments, capture_output=True, check=True)


def main():
    evaluate = (
        PUMPBENCH,
        "evaluate",
        EXAMPLES / "good.csv",
        "--type",
        EXAMPLE_STAGE,
        "--stages",
        "120",
    )
    actions = {
        "importing numpy and scipy.interpolate": command(
            sys.executable, "-c", "import numpy, scipy.interpolate"
        ),
        "evaluate": command(*evaluate),
        "evaluate, in Russian": command(*evaluate, "--lang", "ru"),
        "--help": command(PUMPBENCH, "--help"),
        "--help, in Russian": command(PUMPBENCH, "--help", "--lang", "ru"),
    }
    times = medians(list(actions.values()), 11)
    for name, own in zip(actions, times, strict=True):
        print(f"{name}: {own:.2f} s, {own / times[0]:.2f} of the first")
    with tempfile.TemporaryDirectory() as folder:
        [demo] = medians(
            [command(PUMPBENCH, "demo", "--headless", "--db", Path(folder, "runs.sqlite"))], 3
        )
    print(f"demo --headless: {demo:.1f} s")


if __name__ == "__main__":
    main()
