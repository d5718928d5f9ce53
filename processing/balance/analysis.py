"""A whole study by each method that it has the data for."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from enum import StrEnum
from itertools import groupby

from processing.balance import lifting, rudnev
from processing.balance.characteristics import Reducer
from processing.balance.comparison import Compared, compare
from processing.balance.interpolation import PowerLaw, Through
from processing.balance.mechanical import Mechanical, mechanical_losses
from processing.balance.rebuilding import Rebuilding
from processing.balance.rows import Flag, Row
from processing.balance.study import LEAST_WASHER_CONTACT, Point, Step, Study
from processing.balance.weighing import weighed_rows
from processing.curves import Span
from processing.messages import Message, PumpbenchError, message

# Where no working range is given: these shares of the flow at the best measured efficiency.
_USUAL_RANGE = (0.75, 1.25)
# Where in a case file each thing that a table may lack is given.
_KEYS = {
    "balance-need-dry": "friction.dry_w",
    "balance-need-disk": "friction.dummy_disk_w",
    "balance-need-leakage": "fixed.leakage_m3day, seal_leakage",
    "balance-need-seal": "seal_diameter_mm",
}


class Table(StrEnum):
    """An assembly by one method."""

    FIXED = "fixed"
    FLOATING = "floating"
    MOMENTS = "moments"
    FIXED_MOMENTS = "fixed_moments"

    @property
    def term(self) -> str:
        return f"balance-table-{self}"


@dataclass(frozen=True)
class Balance:
    study: Study
    mechanical: Mechanical
    # Reduced to the study's speed, by Step.FIXED and Step.FLOATING.
    characteristics: Mapping[Step, Sequence[Point]]
    leakage_laws: Mapping[Step, PowerLaw]
    # Only those that the study has the data for.
    tables: Mapping[Table, Sequence[Row]]
    # By the weighed table.
    comparisons: Mapping[Table, Sequence[Compared]]
    working_range: Span
    notices: tuple[Message, ...]
    rebuilding: Rebuilding | None = None
    # From this flow on the floating impellers are off their lower washers.
    lift_flow: float | None = None


def lacking(study: Study, table: Table) -> list[str]:
    """The terms for what the table cannot be made without."""
    fixed = [*study.runs.get(Step.FIXED, ()), *study.runs.get(Step.FIXED_SWAPPED, ())]
    floating = study.has(Step.FLOATING) or study.has(Step.FLOATING_SWAPPED)
    calibrated = study.has(Step.SEAL_LEAKAGE)
    leaks = any(point.leakage or (point.seal_drop and calibrated) for point in fixed)
    paraffin = study.has(Step.PARAFFIN)
    needs = {
        "balance-need-dry": study.has(Step.DRY),
        "balance-need-disk": study.has(Step.DUMMY_DISK) or paraffin,
        "balance-need-rim": study.has(Step.DUMMY_DISK) or not paraffin or study.rim is not None,
    }
    if table is not Table.MOMENTS:
        needs |= {"balance-need-fixed": bool(fixed), "balance-need-leakage": leaks or not fixed}
    if table in (Table.FLOATING, Table.MOMENTS):
        needs["balance-need-floating"] = floating
    if table in (Table.FLOATING, Table.FIXED_MOMENTS):
        needs["balance-need-seal"] = study.seal_diameter is not None
    if table in (Table.MOMENTS, Table.FIXED_MOMENTS):
        needs[f"balance-need-{table}"] = study.has(Step(table))
    return [term for term, is_there in needs.items() if not is_there]


def analyse(study: Study) -> Balance:
    possible = [table for table in Table if not lacking(study, table)]
    losses = mechanical_losses(study)
    if losses is None or not possible:
        nearest = min((lacking(study, table) for table in _begun(study) or Table), key=len)
        raise PumpbenchError("balance-impossible", need=nearest[0], key=_key(nearest[0]))
    rebuilding = Rebuilding.of(study, Reducer(study, losses.friction))
    rebuilt = rebuilding.applied(study)
    losses = mechanical_losses(rebuilt) or losses
    reducer = Reducer(rebuilt, losses.friction)
    fixed, floating = reducer.characteristic(Step.FIXED), reducer.characteristic(Step.FLOATING)
    working_range = study.working_range or _usual_range(floating or fixed)
    tables: dict[Table, Sequence[Row]] = {}
    comparisons: dict[Table, Sequence[Compared]] = {}
    by_power = rudnev.fixed_rows(fixed, losses) if Table.FIXED in possible else []
    heads = [(row.flow, row.theoretical_head) for row in by_power if row.theoretical_head]
    if by_power:
        tables[Table.FIXED] = by_power
    for table, own in ((Table.MOMENTS, floating), (Table.FIXED_MOMENTS, fixed)):
        if table in possible:
            weighed, is_fixed = reducer.points(Step(table)), table is Table.FIXED_MOMENTS
            tables[table] = weighed_rows(
                weighed, own, losses, study, working_range[0], fixed=is_fixed
            )
    if heads and study.seal_diameter and Table.FLOATING in possible:
        head = rudnev.FloatingHead(by_power, study, study.seal_diameter)
        tables[Table.FLOATING] = rudnev.floating_rows(floating, head, losses)
        if Table.MOMENTS in tables:
            comparisons[Table.MOMENTS] = compare(tables[Table.MOMENTS], head, head.heads.covers)
    if heads and Table.FIXED_MOMENTS in tables:
        curve = Through(heads)
        comparisons[Table.FIXED_MOMENTS] = compare(tables[Table.FIXED_MOMENTS], curve, curve.covers)
    lift_flow = _mark_lifting(tables, fixed, study.lift_flow, working_range[0])
    laws = {Step.SEAL_LEAKAGE: reducer.seal, Step.INTERSTAGE_LEAKAGE: reducer.interstage}
    tables = {table: tables[table] for table in Table if table in tables}
    return Balance(
        study,
        losses,
        {Step.FIXED: fixed, Step.FLOATING: floating},
        {step: law for step, law in laws.items() if law},
        tables,
        comparisons,
        working_range,
        (
            *_about_study(study, has_floating=bool(floating)),
            *losses.notices(),
            *reducer.notices,
            *rebuilding.notices,
            *_about_rows(tables),
            *_about_fading(tables, lift_flow, working_range[0]),
            *study.notices,
        ),
        rebuilding,
        lift_flow,
    )


def _mark_lifting(
    tables: dict[Table, Sequence[Row]], fixed: Sequence[Point], stated: float | None, low: float
) -> float | None:
    floating = [table for table in (Table.FLOATING, Table.MOMENTS) if table in tables]
    found = [stated, *(lifting.lift_flow(tables[table], fixed, low) for table in floating)]
    first = min((flow for flow in found if flow is not None), default=None)
    tables |= {table: lifting.marked(tables[table], first) for table in floating}
    return first


def _about_fading(
    tables: Mapping[Table, Sequence[Row]], lift_flow: float | None, low: float
) -> list[Message]:
    return [
        message("balance-thrust-fades", table=table.term, flow=flow)
        for table in (Table.FLOATING, Table.MOMENTS)
        if (flow := lifting.fading_flow(tables.get(table, ()), low)) is not None
        if lift_flow is None or flow < lift_flow
    ]


def _key(need: str) -> str:
    return _KEYS.get(need, need.removeprefix("balance-need-"))


def _begun(study: Study) -> list[Table]:
    return [table for table in Table if study.has(Step(table))]


def _usual_range(points: Sequence[Point]) -> Span:
    def efficiency(point: Point) -> float:
        if point.head and point.power and point.power.value > 0:
            return point.flow.value * point.head.value / point.power.value
        return 0.0

    best = max(points, key=efficiency).flow.value
    return _USUAL_RANGE[0] * best, _USUAL_RANGE[1] * best


def _about_study(study: Study, *, has_floating: bool) -> list[Message]:
    found = [
        message("balance-table-lacks", table=table.term, need=need, key=_key(need))
        for table in _begun(study)
        for need in lacking(study, table)
    ]
    if study.has(Step.PARAFFIN) and study.rim is None:
        found.append(message("balance-no-rim"))
    contact = study.washer_contact
    if has_floating and contact is None:
        found.append(message("balance-contact-unknown", limit=LEAST_WASHER_CONTACT))
    elif has_floating and contact is not None and contact < LEAST_WASHER_CONTACT:
        found.append(message("balance-contact-low", value=contact, limit=LEAST_WASHER_CONTACT))
    return found


def _about_rows(tables: Mapping[Table, Sequence[Row]]) -> list[Message]:
    found = []
    for table, rows in tables.items():
        for flag in Flag:
            for low, high in _stretches(rows, flag):
                said = {"table": table.term, "because": f"balance-{flag}"}
                found.append(
                    message("balance-at-flow", flow=low, **said)
                    if low == high
                    else message("balance-at-flows", low=low, high=high, **said)
                )
    return found


def _stretches(rows: Sequence[Row], flag: Flag) -> list[Span]:
    groups = (list(g) for is_on, g in groupby(rows, lambda row: flag in row.flags) if is_on)
    return [(group[0].flow.value, group[-1].flow.value) for group in groups]
