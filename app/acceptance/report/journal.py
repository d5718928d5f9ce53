"""The journal of stored runs, their log and their statistics, worded."""

from collections.abc import Mapping, Sequence

import numpy as np

from app.acceptance.report.tables import MARKS
from app.acceptance.stored.quality import QualityReport
from app.acceptance.stored.reviews import REEVALUATED, standing
from app.acceptance.stored.verifying import Verified
from app.archive.documents import load
from app.reports.charts import BLUE, GREEN, GREY, RED, Chart, Trace
from app.reports.tables import TextTable, capital, stand_title
from app.wording import _, term, word
from app.wording.quantities import NOTHING, PERCENT, clock_time, local_time
from db.records import Action, Run, Summary
from processing.messages import Message
from processing.stage import Quantity


def runs_table(runs: Sequence[Summary], actions: Mapping[str, Sequence[Action]]) -> TextTable:
    rows = []
    for run in runs:
        now = standing(run.verdict, actions[run.uuid])
        verdicts = [run.verdict, *([now.verdict] if now.revision > 1 else [])]
        marked = " → ".join(f"{MARKS[v]} {term(f'short-{v}')}" for v in verdicts if v in MARKS)
        rows.append(
            [
                str(run.id),
                local_time(run.started_at),
                run.serial,
                run.stage_type,
                marked or term(run.status),
                term(now.review.action) if now.review else NOTHING,
                run.operator,
                stand_title(run.stand) or _("from a file"),
            ]
        )
    headings = ["№", _("Date"), _("Serial number"), _("Stage type"), _("Verdict"), _("Review")]
    return TextTable([*headings, _("Operator"), _("Stand")], rows, tuple(range(1, 8)))


def log_table(actions: Sequence[Action]) -> TextTable:
    rows = [[local_time(a.time), a.author, term(a.action), _details(a)] for a in actions]
    return TextTable([_("Date"), _("Author"), _("Action"), _("Details")], rows, (0, 1, 2, 3))


def _details(action: Action) -> str:
    details = action.details
    if action.action == REEVALUATED:
        return f"{details['rules']['name']}: {term(details['result']['verdict'])}"
    keys = ("comment", "serial", "name", "stand", "channel", "revision")
    return ", ".join(stand_title(str(details[key])) for key in keys if details.get(key))


def yield_line(report: QualityReport) -> str:
    text = _(
        "Yield {share}: passed {passed}, failed {failed}; "
        "invalid {invalid}, unfinished {unfinished}."
    )
    counts = {name: getattr(report, name) for name in ("passed", "failed", "invalid", "unfinished")}
    return text.format(share=PERCENT.text(report.share_passed), **counts)


def deviations_table(report: QualityReport) -> TextTable:
    rows = [
        [
            str(run.id),
            local_time(run.started_at),
            run.serial,
            *(PERCENT.number(values[quantity], signed=True) for quantity in Quantity),
            _("out of control") if report.out_of_control(values) else "",
        ]
        for run, values in report.deviations
    ]
    deviations = [f"Δ {PERCENT.heading(term(quantity))}" for quantity in Quantity]
    return TextTable(["№", _("Date"), _("Serial number"), *deviations, ""], rows, (1, 2, 6))


def control_charts(report: QualityReport) -> list[Chart]:
    charts = []
    order = np.arange(1.0, len(report.deviations) + 1)
    for quantity, limits in report.limits.items():
        title = _("{quantity}: deviation, %").format(quantity=capital(term(quantity)))
        chart = Chart(_("Runs in order of time"), title, from_zero=False, whole_x=True)
        values = np.array([found[quantity] for _run, found in report.deviations])
        chart.traces.append(Trace(order, 100 * values, "line", BLUE))
        chart.traces.append(Trace(order, 100 * values, "points", BLUE, _("At the nominal flow")))
        if limits:
            ends, outside = order[[0, -1]], (values < limits.lower) | (values > limits.upper)
            chart.traces.append(
                Trace(ends, np.full(2, 100 * limits.centre), "line", GREEN, _("Mean"))
            )
            for limit in (limits.lower, limits.upper):
                level = np.full(2, 100 * limit)
                chart.traces.append(Trace(ends, level, "dashed", GREY, _("Control limits")))
            chart.traces.append(Trace(order[outside], 100 * values[outside], "crosses", RED))
        charts.append(chart)
    return charts


def verified_line(verified: Verified) -> str:
    text = _("Runs checked: {runs}; problems: {problems}. The log's chain ends in {chain}.")
    return text.format(
        runs=verified.runs, problems=len(verified.problems), chain=verified.chain or NOTHING
    )


def events_table(run: Run) -> TextTable:
    rows = [[clock_time(time), word(load(Message, said))] for time, said in run.events]
    return TextTable([_("Time"), _("Event")], rows, (1,))
