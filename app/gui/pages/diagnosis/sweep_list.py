"""One pump's sweeps: from files, stored runs or the archive, with their dates."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from app.archive.shelves import named_stage, stage_names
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
from processing.diagnosis.catalogue import catalogue_sweep
from processing.messages import Message

_RANGES = {"frequency": (5, 500), "stages": (1, 2000)}
# Units, kept pumps, stored runs and stage types.
_Choices = tuple[list[str], list[str], dict[str, str], list[str]]


class SweepList(QWidget):
    changed = Signal()

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._sweeps: tuple[Sweep, ...] = ()
        # The kept pump whose sweeps are in the list.
        self._opened = ""
        self.serial, self.table = QLineEdit(), TableView()
        self.unit, self.pumps, self.runs, self.types = Choice(), Choice(), Choice(), Choice()
        self.details = FormEditor(
            [
                Field("date", _("Taken on"), "date", hint="2027-03-31"),
                Field("frequency", FREQUENCY.heading(_("Supply frequency")), "number"),
                Field("stages", _("Stages"), "whole"),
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
            (_("Catalogue as baseline"), self.types),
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
        self.types.currentIndexChanged.connect(lambda: context.attempt(self._add_catalogue))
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

    @property
    def chosen(self) -> Sweep | None:
        # The table is filled a moment after the sweeps change.
        index = self.selected
        return self._sweeps[index] if index is not None and index < len(self._sweeps) else None

    def replace_chosen(self, new: Sweep) -> None:
        sweeps = [new if n == self.selected else sweep for n, sweep in enumerate(self._sweeps)]
        self._set(archive.in_order(sweeps), new)

    def open_run(self, run_id: int) -> None:
        def show(history: History) -> None:
            self._load(history.sweeps[-1].serial, history)
            # These are not the pump's kept sweeps, so keeping them must add to those.
            self._opened = ""

        database = self._context.database
        self._context.background(lambda: archive.history_for_run(database, run_id), show)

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

        def read() -> _Choices:
            runs = {
                str(run.id): f"{run.id} · {run.serial} · {local_time(run.started_at)}"
                for run in archive.finished_runs(database)
            }
            pumps = archive.history_names(database)
            return archive.unit_names(database), pumps, runs, stage_names(database)

        def offer(found: _Choices) -> None:
            units, pumps, runs, types = found
            self.types.offer(["", *types])
            self.unit.offer({"": _("none: the wear is not rated")} | {name: name for name in units})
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

    def _add_catalogue(self) -> None:
        if not (name := self.types.key):
            return
        self.types.setCurrentIndex(0)
        measured = [sweep for sweep in self._sweeps if not sweep.catalogue]
        stages = next((sweep.stages for sweep in reversed(measured) if sweep.stages), None)
        if stages is None:
            raise UserError(_("a catalogue as the baseline needs the number of stages"))
        self._context.background(
            lambda: catalogue_sweep(named_stage(self._context.database, name), stages),
            lambda baseline: self._set([baseline, *measured], measured[-1]),
        )

    def _open_pump(self) -> None:
        if serial := self.pumps.key:
            self.pumps.setCurrentIndex(0)
            self._context.background(
                lambda: archive.kept_history(self._context.database, serial),
                lambda history: self._load(serial, history),
            )

    def _show_details(self) -> None:
        index, sweep = self.selected, self.chosen
        steady = set(sweep.frequency or ()) if sweep else set()
        frequency = steady.pop() if len(steady) == 1 else None
        day, stages = (sweep.taken_on, sweep.stages) if sweep else (None, None)
        self.details.load({"date": day, "frequency": frequency, "stages": stages})
        self.details.setEnabled(sweep is not None and not sweep.catalogue)
        self.remove.setEnabled(sweep is not None)
        self.first.setEnabled(bool(index))
        self.keep.setEnabled(bool(self._sweeps))

    def _store_details(self) -> None:
        if (old := self.chosen) is None:
            return
        values = self.details.store({})
        for key, (low, high) in _RANGES.items():
            if not low <= values.get(key, low) <= high:
                problem = _('"{text}" is not a number from {low:g} to {high:g}')
                raise UserError(problem, text=f"{values[key]:g}", low=low, high=high)
        stages = round(values["stages"]) if "stages" in values else None
        new = replace(old, taken_on=values.get("date"), stages=stages)
        if "frequency" in values:
            new = replace(new, frequency=(values["frequency"],) * len(old.flow))
        if new != old:
            self.replace_chosen(new)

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
