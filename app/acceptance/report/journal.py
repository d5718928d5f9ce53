"""The journal of stored runs, their log and their statistics, worded."""

from collections.abc import Mapping, Sequence

import numpy as np

from app.acceptance.report.decisions import former_serial_notes, review_cell
from app.acceptance.report.decisions import log_table as log_table
from app.acceptance.report.tables import MARKS
from app.acceptance.stored.namesakes import Namesakes
from app.acceptance.stored.quality import QualityReport
from app.acceptance.stored.verifying import Verified
from app.archive.documents import load
from app.reports.charts import BLUE, GREEN, GREY, RED, Chart, Trace
from app.reports.tables import TextTable, capital, shortened, stand_title
from app.wording import _, term, word
from app.wording.quantities import NOTHING, PERCENT, clock_time, local_time
from db.journal import SEARCHED_DETAILS
from db.records import Action, Run, Summary
from db.standing import Standing, standing
from processing.messages import Message
from processing.stage import Quantity

# The journal's columns, by the keys that sort them.
COLUMNS = (
    *("id", "date", "serial", "type", "verdict", "review", "operator", "stand", "number"),
    *SEARCHED_DETAILS,
)


def runs_table(
    runs: Sequence[Summary],
    actions: Mapping[str, Sequence[Action]],
    namesakes: Namesakes | None = None,
) -> TextTable:
    rows = []
    for run in runs:
        now = standing(run.verdict, actions[run.uuid])
        decision = now.objection or now.review
        notes = [shortened(decision.details["comment"], 80)] if decision else []
        doubts = (namesakes or {}).get(run.uuid, ())
        notes += map(word, doubts)
        notes += former_serial_notes(actions[run.uuid])
        if run.continues:
            notes.append(_("Continues run {id}.").format(id=run.continues))
        rows.append(
            [
                str(run.id),
                local_time(run.started_at),
                run.serial,
                run.stage_type,
                verdict_cell(run, now, has_namesake=bool(doubts)),
                review_cell(now, has_namesake=bool(doubts)),
                run.operator,
                stand_title(run.stand) or _("from a file"),
                run.number,
                *(run.details.get(key, "") for key in SEARCHED_DETAILS),
                " ".join(notes).strip(),
            ]
        )
    headings = ["№", _("Date"), _("Serial number"), _("Stage type"), _("Verdict"), _("Review")]
    headings += [_("Operator"), _("Stand"), _("Protocol")]
    headings += [*(term(f"detail-{key}") for key in SEARCHED_DETAILS), _("Notes")]
    return TextTable(headings, rows, tuple(range(1, len(headings))))


def verdict_cell(run: Summary, now: Standing, *, has_namesake: bool = False) -> str:
    """A pass that is rejected or in doubt has no tick."""
    like = "FAIL" if now.objection else "INVALID" if has_namesake and not now.review else "PASS"
    marks = MARKS | {"PASS": MARKS[like]}
    verdicts = dict.fromkeys([run.verdict, now.verdict])
    marked = " → ".join(f"{marks[v]} {term(f'short-{v}')}" for v in verdicts if v in marks)
    return marked or term(run.status)


def yield_line(report: QualityReport) -> str:
    text = _(
        "Yield {share}: passed {passed}, failed {failed}, rejected by quality control {rejected}; "
        "invalid {invalid}, unfinished {unfinished}."
    )
    return text.format(share=PERCENT.text(report.share_passed), **yield_counts(report))


def yield_counts(report: QualityReport) -> dict[str, int]:
    names = ("passed", "failed", "rejected", "invalid", "unfinished")
    return {name: getattr(report, name) for name in names}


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
