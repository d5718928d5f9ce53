"""A worded table, and the headings and lines that several methods use."""

from dataclasses import dataclass

from app.wording import _, term
from app.wording.quantities import FLOW, HEAD, PERCENT, POWER, SPEED, Shown
from processing.stage import Quantity, StageType

SHOWN = {Quantity.HEAD: HEAD, Quantity.POWER: POWER, Quantity.EFFICIENCY: PERCENT}
POINT_COLUMNS: dict[str, Shown] = {"flow": FLOW, **{q.value: shown for q, shown in SHOWN.items()}}


@dataclass(frozen=True)
class TextTable:
    headings: list[str]
    rows: list[list[str]]
    # The columns that hold words; the rest hold numbers.
    text_columns: tuple[int, ...] = ()


def capital(text: str) -> str:
    return text[:1].upper() + text[1:]


def shortened(text: str, length: int) -> str:
    return text if len(text) <= length else f"{text[: length - 1]}…"


def axis_title(name: str) -> str:
    return POINT_COLUMNS[name].heading(capital(term(name)))


def stage_line(stage: StageType) -> str:
    text = _("{name}: {speed}, {rotation} rotation, nominal {flow}, working range {low} to {high}")
    low, high = map(FLOW.text, stage.working_range)
    values = {"name": stage.name, "speed": SPEED.text(stage.speed), "low": low, "high": high}
    return text.format(rotation=term(stage.rotation), flow=FLOW.text(stage.nominal_flow), **values)


def exported_line(path: object, error: float) -> str:
    text = _("Saved {path}; the format changes the curves by at most {error}.")
    return text.format(path=path, error=PERCENT.text(error))


def stand_title(name: str) -> str:
    """The simulators' names are translated; a user's stands as written."""
    return term(name) if name.startswith("Simulated ") else name
