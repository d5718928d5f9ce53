"""Words and numbers that the two tools share."""

import math
from collections.abc import Iterable
from dataclasses import dataclass

from app.engineering.curves import CurveTable
from app.reports.charts import Chart
from app.reports.document import Block, Plots, Report, Section
from app.reports.tables import TextTable
from app.wording import _, term, word
from app.wording.quantities import NOTHING, decimals_for, fixed
from processing.messages import Message


@dataclass(frozen=True)
class Worded:
    """A study in words, the same in the terminal, the window and the report."""

    title: str
    conclusions: list[str]
    inputs: Section
    tables: dict[str, TextTable]
    charts: list[Chart]
    notes: list[str]
    method: str

    def report(self) -> Report:
        notes: list[Block] = list(self.notes)
        sections = [
            Section(_("Conclusions of the study"), list(self.conclusions)),
            Section(_("Cautions"), notes),
            self.inputs,
            *(Section(title, [table]) for title, table in self.tables.items()),
            Section(_("Plots of the study"), [Plots(self.charts, columns=2)]),
        ]
        return Report(self.title, sections, self.method)


def digits(value: float | None, count: int = 3) -> str:
    """To so many significant digits."""
    if value is None or not math.isfinite(value):
        return NOTHING
    return fixed(value, decimals_for(value, count, most=8))


def titled(title: str, name: str) -> str:
    return f"{title}. {name}" if name else title


def numbered_notes(notices: Iterable[Iterable[Message]]) -> list[str]:
    """Of things numbered from zero. What holds for several of them is said once."""
    numbers: dict[str, list[str]] = {}
    groups = list(notices)
    for number, own in enumerate(groups):
        for notice in own:
            numbers.setdefault(word(notice), []).append(str(number))
    return [
        text if len(whose) == len(groups) else f"№ {', '.join(whose)}: {text}"
        for text, whose in numbers.items()
    ]


def source_text(curve: CurveTable | None) -> str:
    if curve is None:
        return _("stated in the case")
    if curve.run is None:
        return curve.name or _("the case's own curve")
    return _("run {id}, {type}").format(id=curve.run, type=curve.name)


def source_notes(curve: CurveTable | None) -> list[str]:
    notes = []
    if curve and curve.simulated:
        notes.append(_("Simulated data: no real pump was tested."))
    if curve and curve.outcome not in ("", "PASS", "FAIL"):
        text = _("The curve comes from a run that is not a valid test: {outcome}.")
        notes.append(text.format(outcome=term(curve.outcome)))
    return notes
