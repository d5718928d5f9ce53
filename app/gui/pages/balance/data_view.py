"""Typing a study in: its own figures, and a table for each run."""

from copy import deepcopy
from dataclasses import dataclass, field
from typing import Any

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QListWidget, QStackedWidget, QWidget

from app.balance.case import GAUGES, Plan, Uncertainty
from app.balance.tables import name_of
from app.gui.widgets.basics import column, group, holder, lay_out, row, scrolling
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Document, Field, put
from app.reports.tables import capital
from app.wording import _, term
from app.wording.quantities import localise, unit_text
from processing.balance.study import CHARACTERISTICS, LEAKAGES, WEIGHINGS
from processing.messages import located
from processing.water import DEFAULT_DENSITY


def _number(key: str, name: str, unit: str = "", default: object = "") -> Field:
    title = f"{name}, {unit_text(unit)}" if unit else name
    return Field(key, title, "number", hint=localise(str(default)))


def _defaults(model: type[Plan | Uncertainty]) -> dict[str, Any]:
    return {key: own.default for key, own in model.model_fields.items()}


def _conditions(prefix: str = "") -> list[Field]:
    hint = _("as the study's")
    return [
        _number(f"{prefix}speed_rpm", _("Speed"), "rpm", hint),
        _number(f"{prefix}density_kgm3", _("Density of the liquid"), "kg/m3", hint),
    ]


class StudyForm(QWidget):
    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._forms = {title: FormEditor(fields) for title, fields in _study_fields().items()}
        self.inputs = {key: w for form in self._forms.values() for key, w in form.inputs.items()}
        study, plan, rim, stated = (group(title, form) for title, form in self._forms.items())
        sides = row((column(study, rim, None), 1), (column(plan, stated, None), 1))
        lay_out(self, column(scrolling(sides)), 4)
        for form in self._forms.values():
            form.changed.connect(self.changed)

    def load(self, document: Document) -> None:
        for form in self._forms.values():
            form.load(document)

    def store(self, document: Document) -> None:
        for form in self._forms.values():
            form.store(document)


def _study_fields() -> dict[str, list[Field]]:
    plan, stated = _defaults(Plan), _defaults(Uncertainty)
    weights = {
        "diffuser_weights_kg": _("Weights for the diffuser, kg"),
        "grid_weights_kg": _("Weights for the grid, kg"),
    }
    errors = {
        "flow_pct": name_of("flow"),
        "head_pct": name_of("head"),
        "power_pct": name_of("power"),
        "moment_pct": _("Weighed moments"),
        "leakage_pct": name_of("leakage"),
        "friction_pct": _("Friction runs"),
        "scatter_pct": _("Scatter of a point"),
        "rebuild_pct": _("Rebuilding the assembly"),
    }
    sides = {"": term("right"), "left": term("left")}
    return {
        _("Study"): [
            Field("name", _("Name of the study")),
            Field("stage", _("Stage type")),
            _number("speed_rpm", _("Speed"), "rpm"),
            _number("density_kgm3", _("Density of the liquid"), "kg/m3", DEFAULT_DENSITY),
            _number("seal_diameter_mm", _("Diameter of the seal"), "mm"),
            _number("working_range_m3day.0", _("Working range from"), "m3/day"),
            _number("working_range_m3day.1", _("Working range up to"), "m3/day"),
            _number("washer_contact_pct", _("Contact of the washers"), "%"),
            _number("lift_flow_m3day", _("Impellers lift from"), "m3/day", _("from the data")),
            Field("notes", _("Notes on the study")),
        ],
        _("Plan of the runs on a stand"): [
            Field("plan.stages", _("Stages in the assembly"), "whole"),
            Field("plan.stages_between_taps", _("Stages between the taps"), "whole"),
            _number("plan.top_flow_m3day", _("Highest flow to set"), "m3/day"),
            Field("plan.points", _("Points in a run"), "whole", hint=str(plan["points"])),
            Field("plan.rotation", _("Rotation"), "choice", sides),
            _number("plan.lever_mm", _("Arm of the lever"), "mm", f"{plan['lever_mm']:g}"),
            *(
                Field(
                    f"plan.{key}", title, "numbers", hint=localise("; ".join(map(str, plan[key])))
                )
                for key, title in weights.items()
            ),
        ],
        _("Rim of the paraffin-filled impeller"): [
            _number("rim.outer_diameter_mm", _("Larger diameter"), "mm"),
            _number("rim.inner_diameter_mm", _("Smaller diameter"), "mm", _("for a cone")),
            _number("rim.angle_deg", _("Angle to the axis"), "°", _("for a cone")),
            _number("rim.width_mm", _("Width of the rim"), "mm", _("for a cylinder")),
            _number(
                "rim.friction_factor", _("Friction factor ξ"), "", _("from the Reynolds number")
            ),
        ],
        _("Uncertainty of typed-in data, at 95 %"): [
            _number(f"uncertainty.{key}", name, "%", stated[key]) for key, name in errors.items()
        ],
    }


@dataclass(frozen=True)
class _Sheet:
    """One table of the case file."""

    title: str
    columns: list[Field] = field(default_factory=list)
    single: list[Field] = field(default_factory=list)


def _sheets() -> dict[str, _Sheet]:
    flow, speeds = (
        _number("flow_m3day", name_of("flow"), "m3/day"),
        _number("speeds_rpm", _("Speed"), "rpm"),
    )
    leakage = _number("leakage_m3day", name_of("leakage"), "m3/day")
    drops = [_number(f"{key}_kpa", name_of(key), "kPa") for key in ("seal_drop", "interstage_drop")]
    basic = [
        flow,
        _number("head_m", name_of("head"), "m"),
        _number("power_w", name_of("power"), "W"),
    ]
    spins = [
        _number(f"{key}_w", capital(term(f"balance-{key}")), "W")
        for key in ("dry", "dummy_disk", "paraffin")
    ]
    sheets = {"friction": _Sheet(_("Friction runs"), [], [*spins, *_conditions()])}
    for step in CHARACTERISTICS:
        own = [leakage, *drops] if step.startswith("fixed") else drops[1:]
        sheets[step.value] = _Sheet(capital(term(step.term)), [*basic, *own, speeds], _conditions())
    names = {gauge: capital(term(f"balance-{gauge}_moment")) for gauge in GAUGES}
    moments = [_number(f"{gauge}_nm", name_of(f"{gauge}_moment"), "N*m") for gauge in GAUGES]
    signals = [_number(f"{g}_signal", _("{gauge}: signal").format(gauge=names[g])) for g in GAUGES]
    zeros = [
        _number(f"{gauge}_{key}", title.format(gauge=names[gauge]))
        for gauge in GAUGES
        for key, title in (
            ("tare", _("{gauge}: zero before")),
            ("zero_after", _("{gauge}: zero after")),
        )
    ]
    for step in WEIGHINGS:
        columns = [flow, *moments, *signals, speeds]
        sheets[step.value] = _Sheet(capital(term(step.term)), columns, [*_conditions(), *zeros])
    for gauge in GAUGES:
        loads = [
            _number("mass_kg", _("Weight on the lever, kg")),
            _number("signal", _("Gauge signal")),
        ]
        arm = [_number("lever_mm", _("Arm of the lever"), "mm")]
        sheets[f"{gauge}_gauge"] = _Sheet(
            _("{gauge}: calibration").format(gauge=names[gauge]), loads, arm
        )
    for step in LEAKAGES:
        drop = _number("drop_kpa", _("Pressure drop"), "kPa")
        sheets[step.value] = _Sheet(capital(term(step.term)), [drop, leakage])
    return sheets


class TablesView(QWidget):
    """A sheet's editors are made when it is first turned to."""

    changed = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._sheets = _sheets()
        self._document: Document = {}
        self.forms: dict[str, FormEditor] = {}
        self.grids: dict[str, TableEditor] = {}
        self._pages: dict[str, QWidget] = {}
        self._list, self._stack = QListWidget(), QStackedWidget()
        self._list.addItems([sheet.title for sheet in self._sheets.values()])
        self._list.setWordWrap(True)
        self._list.setSpacing(2)
        self._list.setFixedWidth(230)
        self._list.currentRowChanged.connect(lambda index: self._open(list(self._sheets)[index]))
        lay_out(self, row(self._list, (self._stack, 1)), 4)
        self.turn_to("friction")

    def turn_to(self, key: str) -> None:
        self._list.setCurrentRow(list(self._sheets).index(key))

    def load(self, document: Document) -> None:
        self._document = deepcopy(document)
        for key in self._pages:
            self._fill(key)

    def store(self, document: Document) -> None:
        for key, form in self.forms.items():
            with located(in_key=key):
                columns = self.grids[key].columns() if key in self.grids else {}
                put(document, key, form.store(columns) or None)

    def _open(self, key: str) -> None:
        if key not in self._pages:
            sheet = self._sheets[key]
            form = self.forms[key] = FormEditor(sheet.single)
            form.setMaximumWidth(520)
            form.changed.connect(self.changed)
            if sheet.columns:
                self.grids[key] = TableEditor(sheet.columns)
                self.grids[key].changed.connect(self.changed)
            self._pages[key] = holder(column(form, (self.grids[key], 1) if sheet.columns else None))
            self._stack.addWidget(self._pages[key])
            self._fill(key)
        self._stack.setCurrentWidget(self._pages[key])

    def _fill(self, key: str) -> None:
        table = self._document.get(key, {})
        self.forms[key].load(table)
        if key in self.grids:
            self.grids[key].load_columns(table)
            if not table:
                self.grids[key].load([{} for _row in range(8)])
