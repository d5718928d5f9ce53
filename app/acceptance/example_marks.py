"""The shipped tables of readings are simulated, under whatever name they are opened."""

from collections.abc import Iterable
from dataclasses import replace
from functools import cache

from app.acceptance.record import Record
from app.files.readings import ReadingOptions, read_readings
from app.files.stages import EXAMPLES
from processing.acceptance import Conditions, Reading

_TABLES, _STAGES = ("good.csv", "low-head.csv", "low-inlet.csv"), 120


def _fingerprint(readings: Iterable[Reading]) -> frozenset[str]:
    return frozenset(f"{reading.flow:.5g} {reading.torque:.5g}" for reading in readings)


@cache
def _examples() -> list[frozenset[str]]:
    files = (
        read_readings(EXAMPLES / name, Conditions(_STAGES), ReadingOptions()) for name in _TABLES
    )
    return [_fingerprint(file.readings) for file in files]


def marked_if_example(record: Record) -> Record:
    """Most of the points are enough, so that an edited copy is still known."""
    own = _fingerprint(record.readings.values())
    if not any(2 * len(own & example) > len(own) for example in _examples()):
        return record
    stand = (record.setup.stand or {"name": ""}) | {"simulated": True}
    return replace(record, setup=replace(record.setup, stand=stand))
