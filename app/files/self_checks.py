"""A table against itself: where two of its columns say the same thing, they must agree."""

import math
from collections.abc import Iterable, Sequence
from statistics import median

from app.files.columns import Column
from app.files.tables import Series, Table
from app.wording import UserError, _
from processing.messages import message
from processing.units import GRAVITY

# Rounding, another density or g, and gauges at two heights stay within this.
AGREEMENT = 0.03
# A head worked out from the pressures may have been reduced to the nominal speed as well.
_HEAD_AGREEMENT = 0.08
_Values = Sequence[float | None]


def ratio(ours: _Values, theirs: _Values) -> float | None:
    """The usual one, where both are large enough for their rounding not to matter."""
    floor = 0.3 * max((value or 0.0 for value in theirs), default=0.0)
    pairs = zip(ours, theirs, strict=True)
    ratios = [one / other for one, other in pairs if one and other and other > floor > 0]
    return median(ratios) if ratios else None


def _is_one_of(found: float | None, expected: Iterable[float], margin: float) -> bool:
    return found is None or any(abs(found / own - 1) <= margin for own in expected)


def pressures_in_order(
    table: Table, inlet: list[float], outlet: list[float]
) -> tuple[list[float], list[float]]:
    falls = sum(after < before for before, after in zip(inlet, outlet, strict=True))
    if 2 * falls > len(inlet):
        question = message("doubt-swapped", count=falls, points=len(inlet))
        table.inquiry.ask("pressures", question, {"swap": "answer-swap"})
        return outlet, inlet
    return inlet, outlet


def second_opinion(
    table: Table, series: Series, worked_out: Sequence[_Values], stages: int
) -> float:
    """1, or the factor by which a further column disagrees with the readings, if it is right."""
    if series.is_reduced:
        return 1.0
    found = [ratio(series.values, own) for own in worked_out]
    is_ratio = series.column is Column.EFFICIENCY
    shares = [1.0] if is_ratio else [1.0, (series.stages or 1) / stages]
    margin = _HEAD_AGREEMENT if series.column is Column.HEAD else AGREEMENT
    if any(_is_one_of(own, shares, margin) for own in found) or not found[0] or found[0] < 0:
        return 1.0
    factor = min((found[0] / share for share in shares), key=lambda own: abs(math.log(own)))
    # A power a little above the shaft's is most likely the motor's.
    if series.column is Column.POWER and 1 < factor < 2 and "shaft" not in series.marks:
        return 1.0
    question = message("doubt-disagrees", name=series.title, value=factor - 1)
    choices = {"ignore": "answer-ignore-column", "use": "answer-use-column"}
    return factor if table.inquiry.weigh(series.column, question, choices) == "use" else 1.0


def checked_outlets(
    table: Table,
    head: Series | None,
    inlets: list[float],
    outlets: list[float],
    liquid: list[float],
    stages: int,
) -> list[float]:
    """Against each column of head or differential pressure but the one that they come from."""
    rises = [after - before for before, after in zip(inlets, outlets, strict=True)]
    heads = [rise / (rho * GRAVITY) for rise, rho in zip(rises, liquid, strict=True)]
    for column, own in ((Column.PRESSURE_RISE, rises), (Column.HEAD, heads)):
        for series in (series for series in table.all(column) if series is not head):
            if (factor := second_opinion(table, series, [own], stages)) != 1:
                return [inlet + factor * rise for inlet, rise in zip(inlets, rises, strict=True)]
    return outlets


def checked_torques(
    table: Table,
    load: Series,
    torques: list[float],
    idles: list[float] | None,
    speeds: list[float],
    useful: list[float],
    stages: int,
) -> list[float]:
    """Against the table's own power and efficiency. `useful` is the hydraulic power."""
    idles = idles or [0.0] * len(torques)
    nets = [torque - idle for torque, idle in zip(torques, idles, strict=True)]
    if min(nets) <= 0:
        return torques
    # A plant may have worked them out with the idle torque or without it.
    powers = [[m * n for m, n in zip(own, speeds, strict=True)] for own in (nets, torques)]
    shares = [[u / power for u, power in zip(useful, own, strict=True)] for own in powers]
    others = [series for series in table.all(Column.POWER) if series is not load]
    factors = [second_opinion(table, series, powers, stages) for series in others]
    factors += [
        1 / second_opinion(table, own, shares, stages) for own in table.all(Column.EFFICIENCY)
    ]
    for factor in (factor for factor in factors if factor != 1):
        return [factor * net + idle for net, idle in zip(nets, idles, strict=True)]
    return torques


def is_electrical(table: Table, power: Series) -> bool | None:
    """Whether a power is √3·U·I·cos φ. None if the table makes that likely but cannot show it."""
    if "named" in power.marks:
        return False
    volts, amperes, factors = (
        [series.values for series in table.all(column)]
        or [[claim.value] * len(table.rows) for claim in table.stated.quiet_claims(column)[:1]]
        for column in (Column.VOLTAGE, Column.CURRENT, Column.POWER_FACTOR)
    )
    is_plain = power.heading and power.heading.sure and "consumed" not in power.marks
    is_vague = "shaft" not in power.marks and not is_plain
    if not (volts and table.all(Column.CURRENT)):
        return None if is_vague and table.all(Column.CURRENT) else False
    # The voltage may be between lines or of a phase.
    for phases in (math.sqrt(3), 3.0):
        rows = zip(
            volts[0], amperes[0], factors[0] if factors else [1.0] * len(table.rows), strict=True
        )
        drawn = [phases * u * i * cos if u and i and cos else None for u, i, cos in rows]
        if factors and (found := ratio(power.values, drawn)) and abs(found - 1) <= AGREEMENT:
            return True
    return None if not factors and "shaft" not in power.marks else False


def check_shaft_power(table: Table, power: Series) -> None:
    if (electrical := is_electrical(table, power)) is not False:
        code = "doubt-electrical" if electrical else "doubt-maybe-electrical"
        table.inquiry.ask("power", message(code, name=power.title), {"shaft": "answer-shaft"})


def refuse_electrical(table: Table) -> None:
    """Says why a table that seems to have a power has none."""
    for title in table.set_aside.get("electrical", ()):
        problem = _(
            '"{name}" is the motor\'s electrical power; a test needs the torque or the power at'
            " the shaft"
        )
        raise UserError(problem, name=title)
