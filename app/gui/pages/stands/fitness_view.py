"""Which of the catalogue's stage types a stand is fit to test."""

from collections.abc import Callable

from PySide6.QtWidgets import QWidget

from app.acceptance.live.fitness import fitness, fitness_table
from app.archive.calibrations import calibrations_in_force
from app.archive.shelves import stage_documents
from app.files.rules import load_rules
from app.files.stages import stage_from_document
from app.files.stands import StandFile
from app.gui.context import Context
from app.gui.widgets.basics import Note, column, label, lay_out
from app.gui.widgets.table_view import TableView
from app.reports.tables import TextTable
from app.wording import _


class FitnessView(QWidget):
    def __init__(self, context: Context, stand: Callable[[], StandFile]) -> None:
        super().__init__()
        self._context, self._stand = context, stand
        self.table, self.problem = TableView(), Note()
        about = _("By class 2 at the nominal flow (clause 4.1), and by the stand's own limits.")
        lay_out(self, column(label(about, wrap=True), self.problem, (self.table, 1)), 6)

    def refresh(self) -> None:
        settings, database = self._stand().settings, self._context.database

        def work() -> TextTable:
            calibrations, rules = calibrations_in_force(database, settings), load_rules()
            stages = map(stage_from_document, stage_documents(database).values())
            return fitness_table(fitness(own, rules, settings, calibrations) for own in stages)

        self.problem.say("")
        self.table.show_table(TextTable([], []))
        self._context.background(work, self.table.show_table, self.problem.say, slow=True)
