"""A diagnosis on the screen: the conclusion, and one of five views of what stands behind it."""

from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtWidgets import QCheckBox, QTabBar, QWidget

from app.diagnosis import model, tables
from app.diagnosis.charts import calibration_charts, map_charts, trend_charts
from app.diagnosis.report import gravity_of
from app.gui.widgets.basics import Choice, Note, column, label, lay_out, row, scrolling
from app.gui.widgets.charts_view import ChartsView
from app.gui.widgets.table_view import TableView
from app.reports.charts import Chart
from app.reports.tables import TextTable
from app.wording import _, word
from processing.diagnosis import Diagnosis, Sweep, Trend, Unit, follow
from processing.diagnosis.conditions import questions
from processing.messages import PumpbenchError

MAPS, CHANGES, CALIBRATION, TREND, MODEL = range(5)
_NOTE_KINDS = {"PASS": "info", "INVALID": "warning", "FAIL": "error"}
_TABLE_ROWS, _TEXT_LINES = 5, 6
# By a key: the name to choose them under, and two charts.
_Pairs = dict[str, tuple[str, list[Chart]]]


@dataclass(frozen=True)
class Outcome:
    trend: Trend | None = None
    curves: model.UnitCurves | None = None
    problem: str = ""
    waiting: bool = False

    @classmethod
    def of(
        cls, sweeps: Sequence[Sweep], unit: Unit | None, *, same_pump: bool = False
    ) -> "Outcome":
        """In another thread."""
        trend = follow(sweeps, unit, same_pump=same_pump) if len(sweeps) > 1 else None
        judged = [visit.diagnosis for visit in trend.visits if visit.diagnosis] if trend else []
        if judged and judged[0].calibration:
            unit = judged[0].calibration.unit
        try:
            return cls(trend, model.UnitCurves.of(unit) if unit else None)
        except PumpbenchError as error:
            # On a bench the unit's own motor plays no part, so the diagnosis may still stand.
            return cls(trend, problem="" if trend else word(error.message))


class ResultView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.outcome = Outcome()
        self.diagnosis: Diagnosis | None = None
        self.conclusion, self.problem, self.text = Note(size=18), Note(), label(wrap=True)
        self.same_pump = QCheckBox(_("It is the same pump, and this order is meant"))
        self.views = QTabBar()
        self.views.setExpanding(False)
        self.views.setDrawBase(False)
        for title in (_("Maps"), _("Changes"), _("Model's fit"), _("Over time"), _("The unit")):
            self.views.addTab(title)
        self.pair, self._wanted = Choice(), ""
        self.pair.setMinimumContentsLength(18)
        self.charts, self.table = ChartsView(columns=2), TableView()
        line = self.fontMetrics().height()
        self.table.setFixedHeight((_TABLE_ROWS + 1) * (line + 8))
        text = scrolling(column(self.text, None))
        text.setFixedHeight(_TEXT_LINES * line + 14)
        chooser = row((self.views, 1), self.pair)
        above = (self.conclusion, self.problem, self.same_pump, text)
        layout = column(*above, chooser, (self.charts, 1), self.table)
        layout.addStretch(0)
        lay_out(self, layout)
        self.views.currentChanged.connect(lambda: self._draw())
        self.pair.activated.connect(lambda: self._choose_pair())

    def show_visit(self, index: int) -> None:
        trend, problem = self.outcome.trend, self.outcome.problem
        visit = trend.visits[min(index, len(trend.visits) - 1)] if trend else None
        found = self.diagnosis = visit.diagnosis if visit else None
        self.problem.say(word(visit.problem) if visit and visit.problem else problem)
        self.same_pump.setVisible(
            bool(found and questions((found.baseline, found.now))) or self.same_pump.isChecked()
        )
        if found:
            self.conclusion.say(tables.conclusion(found), _NOTE_KINDS[gravity_of(found)])
            advice = " ".join([*tables.gap_lines(found), *tables.actions(found)])
            is_latest = trend and visit is trend.visits[-1]
            ahead = tables.forecast_lines(trend) if trend and is_latest else []
            self.text.setText("\n".join([advice, *ahead, *tables.remarks(found)]))
            self._wanted = found.finding
        else:
            self.conclusion.say("")
            invitation = _(
                "Add a sweep of the new pump, then later ones: flow, head and motor current at "
                "each valve position. Choose the unit to learn how severe the wear is."
            )
            self.text.setText(_("Diagnosing…") if self.outcome.waiting else invitation)
        self._draw()

    def _draw(self) -> None:
        """Two charts at a time: more would be cramped on a small screen, and slow to draw."""
        pairs, table = self._contents(self.views.currentIndex())
        self.pair.offer({key: name for key, (name, _charts) in pairs.items()})
        self.pair.choose(self._wanted)
        self.pair.setVisible(len(pairs) > 1)
        self.charts.setVisible(bool(pairs))
        self.table.setVisible(table is not None)
        self.charts.show_charts(pairs[self.pair.key][1] if pairs else [])
        self.table.show_table(table or TextTable([], []))

    def _choose_pair(self) -> None:
        self._wanted = self.pair.key
        self._draw()

    def _contents(self, view: int) -> tuple[_Pairs, TextTable | None]:
        found, trend, curves = self.diagnosis, self.outcome.trend, self.outcome.curves
        if view == MAPS and found:
            plain = tables.amounts_table if found.amounts else tables.changes_table
            table = tables.wear_table(found) if found.states else plain(found)
            return _maps(found, slice(0, 2)), table
        if view == CHANGES and found:
            return _maps(found, slice(2, 4)), tables.changes_table(found)
        if view == CALIBRATION and found and (fitted := found.calibration):
            names = (_("Model and points"), _("Residuals of the fit"))
            return _halves(names, calibration_charts(found, fitted)), tables.calibration_table(
                fitted
            )
        if view == TREND and trend:
            charts = trend_charts(trend)
            sized = zip(tables.trend_parts(trend), charts, strict=False)
            pairs: _Pairs = {p.value: (tables.part_name(p), [c, charts[-1]]) for p, c in sized}
            return pairs or {"": ("", charts)}, tables.trend_table(trend)
        if view == MODEL and curves:
            names, charts = (
                (_("Head and current"), _("Power and the motor")),
                model.unit_charts(curves),
            )
            return _halves(names, charts) if curves.motor else {
                "": ("", charts)
            }, model.powers_table(curves)
        if found:
            return {}, TextTable([_("Notes")], [[_("This view needs a pumping unit.")]], (0,))
        return {}, None


def _maps(found: Diagnosis, which: slice) -> _Pairs:
    pairs = {p.value: (tables.part_name(p), map_charts(found, p)[which]) for p in found.maps.zones}
    return pairs or {"": ("", map_charts(found, None)[which])}


def _halves(names: tuple[str, str], charts: list[Chart]) -> _Pairs:
    return {names[0]: (names[0], charts[:2]), names[1]: (names[1], charts[2:])}
