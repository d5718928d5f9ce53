"""Checking a stand, and calibrating its channels."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Literal

from PySide6.QtWidgets import QPlainTextEdit, QWidget

from app.archive.calibrations import calibrations_in_force, history
from app.bench import calibrating
from app.bench import tables as stand_tables
from app.bench.checkup import Checkup, check_stand
from app.files.calibration_tables import CALIBRATION_COLUMNS, read_calibration_points
from app.files.stands import StandFile
from app.gui.context import Context, table_filters
from app.gui.widgets.basics import Choice, button, column, form, holder, label, lay_out, row
from app.gui.widgets.column_dialog import read_or_ask
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Field
from app.gui.widgets.table_view import TableView
from app.reports.tables import TextTable
from app.wording import UserError, _, word
from processing.calibration import Calibration
from processing.units import PERCENT


class CheckView(QWidget):
    def __init__(self, context: Context, stand: Callable[[], StandFile]) -> None:
        super().__init__()
        self._context, self._stand = context, stand
        self.table, self.findings = TableView(), QPlainTextEdit(readOnly=True)
        self.check = button(
            _("Read every channel"), lambda: context.attempt(self._check), primary=True
        )
        top = row(self.check, (label(_("Nothing on the stand is moved."), wrap=True), 1))
        lay_out(self, column(top, (self.table, 2), (self.findings, 1)), 6)

    def _check(self) -> None:
        file, database = self._stand(), self._context.database

        def show(checkup: Checkup) -> None:
            self.table.show_table(stand_tables.checkup_table(file.settings, checkup))
            problems = [f"✘ {word(said)}" for said in checkup.problems] or [_("No problems found.")]
            lines = [*problems, stand_tables.drive_line(checkup), *map(word, checkup.notes)]
            self.findings.setPlainText("\n".join(lines))

        self.findings.setPlainText(_("Connecting to the stand"))
        self._context.background(
            lambda: check_stand(file, calibrations_in_force(database, file.settings)),
            show,
            self.findings.setPlainText,
            slow=True,
        )


class CalibrationView(QWidget):
    def __init__(self, context: Context, stand: Callable[[], StandFile]) -> None:
        super().__init__()
        self._context, self._stand = context, stand
        self.channel = Choice()
        self.fields = FormEditor(
            [
                Field("degree", _("Degree of the curve"), "whole", hint="1"),
                Field("due", _("Due"), "date", hint=_("YYYY-MM-DD")),
                Field("error", _("Error, % of range"), "number", hint=_("as the stand's")),
                Field(
                    "reading_error", _("Error, % of reading"), "number", hint=_("as the stand's")
                ),
                Field("serial", _("Serial number"), hint=_("as the stand's")),
            ]
        )
        pair = [
            Field("indicated", _("Indicated"), "number"),
            Field("reference", _("Reference"), "number"),
        ]
        self.points, self.residuals, self.history = TableEditor(pair), TableView(), TableView()
        actions: dict[str, tuple[str, Callable[[], None]]] = {
            "read": (_("Read a point"), self._read),
            "open": (_("Open a table…"), self._choose_table),
            "save": (_("Save the calibration"), self._calibrate),
            "zero": (_("Set zero"), partial(self._offset, "zero")),
            "tare": (_("Set tare"), partial(self._offset, "tare")),
            "reset": (_("Reset"), self._reset),
        }
        self.buttons = {
            k: button(text, partial(context.attempt, act)) for k, (text, act) in actions.items()
        }
        left = holder(column(form((_("Channel"), self.channel)), self.fields, (self.points, 1)))
        upper = row((left, 1), (self.residuals, 1))
        lay_out(self, column((upper, 3), row(*self.buttons.values(), None), (self.history, 2)), 6)
        self.channel.currentIndexChanged.connect(self._clear)
        self._clear()

    def refresh(self, file: StandFile) -> None:
        settings, database = file.settings, self._context.database
        self.channel.offer({n: f"{n}, {c.unit}" for n, c in settings.channels.items() if c.unit})
        self._context.background(
            lambda: stand_tables.history_table(settings, history(database, settings.name)[::-1]),
            self.history.show_table,
        )

    def _clear(self) -> None:
        self.points.load([{}] * 3)
        self.residuals.show_table(TextTable([], []))

    def _read(self) -> None:
        file, name = self._stand(), self.channel.key

        def add(value: float) -> None:
            if name == self.channel.key:
                indicated = float(f"{file.settings.channels[name].measured_in.from_si(value):.6g}")
                self.points.load([*self.points.rows(), {"indicated": indicated}])

        self._context.background(lambda: calibrating.read_indicated(file, name), add, slow=True)

    def open_table(self, path: Path) -> None:
        unit = self._stand().settings.channels[self.channel.key].measured_in
        read_or_ask(
            self._context,
            path,
            CALIBRATION_COLUMNS,
            partial(read_calibration_points, path, unit),
            lambda points: self.points.load([{"indicated": x, "reference": y} for x, y in points]),
        )

    def _choose_table(self) -> None:
        self._context.choose_files(table_filters(), lambda paths: self.open_table(paths[0]))

    def _calibrate(self) -> None:
        columns, values = self.points.columns(), self.fields.store({})
        if len(columns) < 2:
            raise UserError(_("enter at least two points"))
        for key in values.keys() & {"error", "reading_error"}:
            if values[key] <= 0:
                raise UserError(_("the error must be above zero"))
            values[key] = PERCENT.to_si(values[key])
        points = list(zip(columns["indicated"], columns["reference"], strict=True))
        self._store(partial(calibrating.calibrate, points=points, **values))

    def _reset(self) -> None:
        self._store(partial(calibrating.calibrate, points=[]))

    def _offset(self, which: Literal["zero", "tare"]) -> None:
        self._store(partial(calibrating.set_offset, which=which))

    def _store(self, action: Callable[..., Calibration]) -> None:
        context, file, name, actor = (
            self._context,
            self._stand(),
            self.channel.key,
            self._context.actor,
        )

        def stored(calibration: Calibration) -> None:
            channel = file.settings.channels[name]
            self.residuals.show_table(stand_tables.residuals_table(channel, calibration))
            context.said.emit(stand_tables.stored_line(name, channel, calibration), False)
            self.refresh(file)

        context.background(
            lambda: action(context.database, file, name, actor=actor), stored, slow=True
        )
