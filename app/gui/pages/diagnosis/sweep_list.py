"""One pump's sweeps: from files, stored runs or the archive, with their dates."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from app.diagnosis import stored as archive
from app.diagnosis.stored import History
from app.diagnosis.sweeps import SWEEP_COLUMNS, example_sweeps, read_sheets
from app.diagnosis.tables import FREQUENCY, sweeps_table
from app.gui.context import Context, table_filters
from app.gui.widgets.basics import Choice, button, column, form, label, lay_out, row
from app.gui.widgets.column_dialog import read_or_ask
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Field
from app.gui.widgets.table_view import TableView
from app.wording import UserError, _, word
from app.wording.phrases import kept_line
from app.wording.quantities import local_time
from processing.diagnosis import Sweep
from processing.messages import Message

_FREQUENCIES = (5, 500)


class SweepList(QWidget):
    changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._sweeps: tuple[Sweep, ...] = ()
        # The kept pump whose sweeps are in the list.
        self._opened = ""
        self.serial, self.table = QLineEdit(), TableView()
        self.unit, self.pumps, self.runs = Choice(), Choice(), Choice()
        self.details = FormEditor(
            [
                Field("date", _("Taken on"), "date", hint="2027-03-31"),
                Field("frequency", FREQUENCY.heading(_("Supply frequency")), "number"),
            ]
        )
        self.open = button(_("Add tables…"), self._choose_files, primary=True)
        self.example = button(_("Example"), self._open_example)
        self.clear = button(_("Start anew"), lambda: self._load("", History((), self.unit.key)))
        self.first = button(_("Make it the baseline"), self._make_first)
        self.remove = button(_("Remove the sweep"), self._remove)
        self.keep = button(_("Keep in the archive"), self._keep)
        sources = form(
            (_("Pumping unit"), self.unit),
            (_("Add a stored run"), self.runs),
            (_("Open a kept pump"), self.pumps),
        )
        parts = (
            row(self.open, self.example, self.clear),
            sources,
            label(_("The first sweep is the baseline."), wrap=True),
            (self.table, 1),
            self.details,
            row(self.first, self.remove),
            form((_("Serial number"), self.serial)),
            self.keep,
        )
        lay_out(self, column(*parts))
        self.unit.currentIndexChanged.connect(lambda: self.changed.emit())
        self.runs.currentIndexChanged.connect(lambda: self._add_run())
        self.pumps.currentIndexChanged.connect(lambda: self._open_pump())
        self.table.selection_changed.connect(self._show_details)
        for line in self.details.inputs.values():
            line.editingFinished.connect(lambda: context.attempt(self._store_details))
        context.library_changed.connect(self._reload)
        context.runs_changed.connect(self._reload)
        self.table.show_table(sweeps_table(()))
        self._reload()

    @property
    def history(self) -> History:
        return History(self._sweeps, self.unit.key)

    @property
    def selected(self) -> int | None:
        return next(iter(self.table.selected_rows()), None)

    def add(self, sweeps: Sequence[Sweep]) -> None:
        self._set(archive.in_order([*self._sweeps, *sweeps]), sweeps[-1])

    def open_files(self, paths: list[Path]) -> None:
        """One after another: what is said of the first one's columns serves for the rest."""
        path, *rest = paths

        def added(read: list[tuple[Sweep, list[Message]]]) -> None:
            self.add([sweep for sweep, _notices in read])
            if lines := [word(said) for _sweep, notices in read for said in notices]:
                self._context.said.emit("\n".join(lines[:4]), False)
            if rest:
                self.open_files(rest)

        read_or_ask(self._context, path, SWEEP_COLUMNS, partial(read_sheets, path), added)

    def _set(self, sweeps: Sequence[Sweep], chosen: Sweep | None = None) -> None:
        self._sweeps = tuple(sweeps)
        self.changed.emit()
        self.table.show_table(sweeps_table(sweeps))
        self.table.selectRow(max((n for n, s in enumerate(sweeps) if s is chosen), default=-1))

    def _load(self, serial: str, history: History) -> None:
        self._opened = serial
        self.serial.setText(serial)
        self.unit.blockSignals(True)
        self.unit.choose(history.unit)
        self.unit.blockSignals(False)
        self._set(history.sweeps, history.sweeps[-1] if history.sweeps else None)

    def _reload(self) -> None:
        database = self._context.database

        def read() -> tuple[list[str], list[str], dict[str, str]]:
            runs = {
                str(run.id): f"{run.id} · {run.serial} · {local_time(run.started_at)}"
                for run in archive.finished_runs(database)
            }
            return archive.unit_names(database), archive.history_names(database), runs

        def offer(found: tuple[list[str], list[str], dict[str, str]]) -> None:
            units, pumps, runs = found
            self.unit.offer({"": _("none: by the signs alone")} | {name: name for name in units})
            self.pumps.offer(["", *pumps])
            self.runs.offer({"": ""} | runs)

        self._context.background(read, offer)

    def _choose_files(self) -> None:
        self._context.choose_files(table_filters(), self.open_files, many=True)

    def _open_example(self) -> None:
        database = self._context.database
        self._context.background(
            lambda: History(
                example_sweeps(), archive.named_unit(database, archive.EXAMPLE)["name"]
            ),
            lambda history: self._load("", history),
        )

    def _add_run(self) -> None:
        if key := self.runs.key:
            self.runs.setCurrentIndex(0)
            database = self._context.database
            self._context.background(lambda: [archive.sweep_of_run(database, int(key))], self.add)

    def _open_pump(self) -> None:
        if serial := self.pumps.key:
            self.pumps.setCurrentIndex(0)
            self._context.background(
                lambda: archive.kept_history(self._context.database, serial),
                lambda history: self._load(serial, history),
            )

    def _show_details(self) -> None:
        index = self.selected
        sweep = None if index is None else self._sweeps[index]
        steady = set(sweep.frequency or ()) if sweep else set()
        frequency = steady.pop() if len(steady) == 1 else None
        self.details.load({"date": sweep and sweep.taken_on, "frequency": frequency})
        self.details.setEnabled(sweep is not None)
        self.remove.setEnabled(sweep is not None)
        self.first.setEnabled(bool(index))
        self.keep.setEnabled(bool(self._sweeps))

    def _store_details(self) -> None:
        if (index := self.selected) is None:
            return
        values, old = self.details.store({}), self._sweeps[index]
        new = replace(old, taken_on=values.get("date"))
        if (frequency := values.get("frequency")) is not None:
            low, high = _FREQUENCIES
            if not low <= frequency <= high:
                problem = _('"{text}" is not a number from {low:g} to {high:g}')
                raise UserError(problem, text=f"{frequency:g}", low=low, high=high)
            new = replace(new, frequency=(frequency,) * len(old.flow))
        if new != old:
            sweeps = [new if n == index else sweep for n, sweep in enumerate(self._sweeps)]
            self._set(archive.in_order(sweeps), new)

    def _make_first(self) -> None:
        sweeps = list(self._sweeps)
        sweeps.insert(0, sweeps.pop(self.selected or 0))
        self._set(sweeps, sweeps[-1])

    def _remove(self) -> None:
        sweeps = [sweep for n, sweep in enumerate(self._sweeps) if n != self.selected]
        self._set(sweeps, sweeps[-1] if sweeps else None)

    def _keep(self) -> None:
        context, serial, history = self._context, self.serial.text().strip(), self.history
        author, was_opened = context.actor.name, serial == self._opened

        def keep() -> tuple[History, tuple[int, bool]]:
            # Sweeps that the user has not seen in the list must not be dropped by saving it.
            unseen = History() if was_opened else archive.kept_history(context.database, serial)
            whole = unseen.extended(history)
            return whole, archive.save_history(context.database, author, serial, whole)

        def kept(outcome: tuple[History, tuple[int, bool]]) -> None:
            self._opened = serial
            if outcome[0] != history:
                self._load(serial, outcome[0])
            context.said.emit(kept_line(serial, *outcome[1]), False)
            context.library_changed.emit()

        context.background(keep, kept)
