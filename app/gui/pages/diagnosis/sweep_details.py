"""What is known of the chosen sweep beside its points: its liquid, instruments and well."""

from dataclasses import replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QGridLayout, QWidget

from app.diagnosis.tables import sweep_name
from app.gui.context import explain
from app.gui.widgets.basics import Note, button, column, group, label, lay_out, row
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Document, Field
from app.wording import UserError, _
from processing.diagnosis import Sweep
from processing.diagnosis.sweep import Accuracy, Well
from processing.diagnosis.well import in_well
from processing.messages import PumpbenchError

# Each key's unit in SI, and its least and greatest value.
_NUMBERS = {
    "density": (1.0, 500, 2500),
    "viscosity": (1e-6, 0.1, 5000),
    "voltage": (1.0, 10, 20_000),
    "flow": (0.01, 0.01, 20),
    "head": (0.01, 0.01, 20),
    "load": (0.01, 0.01, 20),
    "depth": (1.0, 1, 10_000),
    "level": (1.0, 0, 10_000),
    "bore": (1e-3, 10, 300),
    "casing_pressure": (1e6, 0, 50),
}
_COLUMNS = ("density", "viscosity", "voltage")


def _groups() -> dict[str, list[Field]]:
    return {
        _("Liquid and supply"): [
            Field("density", _("Density, kg/m³"), "number"),
            Field("viscosity", _("Liquid's viscosity, mm²/s"), "number"),
            Field("voltage", _("Line voltage, V"), "number"),
        ],
        _("Accuracy of the instruments, %"): [
            Field("flow", _("Flow"), "number", hint="1"),
            Field("head", _("Head"), "number", hint="1"),
            Field("load", _("Current or power"), "number", hint="1"),
        ],
        _("The well, for wellhead pressures"): [
            Field("depth", _("Pump's depth, m"), "number"),
            Field("level", _("Dynamic level, m"), "number"),
            Field("bore", _("Tubing's bore, mm"), "number", hint="62"),
            Field("casing_pressure", _("Casing pressure, MPa"), "number", hint="0"),
        ],
    }


class SweepDetails(QWidget):
    edited = Signal(object)

    def __init__(self) -> None:
        super().__init__()
        self._sweep: Sweep | None = None
        self.title, self.problem = label(wrap=True, bold=True), Note()
        self._forms, grid = [], QGridLayout()
        for index, (name, fields) in enumerate(_groups().items()):
            self._forms.append(FormEditor(fields))
            grid.addWidget(group(name, self._forms[-1]), *divmod(index, 2))
        self.inputs = {key: line for form in self._forms for key, line in form.inputs.items()}
        self.apply = button(_("Use for this sweep"), self._apply, primary=True)
        lay_out(self, column(self.title, grid, self.problem, row(self.apply, None), None), 6)
        self.show_sweep(None)

    def show_sweep(self, sweep: Sweep | None) -> None:
        self._sweep = None if sweep is None or sweep.catalogue else sweep
        own = self._sweep
        self.title.setText(sweep_name(own) if own else _("Choose a measured sweep in the list."))
        self.problem.say("")
        self.apply.setEnabled(own is not None)
        known = {key: value / _NUMBERS[key][0] for key, value in _facts(own).items()} if own else {}
        for form in self._forms:
            form.load({key: float(f"{value:.6g}") for key, value in known.items()})
        for key in _COLUMNS:
            # A column that was measured point by point is not for typing over.
            self.inputs[key].setEnabled(own is not None and not _varies(own, key))
            self.inputs[key].setPlaceholderText(_("measured") if own and _varies(own, key) else "")

    def _apply(self) -> None:
        try:
            typed: Document = {}
            for form in self._forms:
                form.store(typed)
            if self._sweep:
                self.edited.emit(_with_facts(self._sweep, typed))
        except PumpbenchError as error:
            self.problem.say(explain(error))


def _varies(sweep: Sweep, key: str) -> bool:
    return len(set(getattr(sweep, key) or ())) > 1


def _facts(sweep: Sweep) -> dict[str, float]:
    steady = [key for key in _COLUMNS if getattr(sweep, key) and not _varies(sweep, key)]
    facts = {key: getattr(sweep, key)[0] for key in steady}
    for own in filter(None, (sweep.accuracy, sweep.well)):
        facts |= vars(own)
    return facts


def _with_facts(sweep: Sweep, typed: Document) -> Sweep:
    values = {}
    for key, value in typed.items():
        scale, low, high = _NUMBERS[key]
        if not low <= value <= high:
            problem = _('"{text}" is not a number from {low:g} to {high:g}')
            raise UserError(problem, text=f"{value:g}", low=low, high=high)
        values[key] = scale * value
    columns: Document = {
        key: (values[key],) * len(sweep.flow) if key in values else None
        for key in _COLUMNS
        if not _varies(sweep, key)
    }
    shares = {key: values[key] for key in vars(Accuracy()) if key in values}
    sweep = replace(sweep, accuracy=Accuracy(**shares) if shares else None, **columns)
    if not (sweep.lacks_head or sweep.well):
        return sweep
    if not {"depth", "level"} <= values.keys():
        raise UserError(_("give both the pump's depth and the liquid's level"))
    return in_well(sweep, Well(**{k: values[k] for k in Well.__annotations__ if k in values}))
