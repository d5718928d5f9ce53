"""The protocol of an acceptance test. Its first page can be issued alone."""

from dataclasses import dataclass, field

from app import __version__
from app.acceptance.record import Record
from app.acceptance.report import decisions, facts, tables
from app.acceptance.report.decisions import review_text as review_text
from app.acceptance.report.protocol_tables import (
    coefficients_table,
    instruments_table,
    range_polynomials,
    readings_table,
    section_values_table,
)
from app.acceptance.report.stage_charts import stage_charts
from app.acceptance.report.whole_section import deviations_table, section_charts
from app.acceptance.stored.namesakes import namesakes
from app.acceptance.stored.reviews import is_intact, revision_of
from app.archive.plant import Plant, plant_of
from app.reports.charts import GREY, VERDICT_COLOURS
from app.reports.document import (
    Banner,
    Block,
    Letterhead,
    Pairs,
    Plots,
    Report,
    Section,
    Signatures,
)
from app.reports.tables import shortened
from app.wording import _, term, word
from app.wording.quantities import NOTHING, PERCENT, SPEED
from db.database import Database
from db.records import Action, Run
from db.runs import load_run
from db.standing import REJECTED, Standing, review_of, standing
from processing.acceptance.rules import ACCURACY
from processing.messages import Message

# What does not fit on the first page is given whole on the next.
_MOST_REASONS, _LONGEST_TEXT = 4, 320


@dataclass(frozen=True)
class Protocol:
    """One revision of a stored run."""

    run: Run
    revision: int
    record: Record
    intact: bool
    plant: Plant = field(default_factory=Plant)
    namesakes: tuple[Message, ...] = ()

    @property
    def review(self) -> Action | None:
        return review_of(self.run.actions, self.revision)

    @property
    def standing(self) -> Standing:
        return standing(self.run.summary.verdict, self.run.actions)

    @property
    def is_rejected(self) -> bool:
        return self.review is not None and self.review.action == REJECTED

    @property
    def cautions(self) -> list[str]:
        doubts = [] if self.review else map(word, self.namesakes)
        return [*doubts, *decisions.cautions(self.standing, self.revision)]

    @property
    def decision_lines(self) -> list[str]:
        """To stand beside the verdict."""
        own = [review_text(self.review)] if self.record.result else []
        came = decisions.revision_lines(self.run.actions, self.revision, self.run.ending.verdict)
        reviewed = map(word, self.namesakes) if self.review else []
        return [*own, *reviewed, *self.cautions, *came]

    @property
    def colour(self) -> str:
        """Green only for a pass that nothing speaks against."""
        verdict = self.record.result.verdict if self.record.result else None
        if self.is_rejected or not self.intact:
            return VERDICT_COLOURS["FAIL"]
        if verdict == "PASS" and self.cautions:
            return VERDICT_COLOURS["INVALID"]
        return VERDICT_COLOURS[verdict] if verdict else GREY


def load_protocol(database: Database, run_id: int, revision: int | None = None) -> Protocol:
    run = load_run(database, run_id)
    number, record = revision_of(run, revision)
    doubts = tuple(namesakes(database, record.job.stage, record.job.rules))
    return Protocol(run, number, record, is_intact(database, run), plant_of(database), doubts)


def protocol_report(protocol: Protocol) -> Report:
    summary, front = protocol.run.summary, _first_page(protocol)
    header = _("Protocol № {number} · revision {revision} · section № {serial}").format(
        number=summary.number,
        revision=protocol.revision,
        serial=shortened(protocol.record.job.serial, 60) or NOTHING,
    )
    return Report(
        _("Test protocol № {id}").format(id=summary.number),
        [*front, *_further_pages(protocol)],
        f"pumpbench {__version__} · UUID {summary.uuid}\nSHA-256 {summary.digest or NOTHING}",
        header,
        Letterhead(protocol.plant.name, protocol.plant.logo_picture),
        len(front),
    )


def integrity_warning(protocol: Protocol) -> list[str]:
    warning = _("THIS RUN WAS CHANGED AFTER IT FINISHED: its digest does not match.")
    return [] if protocol.intact else [warning]


def _first_page(protocol: Protocol) -> list[Section]:
    record, summary, review = protocol.record, protocol.run.summary, protocol.review
    stated = [
        *facts.section_facts(record),
        *facts.occasion_facts(record, summary),
        (_("Rules"), tables.rules_full_title(record.job.rules)),
    ]
    whole: list[Block] = [Plots(section_charts(record), 3, height=175)]
    if record.performance.curves:
        smoothed = _("The catalogue's values here are smoothed in the same way as the measured.")
        whole[:0] = [deviations_table(record), *[smoothed] * bool(record.performance.in_range)]
    people = [
        (_("Operator"), summary.operator),
        (_("Quality control"), review.author if review else ""),
        (_("Customer's representative"), ""),
    ]
    title = _("The whole section at {speed}, on water of 1000 kg/m³")
    return [
        Section("", _verdict(protocol)),
        Section("", [Pairs([(name, shortened(value, _LONGEST_TEXT)) for name, value in stated])]),
        Section(_("Criteria"), _criteria(record)),
        Section(title.format(speed=SPEED.text(record.job.stage.speed)), whole),
        Section("", [Signatures([(role, shortened(name, 60)) for role, name in people])]),
    ]


def _verdict(protocol: Protocol) -> list[Block]:
    record, verdict = protocol.record, tables.verdict_text(protocol.record)
    blocks: list[Block] = [Banner(text, protocol.colour) for text in integrity_warning(protocol)]
    if record.setup.simulated:
        blocks.append(Banner(_("SIMULATED DATA"), GREY))
    if protocol.is_rejected:
        rejected = Banner(_("REJECTED BY QUALITY CONTROL"), protocol.colour)
        if record.result and record.result.verdict == "PASS":
            blocks += [rejected, _("{verdict} by the measurements alone.").format(verdict=verdict)]
        else:
            blocks += [Banner(verdict, protocol.colour), rejected]
    elif protocol.cautions and record.result:
        blocks.append(Banner(_("{verdict}, NOT FINAL").format(verdict=verdict), protocol.colour))
    else:
        blocks.append(Banner(verdict, protocol.colour))
    reasons = tables.reasons(record)
    if len(reasons) > _MOST_REASONS:
        reasons[_MOST_REASONS - 1 :] = [_("Further reasons are on the next page.")]
    return blocks + [
        shortened(line, _LONGEST_TEXT) for line in (*protocol.decision_lines, *reasons)
    ]


def _criteria(record: Record) -> list[Block]:
    if record.result is None:
        return []
    lines = tables.section_lines(record)
    if clauses := dict.fromkeys(tables.clause_text(f.clause) for f in record.result.unverified):
        text = _("The data do not show whether these clauses were met: {clauses}.")
        lines.append(text.format(clauses=", ".join(clauses)))
    return [tables.criteria_table(record.result), " ".join([*lines, tables.decision_rule()])]


def _further_pages(protocol: Protocol) -> list[Section]:
    record, summary = protocol.record, protocol.run.summary
    job, result, performance = record.job, record.result, record.performance
    points: list[Block] = [tables.points_table(performance)]
    points += filter(None, [tables.best_point_line(performance)])
    reasons, history = tables.reasons(record), decisions.history_table(protocol.run.actions)
    is_cut = len(reasons) > _MOST_REASONS or any(len(line) > _LONGEST_TEXT for line in reasons)
    long = [(n, value) for n, value in facts.section_facts(record) if len(value) > _LONGEST_TEXT]
    of_a_stage: list[Block] = [Plots(stage_charts(job.stage, job.section_rules, performance))]
    return [
        Section(_("Reasons for the verdict"), list(reasons) if is_cut else []),
        Section(
            _("Test conditions"),
            [Pairs([*facts.condition_facts(record, summary, protocol.revision), *long])],
        ),
        Section(
            _("Unverified, because the data do not show it"),
            list(tables.unverified_lines(result)) if result else [],
        ),
        Section(_("Notes"), list(tables.remarks(record))),
        Section(_("Instruments"), _instruments(record)),
        Section(_("Revisions and decisions"), [history] if history.rows else []),
        Section(
            _("Stage and section"), [section_values_table(record)] if performance.curves else []
        ),
        Section(
            _("Deviations, per stage"),
            [deviations_table(record, per_stage=True)] if performance.curves else [],
        ),
        Section(_("Curves, per stage"), of_a_stage),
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
    ]


def _instruments(record: Record) -> list[Block]:
    if not record.setup.stand:
        return []
    known = record.findings.facts.accuracy
    errors = "; ".join(f"{term(q)} ±{PERCENT.text(known[q])}" for q in ACCURACY if q in known)
    line = _("Limits of error at the nominal flow: {errors}.").format(errors=errors)
    return [instruments_table(record), *([line] if known else [])]
