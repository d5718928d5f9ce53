"""The protocol of an acceptance test."""

from dataclasses import dataclass

from app import __version__
from app.acceptance.job import DETAILS
from app.acceptance.record import Record
from app.acceptance.report import tables
from app.acceptance.report.protocol_tables import (
    coefficients_table,
    instruments_table,
    range_polynomials,
    readings_table,
    section_values_table,
)
from app.acceptance.report.stage_charts import stage_charts
from app.acceptance.stored.reviews import is_intact, review_of, revision_of
from app.reports.charts import GREY, VERDICT_COLOURS
from app.reports.document import Banner, Block, Pairs, Plots, Report, Section, Signatures
from app.reports.tables import capital, stand_title
from app.wording import _, term
from app.wording.quantities import (
    FLOW,
    HEAD,
    MILLIMETRES,
    NOTHING,
    OIL,
    PERCENT,
    SPEED,
    TEMPERATURE,
    VIBRATION,
    Shown,
    local_time,
)
from db.database import Database
from db.records import Action, Run
from db.runs import load_run
from processing.acceptance.rules import ACCURACY
from processing.units import Kind

_DENSITY = Shown(Kind.DENSITY)


@dataclass(frozen=True)
class Protocol:
    """One revision of a stored run."""

    run: Run
    revision: int
    record: Record
    intact: bool

    @property
    def review(self) -> Action | None:
        return review_of(self.run.actions, self.revision)


def load_protocol(database: Database, run_id: int, revision: int | None = None) -> Protocol:
    run = load_run(database, run_id)
    return Protocol(run, *revision_of(run, revision), is_intact(database, run))


def protocol_report(protocol: Protocol) -> Report:
    record, summary = protocol.record, protocol.run.summary
    job, result, performance = record.job, record.result, record.performance
    points: list[Block] = [tables.points_table(performance)]
    points += filter(None, [tables.best_point_line(performance)])
    sections = [
        Section("", _verdict(protocol)),
        Section(_("Section"), [Pairs(_section_facts(record))]),
        Section(_("Test conditions"), [Pairs(_conditions(protocol))]),
        Section(_("Criteria"), _criteria(record)),
        Section(
            _("Unverified, because the data do not show it"),
            list(tables.unverified_lines(result)) if result else [],
        ),
        Section(_("Notes"), list(tables.remarks(record))),
        Section(_("Instruments"), _instruments(record)),
        Section(
            _("Curves, per stage"), [Plots(stage_charts(job.stage, job.section_rules, performance))]
        ),
        Section(
            _("Stage and section"), [section_values_table(record)] if performance.curves else []
        ),
        Section(_("Polynomials of the working range"), range_polynomials(record)),
        Section(
            _("Polynomials over all the flows") if performance.in_range else _("Polynomials"),
            coefficients_table(performance) if performance.curves else [],
        ),
        Section(_("Readings"), [readings_table(record)] if record.readings else []),
        Section(
            _("Points per stage at {speed}, on water of 1000 kg/m³").format(
                speed=SPEED.text(job.stage.speed)
            ),
            points if record.readings else [],
        ),
        Section(_("Conclusion"), _conclusion(protocol)),
    ]
    footer = f"pumpbench {__version__} · UUID {summary.uuid}\nSHA-256 {summary.digest or NOTHING}"
    return Report(_("Test protocol № {id}").format(id=summary.id), sections, footer)


def review_text(review: Action | None) -> str:
    if review is None:
        return _("Not reviewed.")
    text = f"{capital(term(review.action))}: {review.author}, {local_time(review.time)}"
    return f"{text}. {review.details['comment']}".strip()


def integrity_warning(protocol: Protocol) -> list[str]:
    warning = _("THIS RUN WAS CHANGED AFTER IT FINISHED: its digest does not match.")
    return [] if protocol.intact else [warning]


def _verdict(protocol: Protocol) -> list[Block]:
    record = protocol.record
    colour = VERDICT_COLOURS[record.result.verdict] if record.result else GREY
    blocks: list[Block] = [
        Banner(text, VERDICT_COLOURS["FAIL"]) for text in integrity_warning(protocol)
    ]
    if record.setup.simulated:
        blocks.append(Banner(_("SIMULATED DATA"), GREY))
    return [*blocks, Banner(tables.verdict_text(record), colour), *tables.reasons(record)]


def _criteria(record: Record) -> list[Block]:
    if record.result is None:
        return []
    table = tables.criteria_table(record.result)
    return [table, *tables.section_lines(record), tables.decision_rule()]


def _instruments(record: Record) -> list[Block]:
    if not record.setup.stand:
        return []
    known = record.findings.facts.accuracy
    errors = "; ".join(f"{term(q)} ±{PERCENT.text(known[q])}" for q in ACCURACY if q in known)
    line = _("Limits of error at the nominal flow: {errors}.").format(errors=errors)
    return [instruments_table(record), *([line] if known else [])]


def _section_facts(record: Record) -> list[tuple[str, str]]:
    job, stage = record.job, record.job.stage
    facts = [
        (_("Serial number"), job.serial),
        (_("Stage type"), stage.name),
        (_("Maker"), stage.maker),
        (_("Stages"), str(job.conditions.stages)),
        (_("Rotation"), term("left" if job.turns_left else "right")),
        (_("Nominal flow"), FLOW.text(stage.nominal_flow)),
        (_("Working range"), " … ".join(map(FLOW.text, stage.working_range))),
    ]
    for key, choices in DETAILS.items():
        value = job.details.get(key, "")
        facts.append((term(f"detail-{key}"), term(value) if value in choices else value))
    return [(name, value) for name, value in facts if value]


def _conditions(protocol: Protocol) -> list[tuple[str, str]]:
    record, summary = protocol.record, protocol.run.summary
    facts, conditions, readings = (
        record.findings.facts,
        record.job.conditions,
        record.ordered_readings,
    )

    def span(shown: Shown, values: list[float | None]) -> str:
        known = [value for value in values if value is not None]
        ends = [shown.text(min(known)), shown.text(max(known))] if known else []
        return " … ".join(dict.fromkeys(ends))

    live = summary.stand and record.setup.source_file is None
    rows = [
        (_("Started") if live else _("Evaluated"), local_time(summary.started_at)),
        (_("Finished"), local_time(summary.finished_at) if live else ""),
        (_("Calibrations checked for"), "" if live else str(facts.tested_on or "")),
        (_("Stand"), stand_title(summary.stand)),
        (_("File"), record.setup.source_file or ""),
        (_("Operator"), summary.operator),
        (_("Rules"), tables.rules_title(record.job.rules)),
        (_("Revision"), str(protocol.revision)),
        (_("Version of the method"), str(record.result.method) if record.result else ""),
        (_("Speed"), span(SPEED, [reading.speed for reading in readings])),
        (_("Water temperature"), span(TEMPERATURE, [reading.temperature for reading in readings])),
        (_("Density"), span(_DENSITY, [r.density or conditions.density for r in readings])),
        (_("Solids"), _DENSITY.text(facts.solids)),
        (_("Oil"), OIL.text(facts.oil)),
        (_("Stand's own vibration"), VIBRATION.text(facts.stand_vibration)),
        (_("Booster capacity"), FLOW.text(facts.booster_capacity)),
        (_("Gauge height"), HEAD.text(conditions.gauge_height or None)),
        (_("Bores at the taps"), " / ".join(map(MILLIMETRES.text, conditions.bores or ()))),
    ]
    return [(name, value) for name, value in rows if value not in ("", NOTHING)]


def _conclusion(protocol: Protocol) -> list[Block]:
    record, review = protocol.record, protocol.review
    lines = [f"{_('Verdict')}: {tables.verdict_text(record)}", *integrity_warning(protocol)]
    if protocol.revision > 1:
        text = _("This is a re-evaluation. The original verdict was {verdict}.")
        lines.append(text.format(verdict=term(str(protocol.run.ending.verdict))))
    people = [
        (_("Operator"), protocol.run.summary.operator),
        (_("Quality control"), review.author if review else ""),
        (_("Customer's representative"), ""),
    ]
    return ["\n".join([*lines, review_text(review)]), Signatures(people)]
