"""What the JSON of every method shares. Keys are only ever added."""

from typing import Any

from app.wording import word
from db.records import Summary
from processing.messages import Message
from processing.units import Unit

Json = dict[str, Any]


def in_unit(unit: Unit, value: float | None) -> float | None:
    """Without the last bits that the trip through SI leaves: a limit of 7 % stays 7."""
    return None if value is None else float(f"{unit.from_si(value):.13g}")


def message_json(said: Message) -> Json:
    return {"code": said.code, "message": word(said)}


def summary_json(run: Summary) -> Json:
    return {
        "id": run.id,
        "uuid": run.uuid,
        "kind": run.kind,
        "status": run.status.value,
        "verdict": run.verdict,
        "serial": run.serial,
        "type": run.stage_type,
        "stand": run.stand or None,
        "operator": run.operator or None,
        "started_at": run.started_at.isoformat(),
        "finished_at": run.finished_at.isoformat() if run.finished_at else None,
        "samples": run.sample_count,
        "simulated": run.simulated,
        "digest": run.digest,
        "number": run.number or None,
        "continues": run.continues,
        "continued_by": run.continued_by,
    }
