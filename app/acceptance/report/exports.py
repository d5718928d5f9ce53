"""A stored run's protocol as a file."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from app.acceptance.report.protocol import Protocol, protocol_report
from app.acceptance.report.result_json import record_json
from app.archive.documents import dump
from app.files.output import check_suffix, replacing
from app.reports.csv_file import Cell, write_csv
from app.reports.result_json import in_unit, summary_json
from app.reports.saving import save_report
from processing.acceptance import Reading
from processing.units import KPA, M3_DAY, MM_S, RPM

PROTOCOL_FORMATS = (".pdf", ".xlsx", ".csv", ".json")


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
