from dataclasses import replace
from datetime import UTC, datetime, timedelta

import pytest

from db.database import Database
from db.recorder import Recorder
from db.search import Filter, find_runs
from db.sync import sync
from tests.db.test_recorder import DONE, HEADER

SERIALS = ["АВ-100", "ab 1001", "X%_100", "=1+1 <b>", "АВ-100"]


@pytest.fixture
def archive(database, location):
    for number, serial in enumerate(SERIALS):
        header = replace(
            HEADER, serial=serial, operator=f"Op{number % 2}", stand=f"Stand{number // 3}"
        )
        Recorder(database, header).finish(replace(DONE, verdict="FAIL" if number == 1 else "PASS"))
    with Database(location) as central:
        sync(database, central)
        yield central


def test_each_filter(archive):
    def ids(**wanted):
        return [run.id for run in find_runs(archive, Filter(**wanted))]

    assert ids(serial="AB100") == [5, 2, 1]
    assert ids(serial="ab-100", exact_serial=True) == [5, 1]
    assert ids(serial="*100") == [5, 3, 2, 1]
    assert (ids(serial="%"), ids(serial="' OR 1=1 --"), ids(serial="=1+1 <b>")) == ([], [], [4])
    assert (ids(operator="Op1"), ids(stand="Stand1"), ids(verdict="FAIL")) == ([4, 2], [5, 4], [2])
    assert (ids(stage_type="T", operator="Op0", stand="Stand0"), ids(stage_type="t")) == (
        [3, 1],
        [],
    )
    soon = datetime.now(UTC) + timedelta(minutes=1)
    assert (ids(since=soon), len(ids(before=soon))) == ([], 5)


def test_pages_follow_one_another(archive):
    first = find_runs(archive, limit=2)
    second = find_runs(archive, limit=2, after=first[-1])
    assert [run.id for run in [*first, *second, *find_runs(archive, after=second[-1])]] == [
        5,
        4,
        3,
        2,
        1,
    ]
