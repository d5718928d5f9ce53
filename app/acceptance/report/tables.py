"""A result as worded tables and lines, the same in the terminal and the window."""

from dataclasses import replace

from app.acceptance.record import Record
from app.archive.look_alikes import could_pass_for
from app.files.rules import shipped_rules
from app.reports.tables import POINT_COLUMNS, TextTable, axis_title
from app.wording import N_, _, term, word
from app.wording.language import catalogue
from app.wording.quantities import FLOW, NOTHING, PERCENT, SPEED, Shown
from processing.acceptance import Outcome, Performance, Point, Result, RuleSet
from processing.acceptance.energy_class import EnergyClass
from processing.acceptance.rules import DATA_CLAUSE, Measure
from processing.messages import Message

_SHIPPED_TITLES = (
    N_("Expert Council, 2021"),
    N_("API RP 11S2"),
    N_("GOST 6134-2007, grade 1"),
    N_("GOST 6134-2007, grade 2"),
    N_("ISO 9906:2012, grade 1U"),
    N_("ISO 9906:2012, grade 1E"),
    N_("ISO 9906:2012, grade 1B"),
    N_("ISO 9906:2012, grade 2B"),
    N_("ISO 9906:2012, grade 2U"),
    N_("ISO 9906:2012, grade 3B"),
)
_FULL_TITLES = {
    "expert-council": N_(
        "Expert Council for Artificial Lift. Recommendations on the procedure for testing "
        "downhole electric rotodynamic pumps on horizontal stands. Moscow, 2021"
    ),
    "api-rp-11s2": N_("API RP 11S2. Recommended Practice for Electric Submersible Pump Testing"),
    "gost6134": N_("GOST 6134-2007. Rotodynamic pumps. Test methods. Grade {grade}"),
    "iso9906": N_(
        "ISO 9906:2012. Rotodynamic pumps. Hydraulic performance acceptance tests. Grade {grade}"
    ),
}
MARKS = {"PASS": "✔", "FAIL": "✘", "INVALID": "!"}


def point_headings() -> list[str]:
    return ["№", *map(axis_title, POINT_COLUMNS)]


def point_cells(point: Point, *, uncertainty: bool = True) -> list[str]:
    cells = []
    for name, shown in POINT_COLUMNS.items():
        value = getattr(point, name)
        error = getattr(point.uncertainty, name) if point.uncertainty and uncertainty else None
        cells.append(shown.with_error(value, error))
    return cells


def points_table(performance: Performance) -> TextTable:
    stray = set(performance.stray)
    rows = [
        [f"{index + 1}{' !' * (index in stray)}", *point_cells(point)]
        for index, point in enumerate(performance.points)
    ]
    return TextTable(point_headings(), rows)


def point_text(point: Point) -> str:
    return "; ".join(shown.text(getattr(point, name)) for name, shown in POINT_COLUMNS.items())


def best_point_line(performance: Performance) -> str | None:
    best = performance.best_efficiency
    return _("Best efficiency: {point}").format(point=point_text(best)) if best else None


def _figure(
    measure: Measure, value: float | None, beside: float | None = None, *, answer: bool = False
) -> str:
    if answer and value is not None:
        return term("yes" if value else "no")
    shown = Shown(measure.unit.kind, measure.unit)
    return shown.cell(value, beside=beside, signed=measure.is_deviation)


def _is_answer(outcome: Outcome) -> bool:
    return bool(outcome.typed and outcome.typed.unit is None)


def limits_text(outcome: Outcome) -> str:
    measure, answer = outcome.measure, _is_answer(outcome)
    lower, upper = (_figure(measure, x, answer=answer) for x in (outcome.lower, outcome.upper))
    if answer:
        return upper
    if outcome.lower is None or outcome.upper is None:
        return f"≤ {upper}" if outcome.lower is None else f"≥ {lower}"
    return f"±{upper.lstrip('+')}" if outcome.lower == -outcome.upper else f"{lower} … {upper}"


def clause_text(clause: str) -> str:
    return term("clause-data") if clause == DATA_CLAUSE else clause


def outcome_text(outcome: Outcome) -> str:
    if outcome.ok is None:
        return _("not judged")
    text = _("met") if outcome.ok else _("NOT MET")
    return _("{outcome}, marginal").format(outcome=text) if outcome.marginal else text


def criteria_table(result: Result) -> TextTable:
    rows = []
    for outcome in result.criteria:
        measure = outcome.measure
        error = _figure(replace(measure, is_deviation=False), outcome.uncertainty)
        rows.append(
            [
                outcome.clause,
                term(outcome.typed.term if outcome.typed else outcome.quantity),
                _figure(measure, outcome.worst, outcome.limit, answer=_is_answer(outcome)),
                error if error == NOTHING else f"±{error}",
                limits_text(outcome),
                FLOW.number(outcome.at_flow),
                outcome_text(outcome),
            ]
        )
    headings = [_("Clause"), _("Quantity"), _("Worst"), _("Uncertainty"), _("Limit")]
    return TextTable([*headings, FLOW.heading(_("At flow")), _("Outcome")], rows, (0, 1, 6))


def verdict_text(record: Record) -> str:
    if record.result:
        return term(record.result.verdict)
    return _("NO VERDICT: {status}").format(status=term(record.status))


def reasons(record: Record) -> list[str]:
    """Why the verdict is not a plain PASS, the weightiest first."""
    lines = []
    if record.findings.stop_confirmed is False:
        lines.append(word(Message("stop-unconfirmed")))
    if record.cause and record.cause.code != "stop-unconfirmed":
        lines.append(word(record.cause))
    if result := record.result:
        lines += [f"{clause_text(f.clause)}: {word(f.message)}" for f in result.violations]
        rows = list(zip(result.criteria, criteria_table(result).rows, strict=True))
        lines += [_reason(outcome, row) for outcome, row in rows if outcome.ok is False]
        lines += map(word, result.hints)
        lines += [_reason(outcome, row) for outcome, row in rows if outcome.ok and outcome.marginal]
    return lines


def _reason(outcome: Outcome, row: list[str]) -> str:
    text = _("{clause}: {quantity} {worst} at {flow}, limit {limit}: {outcome}.")
    if outcome.typed:
        text = _("{clause}: {quantity}: {worst}, required {limit}: {outcome}.")
    values = {"clause": row[0], "quantity": row[1], "worst": row[2], "limit": row[4]}
    return text.format(flow=FLOW.text(outcome.at_flow), outcome=row[6], **values)


def decision_rule() -> str:
    return _(
        "Decision rule: simple acceptance (ILAC-G8), in which a value within its limit or on it "
        "passes, and uncertainty only marks it as marginal."
    )


def section_lines(record: Record) -> list[str]:
    """What stands beside the criteria: whose limits they are, recorded values, and the class."""
    job, lines = record.job, []
    if job.rules.repaired:
        texts = {
            True: _("The limits are those for a repaired section."),
            False: _("The limits are those for a new section."),
            None: _("The section's condition is not stated, so the limits for a new one apply."),
        }
        lines.append(texts[job.facts.repaired])
    for check in job.section_rules.typed_checks:
        if not check.counts:
            value = job.typed.get(check.name)
            figure = _figure(check.measure, value, answer=isinstance(value, bool))
            text = _("{clause}: {quantity}: {value} (recorded, with no limit).")
            lines.append(text.format(clause=check.clause, quantity=term(check.term), value=figure))
    if record.result and record.result.energy_class:
        lines.append(_class_line(record.result.energy_class))
    return lines


def _class_line(rated: EnergyClass) -> str:
    texts = {
        "reached": _("Energy-efficiency class {name}: {value} at the nominal flow, from {border}."),
        "below": _(
            "No energy-efficiency class: {value} at the nominal flow; {name} needs {border}."
        ),
        "no-housing": _("No energy-efficiency class: the housing size is not stated."),
        "no-borders": _("No energy-efficiency class: no borders for this housing size and flow."),
    }
    value, border = PERCENT.text(rated.efficiency, beside=rated.border), PERCENT.text(rated.border)
    return texts[rated.outcome].format(name=rated.name, value=value, border=border)


def remarks(record: Record) -> list[str]:
    """What a reader should know, though it does not change the verdict."""
    lines = [_("Simulated data: no real pump was tested.")] if record.setup.simulated else []
    lines += [word(said) for said in record.notices]
    if unconfirmed := record.job.rules.unconfirmed:
        text = _("Not confirmed against the standard's text: {keys}.")
        lines.append(text.format(keys=", ".join(unconfirmed)))
    if record.result and not any(point.uncertainty for point in record.performance.points):
        lines.append(_("Instrument errors are unknown, so uncertainty covers scatter alone."))
    return lines


def unverified_lines(result: Result) -> list[str]:
    """One line for each clause."""
    by_clause: dict[str, list[str]] = {}
    for finding in result.unverified:
        subject = term(str(finding.message.values["subject"]))
        by_clause.setdefault(finding.clause, []).append(subject)
    return [f"{clause}: {'; '.join(subjects)}" for clause, subjects in by_clause.items()]


def title_line(record: Record) -> str:
    job = record.job
    text = _("{type}, stages: {stages}; per stage at {speed}; {rules}").format(
        type=job.stage.name,
        stages=job.conditions.stages,
        speed=SPEED.text(job.stage.speed),
        rules=rules_title(job.rules),
    )
    return f"№ {job.serial}: {text}" if job.serial else text


def rules_title(rules: RuleSet) -> str:
    """A changed copy of a shipped set may still bear its title, but must not be shown under it."""
    if rules.name in shipped_rules():
        return _(rules.title)
    is_borrowed = any(
        could_pass_for(rules.title, title)
        for own in _SHIPPED_TITLES
        for title in (own, catalogue("ru").get(own, own))
    )
    title = rules.name if is_borrowed else rules.title
    if any(could_pass_for(title, name) for name in shipped_rules()):
        return _("the plant's own rules “{name}”").format(name=title)
    return title


def rules_full_title(rules: RuleSet) -> str:
    """Any title can be typed, so rules that did not come with the program are said to be so."""
    if rules.name in shipped_rules():
        family, _dash, grade = rules.name.rpartition("-")
        full = _FULL_TITLES.get(rules.name) or _FULL_TITLES.get(family) or rules.title
        return _(full).format(grade=grade.upper())
    title, own = rules_title(rules), _("the plant's own rules “{name}”").format(name=rules.name)
    return own if title in (rules.name, own) else f"{title} ({own})"
