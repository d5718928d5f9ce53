"""Time and memory of each reader on ten times the input."""

import json
import tempfile
import tracemalloc
from functools import partial
from pathlib import Path

from app import api
from app.files.catalogues import read_catalogue
from benchmarks import medians
from tests.app.files.outcomes import RULES, STAGE, outcome
from tests.app.files.test_catalogues import UNIFLOC
from tests.app.files.test_hostile_files import evaluate
from tests.app.files.test_plant_shapes import logged
from tests.app.files.test_tables import ENGLISH, ROWS, as_text
from tests.support.plant_sheets import Sheet, save_rows
from tests.support.workbooks import save_workbook


def readings(path, count):
    rows = [
        ENGLISH,
        *([cell * (1 + 1e-7 * n) for cell in ROWS[n % len(ROWS)]] for n in range(count)),
    ]
    path.write_text(as_text(rows)) if path.suffix == ".csv" else save_workbook(path, {"1": rows})
    return partial(evaluate, path)


def log(path, count):
    """A logger's rows, with noise."""
    rows = logged(Sheet.of(), count // 20, count // 80, 0.002)
    return partial(outcome, save_rows(path, [Sheet.of().header, *rows]))


def many_tests(path, count):
    """One under another in a sheet, each with its facts and a doubt that is tried."""
    sheet = Sheet.of().put("x", "Вибрация двигателя, мм/с", 3)
    tests = ([["Зав. №", n], *sheet.rows, ["Плотность: 997 кг/м3"]] for n in range(count // 20))
    save_rows(path, [row for test in tests for row in test])
    return lambda: api.evaluate_all([path], STAGE, RULES, stages=120)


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
    cases = dict.fromkeys(("csv", "xlsx", "xls", "ods"), readings)
    cases |= {"log.csv": log, "tests.xlsx": many_tests, "json": catalogue}
    with tempfile.TemporaryDirectory() as folder:
        for suffix, make in cases.items():
            actions = [make(Path(folder, f"{count}.{suffix}"), count) for count in (2000, 20_000)]
            small, large = medians(actions, 3)
            memory = peak(actions[1]) / peak(actions[0])
            print(f"{suffix}: {large:.2f} s, ×{large / small:.1f}; memory ×{memory:.1f}")


if __name__ == "__main__":
    main()
