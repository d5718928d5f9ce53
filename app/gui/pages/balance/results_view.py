"""A study's balance: one view at a time, its plots over its table."""

from dataclasses import dataclass

from PySide6.QtWidgets import QWidget

from app.balance import charts, tables
from app.balance.report import notice_lines
from app.gui.widgets.basics import Choice, Note, column, label, lay_out, row
from app.gui.widgets.charts_view import ChartsView
from app.gui.widgets.table_view import TableView
from app.reports.charts import Chart
from app.reports.tables import TextTable, capital
from app.wording import _, term
from processing.balance import Balance, Table


@dataclass(frozen=True)
class View:
    title: str
    charts: list[Chart]
    table: TextTable
    line: str = ""


def views_of(balance: Balance) -> dict[str, View]:
    """Touches no widget, so it may run in another thread."""
    views, heads = {}, charts.head_charts(balance)
    friction, curves = tables.friction_table(balance), charts.characteristic_charts(balance)
    for table, compared in balance.comparisons.items():
        views[f"compared-{table}"] = View(
            term(f"balance-compared-{table}"),
            heads,
            tables.comparison_table(compared),
            tables.comparison_line(balance, table),
        )
    if Table.MOMENTS not in balance.comparisons:
        views["heads"] = View(_("Theoretical heads"), heads, friction)
    views["curves"] = View(_("Characteristics and leakage"), curves, friction)
    for table, rows in balance.tables.items():
        title = capital(term(table.term))
        views[table.value] = View(title, charts.loss_charts(rows), tables.wide_table(rows))
    if remarks := [[line] for line in notice_lines(balance)]:
        title = _("Remarks on the data")
        views["remarks"] = View(f"{title} ({len(remarks)})", [], TextTable([title], remarks, (0,)))
    return views


class ResultsView(QWidget):
    def __init__(self, *buttons: QWidget) -> None:
        super().__init__()
        self._views: dict[str, View] = {}
        self.choice, self.line, self.title = Choice(), Note(), label(wrap=True)
        self.charts, self.table = ChartsView(4), TableView()
        self.table.setWordWrap(True)
        self.choice.currentIndexChanged.connect(self._show)
        top = row((self.choice, 1), (self.title, 1), *buttons)
        lay_out(self, column(top, self.line, (self.charts, 3), (self.table, 2)), 4)

    def show_views(self, views: dict[str, View], problem: str = "") -> None:
        self._views = views
        self.choice.offer({key: view.title for key, view in views.items()})
        self._show()
        if problem:
            self.line.say(problem, "warning")

    def _show(self) -> None:
        view = self._views.get(self.choice.key, View("", [], TextTable([], [])))
        self.line.say(view.line, "info")
        self.charts.setVisible(bool(view.charts))
        self.charts.show_charts(view.charts)
        self.table.show_table(view.table)
        if not view.charts:
            self.table.resizeRowsToContents()
