"""The section: a scanned serial number, and what the job list, a model or a hand adds to it."""

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QWidget

from app.acceptance.routine import earlier_verdict
from app.acceptance.sections import (
    JobList,
    SectionModel,
    is_complete,
    stored_job_list,
    stored_models,
)
from app.gui.context import Context
from app.gui.job_fields import detail_fields
from app.gui.widgets.basics import Note, column, emphasise, lay_out
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Document, Field, FieldError
from app.gui.widgets.model_line import ModelFinder
from app.wording import _, term
from app.wording.quantities import local_time
from db.records import Summary
from processing.stage import Rotation

# A batch has these in common, so they stay for the next section, and the form says so.
CARRIED = ("designation", "type", "stages", "rotation", "state", "purpose", "housing")
_TYPING_PAUSE_MS = 300


class SectionForm(QWidget):
    changed = Signal()
    # A scan or a typed number has ended with Enter.
    scanned = Signal(str)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self.simulated = False
        self.job_list = JobList()
        # The form as it was before the job list filled it.
        self._unfilled: Document | None = None
        self._carried: Document = {}
        self._locked = False
        sides = {"": _("as the stage type's")} | {side.value: term(side) for side in Rotation}
        self.form = FormEditor(
            [
                Field("serial", _("Serial number"), hint=_("scan or type")),
                Field("designation", _("Designation"), hint=_("type any part of a model")),
                Field("type", _("Stage type"), "choice"),
                Field("stages", _("Stages"), "whole"),
                Field("rotation", _("Rotation"), "choice", sides),
                *(field for field in detail_fields() if field.key != "designation"),
            ]
        )
        self.serial = self.form.inputs["serial"]
        emphasise(self.serial, 20, bold=True)
        self.finder = ModelFinder(self.form.inputs["designation"])
        # Its page puts these two beside Start, where they cannot be missed.
        self.origin, self.history = Note(), Note()
        lay_out(self, column(self.form))
        self._pause = QTimer(self, interval=_TYPING_PAUSE_MS, singleShot=True)
        self._pause.timeout.connect(self._look_back)
        self.serial.textChanged.connect(self._look_up)
        self.serial.returnPressed.connect(self._scanned)
        self.finder.chosen.connect(self._take_model)
        self.form.changed.connect(self._edited)
        context.library_changed.connect(self._reload)
        self._reload()

    def values(self) -> Document:
        values = self.form.store({})
        if not values.get("serial"):
            raise FieldError("serial", _("enter the section's serial number"))
        model = self.finder.named(values.get("designation", ""))
        for key in ("type", "stages") if model and not self._locked else ():
            if values.get(key) != getattr(model, key):
                problem = _('the stage type or count differs from the model "{name}"')
                raise FieldError(key, problem, name=values["designation"])
        return values

    def texts(self) -> dict[str, str]:
        return {key: self.form.text(key) for key in self.form.inputs}

    def begin_anew(self, carried: Document) -> None:
        self._unfilled = None
        self._lock(False)
        self._load({key: carried[key] for key in CARRIED if carried.get(key)})
        self._carried = (
            {key: self.form.text(key) for key in CARRIED} if carried.get("stages") else {}
        )
        self.history.say("")
        self._edited()
        self.focus()

    def show_fixed(self, values: Document) -> None:
        """A run that is being continued keeps its own."""
        self._unfilled, self._carried = None, {}
        self._lock(True)
        self._load(values)
        self.history.say("")
        self._edited()
        self.focus()

    def _lock(self, locked: bool) -> None:
        """The serial number stays open, so that a scan is never lost."""
        self._locked = locked
        for widget in self.form.inputs.values():
            widget.setEnabled(not locked or widget is self.serial)

    def focus(self) -> None:
        self.serial.setFocus(Qt.FocusReason.OtherFocusReason)
        self.serial.selectAll()

    def _load(self, values: Document) -> None:
        self.serial.blockSignals(True)
        self.form.load(values)
        self.serial.blockSignals(False)

    def _fill(self, values: Document) -> None:
        """All but the serial number, in which a scanner may still be typing."""
        self.form.blockSignals(True)
        for key in self.form.inputs.keys() - {"serial"}:
            self.form.set_text(key, str(values.get(key, "")))
        self.form.blockSignals(False)

    def _look_up(self) -> None:
        if self._locked:
            return
        if row := self.job_list.find(self.serial.text()):
            self._unfilled = self._unfilled or self.texts()
            self._fill(row)
        elif self._unfilled:
            self._fill(self._unfilled)
            self._unfilled = None
        self.history.say("")
        self._pause.start()
        self._edited()

    def _scanned(self) -> None:
        """The next scan replaces this one."""
        row = self.job_list.find(self.serial.text())
        self.serial.setText(row["serial"] if row else self.serial.text().strip())
        self.scanned.emit(self.serial.text())
        self.serial.selectAll()
        self._look_back()

    def _take_model(self, model: SectionModel) -> None:
        self._carried = {}
        self._fill(self.texts() | {"housing": ""} | model.values)
        self._edited()
        self.focus()

    def _edited(self) -> None:
        lines, serial = [], self.serial.text().strip()
        if self._unfilled is None and not self._locked:
            if serial and self.job_list.rows:
                lines.append(_("This number is not in the job list."))
            if any(text and self.form.text(key) == text for key, text in self._carried.items()):
                lines.append(_("The marked fields are as for the last section. Check them."))
        if self._unfilled is None:
            self.origin.say(" ".join(lines), "warning")
        elif is_complete(self.job_list.find(serial) or {}):
            self.origin.say(_("Filled in from the job list."), "info")
        else:
            text = _("The job list names no known model for it. Enter the stage type and count.")
            self.origin.say(text, "warning")
        for key in CARRIED:
            text = self.form.text(key)
            self.form.tint(
                key, self._unfilled is None and bool(text) and text == self._carried.get(key)
            )
        self.changed.emit()

    def _look_back(self) -> None:
        serial, database = self.serial.text().strip(), self._context.database
        self._pause.stop()

        def show(run: Summary | None) -> None:
            if run and serial == self.serial.text().strip() and not self._locked:
                failed = _("This section already FAILED on {time}, in run {id}.")
                passed = _("This section already passed on {time}, in run {id}.")
                text = failed if run.verdict == "FAIL" else passed
                self.history.say(text.format(time=local_time(run.started_at), id=run.id), "warning")

        if serial:
            simulated = self.simulated
            self._context.background(
                lambda: earlier_verdict(database, serial, simulated=simulated), show
            )

    def _reload(self) -> None:
        database = self._context.database

        def take(found: tuple[JobList, list[SectionModel]]) -> None:
            is_new = found[0].find(self.serial.text()) != self.job_list.find(self.serial.text())
            self.job_list, self.finder.models = found
            if is_new:
                self._look_up()

        self._context.background(lambda: (stored_job_list(database), stored_models(database)), take)
