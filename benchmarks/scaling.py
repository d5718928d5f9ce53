"""Time and memory of each reader on ten times the input."""

import json
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

from app.files.catalogues import read_catalogue
from benchmarks import medians
from tests.app.files.test_catalogues import UNIFLOC
from tests.app.files.test_hostile_files import evaluate
from tests.app.files.test_tables import ENGLISH, ROWS, as_text
from tests.support.workbooks import save_workbook


def readings(path, count):
    rows = [
        ENGLISH,
        *([cell * (1 + 1e-7 * n) for cell in ROWS[n % len(ROWS)]] for n in range(count)),
    ]
    path.write_text(as_text(rows)) if path.suffix == ".csv" else save_workbook(path, {"1": rows})
    return partial(evaluate, path)


def catalogue(path, count):
    path.write_text(json.dumps({n: UNIFLOC | {"name": n} for n in range(count // 20)}))
    return lambda: list(read_catalogue(path))


def peak(action):
    tracemalloc.start()
    action()
    size = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return size


def main():
    cases = {"csv": readings, "xlsx": readings, "xls": readings, "ods": readings, "json": catalogue}
    with tempfile.TemporaryDirectory() as folder:
        for suffix, make in cases.items():
            actions = [make(Path(folder, f"{count}.{suffix}"), count) for count in (2000, 20_000)]
            small, large = medians(actions, 3)
            memory = peak(actions[1]) / peak(actions[0])
            print(f"{suffix}: {large:.2f} s, ×{large / small:.1f}; memory ×{memory:.1f}")


if __name__ == "__main__":
    main()
