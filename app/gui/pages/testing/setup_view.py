"""Before the start: the stand, the section, the water and the checklist."""

from dataclasses import dataclass, replace

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QCheckBox, QWidget

from app.acceptance.job import Job
from app.acceptance.record import Record
from app.acceptance.report.stage_charts import add_points, catalogue_points, stage_charts
from app.acceptance.report.tables import title_line
from app.gui.context import Context
from app.gui.job_fields import Shelves, detail_fields, job_from, water_fields
from app.gui.stand_choice import SIMULATED
from app.gui.widgets.basics import (
    Note,
    button,
    column,
    emphasise,
    group,
    holder,
    label,
    lay_out,
    row,
    scrolling,
)
from app.gui.widgets.charts_view import ChartsView
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Document, Field
from app.gui.widgets.typed_checks import TypedChecksBox
from app.reports.charts import GREY
from app.reports.tables import stage_line
from app.simulation import Demo
from app.wording import UserError, _, term
from app.wording.quantities import SPEED
from db.records import Run
from processing.acceptance import plan_flows
from processing.stage import Rotation
from simulators.options import Fault, PumpKind

# What stays the same from one section to the next.
_REMEMBERED = ("stand", "type", "rules", "stages", "operator", "mode", "speedup")
# Room for four typed checks, in pixels.
_TYPED_HEIGHT = 165


@dataclass(frozen=True)
class Request:
    job: Job
    stand: str
    demo: Demo
    reuse_idle: bool = False


class SetupView(QWidget):
    start_wanted = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._shelves = Shelves([], {}, {})
        self._forms = _forms()
        self.inputs = {
            key: w for editor in self._forms.values() for key, w in editor.inputs.items()
        }
        self.checklist = [
            QCheckBox(text)
            for text in (
                _("Nobody is near the stand"),
                _("The guards are in place"),
                _("The emergency stop works"),
                _("The tank is full, the joints are tight"),
            )
        ]
        self.start = button(_("Start"), self.start_wanted.emit)
        self.start.setMinimumHeight(60)
        emphasise(self.start, 24, bold=True)
        self.about_type = label(wrap=True)
        forms = self._forms
        self._simulation = group(_("Simulation"), forms["simulation"])
        left = column(group(_("Section"), column(forms["section"], self.about_type)), None)
        self.typed = TypedChecksBox()
        # A contract may have any number of checks, and the window must still fit the screen.
        self._typed_area = scrolling(column(self.typed, None))
        test, water = group(_("Test"), forms["test"]), group(_("Water"), forms["water"])
        middle = column(test, water, (self._typed_area, 1))
        checks = group(_("Before the start"), column(*self.checklist))
        right = column(self._simulation, checks, self.start, None)
        self.earlier: Run | None = None
        self._earlier_job: Job | None = None
        self._continuing = Note()
        self.start_anew = button(_("Start anew instead"), self.next_section)
        self._continuing_bar = holder(row((self._continuing, 1), self.start_anew))
        self._continuing_bar.hide()
        self.preview = ChartsView()
        forms_row = row((left, 5), (middle, 6), (right, 4))
        lay_out(self, column(self._continuing_bar, forms_row, (self.preview, 1)))
        for box in self.checklist:
            box.toggled.connect(self._refresh)
        self.inputs["stand"].currentIndexChanged.connect(self._refresh)
        for key in ("type", "rules", "state"):
            self.inputs[key].currentIndexChanged.connect(self._show_plan)
        for signal in (context.began, context.ended, context.actor_changed):
            signal.connect(self._refresh)
        context.library_changed.connect(self._reload)
        self._offer(Shelves.of(context.database))
        self._recall()

    def request(self) -> Request:
        values: Document = {}
        for editor in self._forms.values():
            editor.store(values)
        if self._earlier_job:
            job = replace(self._earlier_job, operator=values.get("operator", ""))
        else:
            job = replace(job_from(values, self._shelves), typed=self.typed.values())
        if not job.serial:
            raise UserError(_("enter the section's serial number"))
        self._context.preferences.last |= {key: str(values.get(key, "")) for key in _REMEMBERED}
        fault = values.get("fault") and Fault(values["fault"])
        demo = Demo(PumpKind(values["pump"]), fault, speedup=float(values["speedup"]))
        return Request(job, values.get("stand", SIMULATED), demo, bool(values.get("reuse_idle")))

    def continue_from(self, run: Run, record: Record) -> None:
        self._fix_job(run, record.job)
        text = _("Start will continue run {id}, keeping its points ({count}). {title}")
        values = {"id": record.run_id, "count": len(record.readings), "title": title_line(record)}
        self._continuing.say(text.format(**values), "warning")
        stand = self.inputs["stand"]
        if not stand.choose(run.summary.stand):
            stand.choose(SIMULATED)
        self.inputs["serial"].setText(record.job.serial)
        self.inputs["type"].choose(record.job.stage.name)
        self.inputs["stages"].setText(str(record.job.conditions.stages))
        self.inputs["fault"].choose("")
        self._show_plan()
        self.typed.show_values(record.job.typed)
        self.clear_checklist()

    def _fix_job(self, run: Run | None, job: Job | None) -> None:
        self.earlier, self._earlier_job = run, job
        self._continuing_bar.setVisible(run is not None)
        self.typed.setEnabled(run is None)
        for key, widget in self.inputs.items():
            widget.setEnabled(
                run is None or key in ("stand", "operator", "pump", "fault", "speedup")
            )

    def next_section(self) -> None:
        """The checklist is gone through for every section."""
        self._fix_job(None, None)
        self.inputs["serial"].clear()
        self.inputs["notes"].clear()
        self.typed.clear()
        self._show_plan()
        self.clear_checklist()

    def clear_checklist(self) -> None:
        for box in self.checklist:
            box.setChecked(False)

    def _recall(self) -> None:
        defaults = {"operator": self._context.actor.name, "speedup": "20"}
        for key, text in (defaults | self._context.preferences.last).items():
            if key in _REMEMBERED:
                widget = self.inputs[key]
                (widget.choose if hasattr(widget, "choose") else widget.setText)(str(text))
        self._refresh()

    def _reload(self) -> None:
        self._context.background(lambda: Shelves.of(self._context.database), self._offer)

    def _offer(self, shelves: Shelves) -> None:
        self._shelves = shelves
        self.inputs["stand"].offer(
            {SIMULATED: _("Simulated stand")} | {n: n for n in shelves.stands}
        )
        self.inputs["type"].offer(list(shelves.stages))
        self.inputs["rules"].offer(shelves.rule_titles)
        self._show_plan()
        self._refresh()

    def _refresh(self) -> None:
        context = self._context
        ready = all(box.isChecked() for box in self.checklist)
        self.start.setEnabled(ready and context.live is None)
        self._simulation.setVisible(self.inputs["stand"].key == SIMULATED)
        self.inputs["operator"].setReadOnly(context.actor.account is not None)
        if context.actor.account:
            self.inputs["operator"].setText(context.actor.name)

    def _show_plan(self) -> None:
        stage = self._shelves.stage(self.inputs["type"].key)
        rules = self._shelves.rules[self.inputs["rules"].key]
        rules = rules.for_section(repaired=self.inputs["state"].key == "repaired")
        rules = self._earlier_job.section_rules if self._earlier_job else rules
        self.typed.offer(rules.typed_checks)
        self._typed_area.setMinimumHeight(_TYPED_HEIGHT if rules.typed_checks else 1)
        self.about_type.setText(stage_line(stage))
        charts = stage_charts(stage, rules, None)
        planned = catalogue_points(stage, (*plan_flows(stage, rules).flows, stage.flows[-1]))
        add_points(charts, planned, "points", GREY, _("Planned points"))
        self.preview.show_charts(charts)


def _forms() -> dict[str, FormEditor]:
    sides = {"": _("as the stage type's")} | {side.value: term(side) for side in Rotation}
    modes = {"automatic": _("automatic"), "manual": _("manual")}
    faults = {"": _("none")} | {fault.value: term(f"fault-{fault}") for fault in Fault}
    fields = {
        "section": [
            Field("serial", _("Serial number")),
            Field("type", _("Stage type"), "choice"),
            Field("stages", _("Stages"), "whole"),
            Field("rotation", _("Rotation"), "choice", sides),
            *detail_fields(),
        ],
        "test": [
            Field("stand", _("Stand"), "choice"),
            Field("rules", _("Rules"), "choice"),
            Field("operator", _("Operator")),
            Field("mode", _("Mode"), "choice", modes),
            Field("speed", SPEED.heading(_("Speed")), "number", hint=_("as the stage type's")),
            Field("delay", _("Delay, s"), "number", hint=_("as the stand's")),
            Field("reuse_idle", _("Reuse the last idle run"), "flag"),
        ],
        "water": water_fields(),
        "simulation": [
            Field("pump", _("Pump"), "choice", {k.value: term(f"pump-{k}") for k in PumpKind}),
            Field("fault", _("Fault"), "choice", faults),
            Field("speedup", _("Pace"), "choice", {x: f"×{x}" for x in ("1", "5", "20", "200")}),
        ],
    }
    return {name: FormEditor(own) for name, own in fields.items()}
