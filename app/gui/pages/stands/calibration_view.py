"""Calibrating a stand's channels. What would be stored is shown before it is."""

from collections.abc import Callable
from functools import partial
from pathlib import Path
from typing import Any, Literal

from PySide6.QtWidgets import QHeaderView, QWidget

from app.archive.calibrations import history
from app.bench import calibrating
from app.bench import tables as stand_tables
from app.files.calibration_tables import CALIBRATION_COLUMNS, read_calibration_points
from app.files.stands import StandFile
from app.gui.context import Context, explain, table_filters
from app.gui.widgets.asking import ask
from app.gui.widgets.basics import Choice, Note, button, column, form, holder, lay_out, row
from app.gui.widgets.column_dialog import read_or_ask
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Field
from app.gui.widgets.table_view import TableView
from app.reports.tables import TextTable
from app.wording import UserError, _, word
from processing.calibration import Calibration
from processing.messages import PumpbenchError
from processing.units import PERCENT


class CalibrationView(QWidget):
    def __init__(self, context: Context, stand: Callable[[], StandFile]) -> None:
        super().__init__()
        self._context, self._stand = context, stand
        # The stand and the instrument that what is typed belongs to.
        self._typed_for: object = None
        self.channel, self.doubt, own = Choice(), Note(), _("as the stand's")
        self.fields = FormEditor(
            [
                Field("degree", _("Degree of the curve"), "whole", hint="1"),
                Field("due", _("Due"), "date", hint=own),
                Field("error", _("Error, % of range"), "number", hint=own),
                Field("reading_error", _("Error, % of reading"), "number", hint=own),
                Field("serial", _("Serial number"), hint=own),
            ]
        )
        pair = [
            Field("indicated", _("Indicated"), "number"),
            Field("reference", _("Reference"), "number"),
        ]
        self.points, self.residuals, self.history = TableEditor(pair), TableView(), TableView()
        for table in (self.points.grid, self.residuals):
            table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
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
        left = holder(column(form((_("Channel"), self.channel)), self.fields, None))
        buttons = row(*self.buttons.values(), None)
        upper = row((left, 1), (self.points, 1))
        lay_out(
            self, column((upper, 4), (self.residuals, 3), self.doubt, buttons, (self.history, 2)), 6
        )
        self.channel.currentIndexChanged.connect(lambda: context.attempt(self._follow_channel))
        self.points.changed.connect(self._preview)
        self.fields.changed.connect(self._preview)

    def refresh(self, file: StandFile) -> None:
        settings, database = file.settings, self._context.database
        channels = settings.channels.items()
        self.channel.offer(
            {n: f"{n}, {stand_tables.own_unit(c).symbol}" for n, c in channels if c.unit}
        )
        self._follow_channel()
        self._context.background(
            lambda: stand_tables.history_table(settings, history(database, settings.name)[::-1]),
            self.history.show_table,
        )

    def _follow_channel(self) -> None:
        """One instrument's points, serial number and date must never pass for another's."""
        settings, name = self._stand().settings, self.channel.key
        channel = settings.channels[name]
        if (typed_for := (settings.name, name, channel.unit)) != self._typed_for:
            self._typed_for, shown = typed_for, stand_tables.own_unit(channel)
            titles = [shown.heading(title) for title in (_("Indicated"), _("Reference"))]
            self.points.grid.setHorizontalHeaderLabels(titles)
            self.points.load([{}] * 3)
            self.fields.load({})
        self._preview()

    def _entered(self) -> dict[str, Any]:
        columns, values = self.points.columns(), self.fields.store({})
        if len(columns) < 2:
            raise UserError(_("enter at least two points"))
        for key in values.keys() & {"error", "reading_error"}:
            if values[key] <= 0:
                raise UserError(_("the error must be above zero"))
            values[key] = PERCENT.to_si(values[key])
        if not isinstance(values.get("degree", 1), int):
            raise UserError(_("Enter a whole number."))
        points = list(zip(columns["indicated"], columns["reference"], strict=True))
        return values | {"points": points}

    def _preview(self) -> None:
        self.residuals.show_table(TextTable([], []))
        self.doubt.say("")
        try:
            channel, entered = self._stand().settings.channels[self.channel.key], self._entered()
        except (KeyError, PumpbenchError):
            # Points that are still being typed are no mistake.
            return
        try:
            calibration = calibrating.fitted(channel, **entered)
            self.residuals.show_table(stand_tables.residuals_table(channel, calibration))
            if doubt := calibrating.scale_doubt(channel, calibration):
                self.doubt.say(word(doubt), "warning")
            else:
                calibrating.check_residuals(calibration, channel.si_range)
        except PumpbenchError as error:
            self.doubt.say(explain(error))

    def _read(self) -> None:
        file, name = self._stand(), self.channel.key

        def add(value: float) -> None:
            if name == self.channel.key:
                indicated = float(f"{file.settings.channels[name].measured_in.from_si(value):.6g}")
                self.points.load([*self.points.rows(), {"indicated": indicated}])
                self._preview()

        self._context.at_stand(lambda: calibrating.read_indicated(file, name), add)

    def open_table(self, path: Path) -> None:
        unit = self._stand().settings.channels[self.channel.key].measured_in

        def show(points: list[tuple[float, float]]) -> None:
            self.points.load([{"indicated": x, "reference": y} for x, y in points])
            self._preview()

        read = partial(read_calibration_points, path, unit)
        read_or_ask(self._context, path, CALIBRATION_COLUMNS, read, show)

    def _choose_table(self) -> None:
        self._context.choose_files(table_filters(), lambda paths: self.open_table(paths[0]))

    def _calibrate(self) -> None:
        channel, entered = self._stand().settings.channels[self.channel.key], self._entered()
        store = self._storing(partial(calibrating.calibrate, **entered))
        if doubt := calibrating.scale_doubt(channel, calibrating.fitted(channel, **entered)):
            ask(self, word(doubt), _("Save it all the same"), store)
        else:
            store()

    def _reset(self) -> None:
        text = _("Drop the curve, the zero and the tare of “{name}”? Its history is kept.")
        store = self._storing(partial(calibrating.calibrate, points=[]))
        ask(self, text.format(name=self.channel.key), _("Reset"), store)

    def _offset(self, which: Literal["zero", "tare"]) -> None:
        self._storing(partial(calibrating.set_offset, which=which), reads=True)()

    def _storing(
        self, action: Callable[..., Calibration], *, reads: bool = False
    ) -> Callable[[], None]:
        """For the channel that is chosen now, whichever is chosen when a question is answered."""
        context, file, name = self._context, self._stand(), self.channel.key

        def stored(calibration: Calibration) -> None:
            channel = file.settings.channels[name]
            context.said.emit(stand_tables.stored_line(name, channel, calibration), False)
            self.refresh(self._stand())

        def store() -> None:
            work = partial(action, context.database, file, name, actor=context.actor)
            context.at_stand(work, stored) if reads else context.background(work, stored)

        return store
