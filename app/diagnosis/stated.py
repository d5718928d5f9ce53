"""What the user says of a sweep, where its table is silent."""

from dataclasses import dataclass, replace

from app.files.columns import Column
from app.files.doubts import Answers, Inquiry
from processing.diagnosis import Sweep
from processing.diagnosis.geometry import Liquid
from processing.diagnosis.sweep import Accuracy, Well
from processing.diagnosis.well import in_well
from processing.messages import Message, message
from processing.spelling import squash


@dataclass(frozen=True)
class Stated:
    frequency: float | None = None
    density: float | None = None
    viscosity: float | None = None
    accuracy: Accuracy | None = None
    well: Well | None = None
    serial: str = ""
    stages: int | None = None

    def serial_of(self, sweep: Sweep, answers: Answers) -> tuple[str, list[Message]]:
        """Asks which is right, if the sweep names another pump."""
        if not (sweep.serial and self.serial) or squash(sweep.serial) == squash(self.serial):
            return sweep.serial or self.serial, []
        inquiry = Inquiry(answers, {"in_file": sweep.name})
        question = message(
            "doubt-contradiction", quantity=Column.SERIAL, written=sweep.serial, given=self.serial
        )
        choices = {"sheet": "answer-sheet", "option": "answer-option"}
        is_typed = inquiry.ask(Column.SERIAL, question, choices) == "option"
        return self.serial if is_typed else sweep.serial, inquiry.notices

    def completing(self, sweep: Sweep, liquid: Liquid | None = None) -> Sweep:
        """A column stands; a stated accuracy overrules the stand's. `liquid` is the unit's."""
        if sweep.catalogue:
            return sweep

        def column(value: float | None) -> tuple[float, ...] | None:
            return None if value is None else (value,) * len(sweep.flow)

        sweep = replace(
            sweep,
            frequency=sweep.frequency or column(self.frequency),
            density=sweep.density or column(self.density),
            viscosity=sweep.viscosity or column(self.viscosity),
            accuracy=self.accuracy or sweep.accuracy,
            serial=sweep.serial or self.serial,
            stages=sweep.stages or self.stages,
        )
        return in_well(sweep, self.well, liquid) if self.well and sweep.lacks_head else sweep
