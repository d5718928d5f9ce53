"""What a protocol states of the section and of the test."""

from app.acceptance.job import DETAILS
from app.acceptance.record import Record
from app.reports.tables import stand_title
from app.wording import _, term
from app.wording.quantities import (
    FLOW,
    HEAD,
    MILLIMETRES,
    NOTHING,
    OIL,
    SPEED,
    TEMPERATURE,
    VIBRATION,
    Shown,
    fixed,
    local_date,
    local_time,
)
from db.records import Summary
from processing.units import Kind

Facts = list[tuple[str, str]]
_DENSITY = Shown(Kind.DENSITY)


def section_facts(record: Record) -> Facts:
    job, stage = record.job, record.job.stage
    details = {}
    for key, choices in DETAILS.items():
        value = job.details.get(key, "")
        details[key] = (term(f"detail-{key}"), term(value) if value in choices else value)
    return _known(
        details.pop("designation"),
        (_("Serial number"), job.serial),
        (_("Stage type"), stage.name),
        (_("Maker"), stage.maker),
        (_("Stages"), fixed(job.conditions.stages, 0)),
        (_("Rotation"), term("left" if job.turns_left else "right")),
        (_("Nominal flow"), FLOW.cell(stage.nominal_flow)),
        (_("Working range"), " … ".join(map(FLOW.text, stage.working_range))),
        *details.values(),
    )


def occasion_facts(record: Record, summary: Summary) -> Facts:
    """When, where and by whom."""
    # A test from a plant's old sheets is stored under its own day, long before it is evaluated.
    is_dated = (
        summary.finished_at and (summary.finished_at - summary.started_at).total_seconds() > 60
    )
    when = (_("Evaluated"), local_time(summary.started_at))
    if _is_live(record, summary) or is_dated:
        when = (_("Date of the test"), local_date(summary.started_at.astimezone().date()))
    return _known(when, (_("Stand"), stand_title(summary.stand)), (_("Operator"), summary.operator))


def condition_facts(record: Record, summary: Summary, revision: int) -> Facts:
    facts, conditions = record.findings.facts, record.job.conditions
    readings, live = record.ordered_readings, _is_live(record, summary)
    return _known(
        (_("Started"), local_time(summary.started_at) if live else ""),
        (_("Finished"), local_time(summary.finished_at) if live else ""),
        (_("Calibrations checked for"), "" if live else local_date(facts.tested_on)),
        (_("File"), record.setup.source_file or ""),
        (_("Revision"), fixed(revision, 0)),
        (_("Version of the method"), fixed(record.result.method, 0) if record.result else ""),
        (_("Speed"), _span(SPEED, [reading.speed for reading in readings])),
        (_("Water temperature"), _span(TEMPERATURE, [own.temperature for own in readings])),
        (_("Density"), _span(_DENSITY, [own.density or conditions.density for own in readings])),
        (_("Solids"), _DENSITY.cell(facts.solids)),
        (_("Oil"), OIL.cell(facts.oil)),
        (_("Stand's own vibration"), VIBRATION.cell(facts.stand_vibration)),
        (_("Booster capacity"), FLOW.cell(facts.booster_capacity)),
        (_("Gauge height"), HEAD.cell(conditions.gauge_height or None)),
        (_("Bores at the taps"), " / ".join(map(MILLIMETRES.text, conditions.bores or ()))),
    )


def _is_live(record: Record, summary: Summary) -> bool:
    return bool(summary.stand) and record.setup.source_file is None


def _span(shown: Shown, values: list[float | None]) -> str:
    known = [value for value in values if value is not None]
    if not known:
        return ""
    low, high = shown.cell(min(known)), shown.cell(max(known))
    return low if low == high else f"{low} … {high}"


def _known(*facts: tuple[str, str]) -> Facts:
    return [(name, value) for name, value in facts if value not in ("", NOTHING)]
