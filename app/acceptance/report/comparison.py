"""Several runs side by side, oldest first."""

from collections.abc import Mapping, Sequence

from app.acceptance.record import Record
from app.acceptance.report.decisions import review_cell
from app.acceptance.report.stage_charts import add_performance, stage_charts
from app.reports.charts import PALETTE, Chart
from app.reports.tables import TextTable
from app.wording import _, term
from app.wording.quantities import NOTHING, PERCENT, VIBRATION, local_time
from db.records import Action, Summary
from db.standing import standing
from processing.acceptance.control import nominal_deviations
from processing.stage import Quantity


def overlay_charts(runs: Sequence[tuple[Summary, Record]]) -> list[Chart]:
    """The latest runs, as many as have a colour. The catalogue is shown only if they share it."""
    drawn = runs[-len(PALETTE) :]
    job = drawn[-1][1].job
    shared = all(record.job.stage == job.stage for _summary, record in drawn)
    charts = stage_charts(job.stage if shared else None, job.section_rules, None)
    for colour, (summary, record) in zip(PALETTE, drawn, strict=False):
        add_performance(charts, record.performance, colour, f"№ {summary.id}: {summary.serial}")
    return charts


def comparison_table(
    runs: Sequence[tuple[Summary, Record]], actions: Mapping[str, Sequence[Action]] | None = None
) -> TextTable:
    """Deviations are at the nominal flow. With the runs' logs, a decision stands by its verdict."""
    rows = []
    for summary, record in runs:
        deviations = nominal_deviations(record.job.stage, record.performance) or {}
        vibrations = [v for r in record.readings.values() for v in r.vibration if v is not None]
        rows.append(
            [
                str(summary.id),
                local_time(summary.started_at),
                summary.serial,
                term(record.job.details.get("state", NOTHING)),
                _verdict(summary, (actions or {}).get(summary.uuid, ())),
                *(PERCENT.number(deviations.get(quantity), signed=True) for quantity in Quantity),
                VIBRATION.number(max(vibrations, default=None)),
            ]
        )
    headings = ["№", _("Date"), _("Serial number"), term("detail-state"), _("Verdict")]
    headings += [f"Δ {PERCENT.heading(term(quantity))}" for quantity in Quantity]
    return TextTable([*headings, VIBRATION.heading(_("Vibration"))], rows, (1, 2, 3, 4))


def _verdict(summary: Summary, actions: Sequence[Action]) -> str:
    now = standing(summary.verdict, actions)
    verdict = term(f"short-{now.verdict}" if now.verdict else summary.status)
    return verdict if (review := review_cell(now)) == NOTHING else f"{verdict}, {review}"
