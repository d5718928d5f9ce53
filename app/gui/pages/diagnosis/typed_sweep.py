"""A sweep that was written down at the wellhead, typed or pasted in."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QWidget

from app.diagnosis.tables import CURRENT
from app.gui.context import explain
from app.gui.widgets.basics import Note, button, column, label, lay_out, row
from app.gui.widgets.editors import TableEditor
from app.gui.widgets.fields import Field
from app.wording import _
from app.wording.quantities import FLOW, HEAD, KILOWATTS, PRESSURE
from processing.diagnosis import Sweep
from processing.messages import PumpbenchError

_ROWS = 14


class TypedSweep(QWidget):
    entered = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._columns = {
            "flow": (FLOW, _("Flow")),
            "head": (HEAD, _("Head")),
            "current": (CURRENT, _("Motor current")),
            "power": (KILOWATTS, _("Shaft power")),
            "wellhead": (PRESSURE, _("Wellhead pressure")),
        }
        fields = [
            Field(key, shown.heading(name), "number")
            for key, (shown, name) in self._columns.items()
        ]
        self.points, self.problem = TableEditor(fields), Note()
        self._empty()
        self.add = button(_("Add to the pump's sweeps"), self._enter, primary=True)
        hint = _(
            "One row for each valve position, from closed to open. Current or power is enough. "
            "Cells can be pasted from a spreadsheet."
        )
        parts = (label(hint, wrap=True), (self.points, 1), self.problem, row(self.add, None))
        lay_out(self, column(*parts), 6)

    def _empty(self) -> None:
        self.points.load([{}] * _ROWS)
        for index in range(len(self._columns)):
            self.points.grid.setColumnWidth(index, 210)

    def _enter(self) -> None:
        try:
            typed = self.points.columns()
            flow, head, current, power, wellhead = (
                tuple(map(shown.unit.to_si, typed.get(key, ())))
                for key, (shown, _name) in self._columns.items()
            )
            loads, pressures = (current or None, power or None), None if head else wellhead or None
            head = head or (0.0,) * len(wellhead)
            sweep = Sweep(_("typed sweep"), flow, head, *loads, wellhead_pressure=pressures)
        except PumpbenchError as error:
            self.problem.say(explain(error))
            return
        self.problem.say("")
        self._empty()
        self.entered.emit(sweep)
