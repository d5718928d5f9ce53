"""A study and its balance as worded tables and lines, for the terminal, the window and reports."""

from collections.abc import Sequence

from app.balance.studies import Gathered
from app.reports.tables import TextTable, capital
from app.wording import _, term
from app.wording.quantities import (
    FLOW,
    HEAD,
    NOTHING,
    PERCENT,
    POWER,
    PRESSURE,
    SPEED,
    Numeral,
    Shown,
    fixed,
)
from processing.balance import Balance, Point, Row, Step, Table, lacking
from processing.balance.comparison import Compared, agreement, worst_difference
from processing.balance.estimates import Maybe
from processing.balance.study import LEAST_WASHER_CONTACT
from processing.units import KPA, Kind

KILOPASCALS = Shown(PRESSURE.kind, KPA)
_MOMENT = Shown(Kind.TORQUE)
LOSSES = ("hydraulic_loss", "leakage_loss", "thrust_loss", "disk_loss", "friction_loss")
EFFICIENCIES = (
    "efficiency",
    "volumetric_efficiency",
    "hydraulic_efficiency",
    "mechanical_efficiency",
)
_CIRCULATIONS = ("impeller_circulation", "outlet_circulation")
_SHOWN = {
    **dict.fromkeys(("flow", "leakage"), FLOW),
    **dict.fromkeys(("head", "theoretical_head", "swirl_head", "swirl_free_head"), HEAD),
    **dict.fromkeys(EFFICIENCIES, PERCENT),
    **dict.fromkeys(("seal_drop", "interstage_drop"), KILOPASCALS),
    **dict.fromkeys(("diffuser_moment", "grid_moment"), _MOMENT),
    "speed": SPEED,
}
_HEADS = ("head", "leakage", "theoretical_head", *EFFICIENCIES)
_POWERS = ("power", "useful_power", *LOSSES[:3], "remainder", "interstage_loss")
_SWIRLS = (*_CIRCULATIONS, "swirl_head", "swirl_free_head")
_MEASURED = (
    "flow",
    "speed",
    "head",
    "power",
    "seal_drop",
    "interstage_drop",
    "diffuser_moment",
    "grid_moment",
)


def name_of(field: str) -> str:
    return capital(term(f"balance-of-{field}"))


def shown(field: str) -> Shown:
    return _SHOWN.get(field, POWER)


def heading(field: str) -> str:
    if field in _CIRCULATIONS:
        return f"{name_of(field)}, " + _("m²/s")
    return shown(field).heading(name_of(field))


def _cell(field: str, value: Maybe) -> str:
    if value is None:
        return NOTHING
    if field in _CIRCULATIONS:
        text = f"{fixed(value.value, 4)} ±{fixed(value.uncertainty, 4)}"
        return Numeral.of(text, value.value, 4)
    return shown(field).with_error(value.value, None if field == "flow" else value.uncertainty)


def _table(rows: Sequence[Row | Point], fields: Sequence[str]) -> TextTable:
    known = [field for field in fields if any(getattr(row, field) for row in rows)]
    cells = [[_cell(field, getattr(row, field)) for field in known] for row in rows]
    return TextTable([heading(field) for field in known], cells)


def row_tables(rows: Sequence[Row]) -> list[TextTable]:
    """Heads and efficiencies with the notes; powers; and for weighing, the swirl."""
    heads, *others = (_table(rows, ["flow", *own]) for own in (_HEADS, _POWERS, _SWIRLS))
    notes = [", ".join(term(f"balance-flag-{flag}") for flag in row.flags) for row in rows]
    if any(notes):
        cells = [[*own, note] for own, note in zip(heads.rows, notes, strict=True)]
        heads = TextTable([*heads.headings, _("Data quality")], cells, (len(heads.headings),))
    return [heads, *(table for table in others if len(table.headings) > 1)]


def wide_table(rows: Sequence[Row]) -> TextTable:
    first, *others = row_tables(rows)
    headings = [*first.headings, *(name for table in others for name in table.headings[1:])]
    cells = [
        [*own, *(cell for table in others for cell in table.rows[n][1:])]
        for n, own in enumerate(first.rows)
    ]
    return TextTable(headings, cells, first.text_columns)


def uncertainty_table(rows: Sequence[Row]) -> TextTable:
    """As numbers of their own: a spreadsheet's cell holds only the value."""
    fields = [f for f in (*_HEADS, *_POWERS, *_SWIRLS) if any(getattr(row, f) for row in rows)]

    def width(field: str, value: Maybe) -> str:
        scale = 1.0 if field in _CIRCULATIONS else shown(field).unit.scale
        return fixed(value.uncertainty / scale if value else None, 4)

    cells = [
        [FLOW.number(row.flow.value), *(width(f, getattr(row, f)) for f in fields)] for row in rows
    ]
    return TextTable([heading("flow"), *(f"± {heading(field)}" for field in fields)], cells)


def points_table(points: Sequence[Point]) -> TextTable:
    """As measured, before any reduction."""
    return _table(points, _MEASURED)


def friction_table(balance: Balance) -> TextTable:
    losses = balance.mechanical
    values = {
        _("Friction of the seals and the hub"): losses.friction,
        _("Disk friction, by the dummy disk"): losses.by_dummy_disk,
        _("Disk friction, by the paraffin-filled impeller"): losses.by_paraffin,
        _("Taken off for the paraffin's rim, eq. 1"): losses.rim,
    }
    rows = [
        [name, fixed(POWER.unit.from_si(x.value), 2), fixed(POWER.unit.from_si(x.uncertainty), 2)]
        for name, x in values.items()
        if x
    ]
    headings = [
        _("Mechanical loss"),
        POWER.heading(_("Per stage")),
        POWER.heading(_("Uncertainty at 95 %")),
    ]
    return TextTable(headings, rows, (0,))


def comparison_table(compared: Sequence[Compared]) -> TextTable:
    rows = [
        [
            FLOW.number(c.flow),
            *(_cell("head", head) for head in (c.by_power, c.by_weighing, c.difference)),
            fixed(100 * c.share, 2, signed=True),
            _("they agree") if c.agrees else _("they differ"),
        ]
        for c in compared
    ]
    names = (_("Method 1"), _("Method 2"), _("Method 2 less method 1"))
    headings = [heading("flow"), *map(HEAD.heading, names), PERCENT.heading(names[2])]
    return TextTable([*headings, _("Within the uncertainty")], rows, (5,))


def comparison_line(balance: Balance, table: Table) -> str:
    compared = balance.comparisons[table]
    if not compared:
        return _("The two methods have no flows in common, and cannot be compared.")
    spans = "; ".join(
        FLOW.text(low) if low == high else f"{FLOW.number(low)} – {FLOW.text(high)}"
        for low, high in agreement(compared)
    )
    line = _("The theoretical heads agree within their uncertainty at no flow.")
    if spans:
        line = _("The theoretical heads agree within their uncertainty at {flows}.")
        line = line.format(flows=spans)
    if (worst := worst_difference(compared, balance.working_range)) is not None:
        text = _("In the working range they differ by at most {share}.")
        line += " " + text.format(share=PERCENT.text(abs(worst)))
    return line


def title_line(gathered: Gathered) -> str:
    case = gathered.case
    title = _("{source}: per stage at {speed}").format(
        source=case.name, speed=SPEED.text(gathered.study.speed)
    )
    return marked(title, gathered)


def marked(text: str, gathered: Gathered) -> str:
    mark = _("simulated data")
    return f"{text} ({mark})" if gathered.simulated else text


def steps_table(gathered: Gathered) -> TextTable:
    rows = [[capital(term(step.term)), _state(gathered, step)] for step in Step]
    return TextTable([_("Run of the study"), _("Source of the data")], rows, (0, 1))


def _state(gathered: Gathered, step: Step) -> str:
    run, contact = gathered.recorded.get(step), gathered.study.washer_contact
    if run:
        text = _("run {id}, {date}").format(id=run.id, date=run.started_at.astimezone().date())
    elif step in gathered.typed:
        text = _("typed-in data")
    else:
        return "✘ " + _("not done yet")
    if step is not Step.RUN_IN:
        return f"✔ {text}"
    if contact is None:
        return "! " + _("enter the washers' contact") + f"; {text}"
    mark = "✔" if contact >= LEAST_WASHER_CONTACT else "!"
    return f"{mark} " + _("contact {share}").format(share=PERCENT.text(contact)) + f"; {text}"


def readiness_lines(gathered: Gathered) -> list[str]:
    lines = []
    for table in Table:
        needs = "; ".join(map(term, lacking(gathered.study, table)))
        name = capital(term(table.term))
        lacks = _("{name}: still needs {needs}").format(name=name, needs=needs)
        lines.append(f"✘ {lacks}" if needs else f"✔ {name}")
    return lines
