"""A stored run as a file: its protocol, or its raw samples."""

import csv
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from app.archive.documents import dump
from app.files.output import check_suffix, replacing
from app.reports.document import save_report
from app.reports.protocol import Protocol, protocol_report
from app.reports.result_json import in_unit, record_json, summary_json
from app.wording import UserError, _
from db.records import Run, Samples
from drivers.config import ChannelConfig
from drivers.values import Quality
from processing.acceptance import Reading
from processing.schema import validate
from processing.units import KPA, M3_DAY, MM_S, RPM

PROTOCOL_FORMATS = (".pdf", ".xlsx", ".csv", ".json")
SAMPLE_FORMATS = (".csv", ".xlsx")
_MOST_SHEET_ROWS = 1_048_575
_LOOKS_LIKE_FORMULA = re.compile(r"\s*[=+\-@]|[\t\r]")
Cell = str | float | None


def protocol_json(protocol: Protocol) -> dict[str, Any]:
    record, review = protocol.record, protocol.review
    decision = review and {
        "decision": review.action,
        "author": review.author,
        "time": review.time.isoformat(),
        "comment": review.details["comment"],
    }
    return (
        summary_json(protocol.run.summary)
        | record_json(record)
        | {
            "revision": protocol.revision,
            "original_verdict": protocol.run.ending.verdict,
            "review": decision,
            "intact": protocol.intact,
            "details": record.job.details,
            "readings": [_reading_json(reading) for reading in record.ordered_readings],
            "setup_si": dump(record.setup),
        }
    )


def _reading_json(reading: Reading) -> dict[str, Any]:
    return {
        "flow_m3day": in_unit(M3_DAY, reading.flow),
        "inlet_pressure_kpa": in_unit(KPA, reading.inlet_pressure),
        "outlet_pressure_kpa": in_unit(KPA, reading.outlet_pressure),
        "speed_rpm": in_unit(RPM, reading.speed),
        "torque_nm": reading.torque,
        "idle_torque_nm": reading.idle_torque,
        "temperature_c": reading.temperature,
        "vibration_mms": [in_unit(MM_S, value) for value in reading.vibration],
    }


def save_protocol(protocol: Protocol, path: Path) -> None:
    suffix = check_suffix(path, PROTOCOL_FORMATS)
    if suffix == ".json":
        text = json.dumps(protocol_json(protocol), ensure_ascii=False, allow_nan=False, indent=2)
        with replacing(path) as draft:
            draft.write_text(text + "\n", encoding="utf-8")
    elif suffix == ".csv":
        write_csv(path, _point_rows(protocol))
    else:
        save_report(protocol_report(protocol), path)


def _point_rows(protocol: Protocol) -> Iterator[Sequence[Cell]]:
    """One flat table: a row for each point, with the run's facts repeated in it."""
    document = protocol_json(protocol)
    facts = ("run_id", "revision", "serial", "type", "stages", "status", "verdict", "digest")
    reduced = ("flow_m3day", "head_m", "power_w", "efficiency_pct")
    measured = list(_reading_json(Reading(0, 0, 0, 1, 1)))
    yield [*reduced, *(f"measured_{name}" for name in measured), *facts]
    for point, reading in zip(document["points"], document["readings"], strict=True):
        sensors = reading["vibration_mms"]
        reading["vibration_mms"] = None if None in sensors else max(sensors, default=None)
        yield [*map(point.get, reduced), *reading.values(), *map(document.get, facts)]


def write_csv(path: Path, rows: Iterable[Sequence[Cell]]) -> None:
    """With the mark that tells Excel it is UTF-8. Text that Excel would run gets an apostrophe."""

    def safe(cell: Cell) -> Cell:
        return f"'{cell}" if isinstance(cell, str) and _LOOKS_LIKE_FORMULA.match(cell) else cell

    # A Russian Excel splits at semicolons, so one inside a text could start a cell of its own.
    def split_safe(cell: Cell) -> Cell:
        return re.sub(r";(?=\s*[=+\-@])", ";'", cell) if isinstance(cell, str) else cell

    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", newline="") as file:
        csv.writer(file).writerows([split_safe(safe(cell)) for cell in row] for row in rows)


def stand_channels(run: Run) -> dict[str, ChannelConfig]:
    """As the stand file had them when the run was made."""
    channels = (run.header.setup.get("stand") or {}).get("channels", {})
    return {name: validate(ChannelConfig, channels[name]) for name in run.header.channels}


def save_samples(run: Run, samples: Samples, path: Path) -> None:
    """In the stand file's units. A value that was not usable is left empty, beside its quality."""
    suffix = check_suffix(path, SAMPLE_FORMATS)
    if not len(samples.times):
        raise UserError(_("run {id} has no raw samples"), id=run.summary.id)
    rows = _sample_rows(stand_channels(run), samples)
    if suffix == ".csv":
        write_csv(path, rows)
        return
    if len(samples.times) > _MOST_SHEET_ROWS:
        raise UserError(_("there are too many samples for a sheet; save them as .csv"))
    from app.reports.spreadsheet import workbook

    with workbook(path, constant_memory=True) as book:
        sheet = book.add_worksheet()
        for index, row in enumerate(rows):
            for column, cell in enumerate(row):
                if cell is not None:
                    write = sheet.write_string if isinstance(cell, str) else sheet.write_number
                    write(index, column, cell)


def _sample_rows(channels: dict[str, ChannelConfig], samples: Samples) -> Iterator[Sequence[Cell]]:
    units = [channel.measured_in for channel in channels.values()]
    titles = [(f"{name} [{c.unit}]", f"{name} quality") for name, c in channels.items()]
    yield ["time [s]", *(title for pair in titles for title in pair)]
    names = {quality.value: quality.name.lower().replace("_", "-") for quality in Quality}
    for time, values, qualities in zip(
        samples.times, samples.values, samples.qualities, strict=True
    ):
        row: list[Cell] = [round(float(time), 4)]
        for unit, value, quality in zip(units, values.tolist(), qualities.tolist(), strict=True):
            usable = quality <= Quality.HELD and math.isfinite(value)
            row += [float(f"{unit.from_si(value):.8g}") if usable else None, names.get(quality)]
        yield row
