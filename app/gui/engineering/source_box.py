"""Where a study's stage comes from: the fields, a catalogue type or a stored run."""

from functools import partial

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from app.acceptance.stored.runs import ACCEPTANCE
from app.archive.shelves import stage_names
from app.engineering.curves import CurveTable, Source, run_curve, type_curve
from app.engineering.worded import source_text
from app.gui.context import Context
from app.gui.widgets.basics import Choice, button, column, form, lay_out, row
from app.gui.widgets.fields import Document, Field
from app.wording import _
from app.wording.quantities import local_time
from db.search import Filter, find_runs
from processing.schema import validate

_RECENT_RUNS = 50
_HELD = "held"


class SourceBox(QWidget):
    """Holds a copy of the chosen curve. An older run than those listed is asked for by number."""

    # With whether there is a curve now.
    chosen = Signal(bool)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._offered: dict[str, str] = {}
        self.curve: Document | None = None
        self.choice = Choice()
        self.run_number = QLineEdit(placeholderText=_("or a run's number"))
        self.take_run = button(_("Take the run"), lambda: context.attempt(self._take_number))
        self.run_number.returnPressed.connect(self.take_run.click)
        self.choice.currentIndexChanged.connect(lambda: self._take(self.choice.key))
        chooser = form((_("Source of the stage"), self.choice))
        lay_out(self, column(chooser, row((self.run_number, 1), self.take_run)))
        context.library_changed.connect(self._reload)
        context.runs_changed.connect(self._reload)
        self._reload()

    def hold(self, curve: Document | None) -> None:
        """Does not signal a change."""
        held = {_HELD: source_text(validate(CurveTable, curve, "curve"))} if curve else {}
        self.curve = curve
        self.choice.offer({"": _("stated in the case")} | held | self._offered)
        self.choice.blockSignals(True)
        self.choice.choose(_HELD if curve else "")
        self.choice.blockSignals(False)

    def _reload(self) -> None:
        database = self._context.database

        def find() -> dict[str, str]:
            found = {f"type:{name}": name for name in stage_names(database)}
            for run in find_runs(database, Filter(kind=ACCEPTANCE), _RECENT_RUNS):
                text = _("run {id}, {type}").format(id=run.id, type=run.stage_type)
                found[f"run:{run.id}"] = f"{text}, № {run.serial}, {local_time(run.started_at)}"
            return found

        def offer(found: dict[str, str]) -> None:
            self._offered = found
            self.hold(self.curve)

        self._context.background(find, offer)

    def _take_number(self) -> None:
        number = Field("run", _("Take the run"), "whole").value_of(self.run_number.text())
        if run := validate(Source, {"run": number}).run:
            self._take(f"run:{run}")

    def _take(self, key: str) -> None:
        kind, _colon, name = key.partition(":")
        database = self._context.database
        if kind == "type":
            self._context.background(partial(type_curve, database, name), self._took, self._failed)
        elif kind == "run":
            work = partial(run_curve, database, int(name))
            self._context.background(work, self._took, self._failed)
        elif kind != _HELD:
            self._took(None)

    def _took(self, curve: Document | None) -> None:
        self.hold(curve)
        self.chosen.emit(curve is not None)

    def _failed(self, problem: str) -> None:
        self.hold(self.curve)
        self._context.said.emit(problem, True)
