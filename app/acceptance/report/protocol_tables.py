"""The tables that only the protocol has."""

import math

from app.acceptance.record import Record
from app.files.reading_fields import READING_FIELDS
from app.reports.document import Block
from app.reports.tables import SHOWN, TextTable, axis_title, capital
from app.wording import _, term
from app.wording.quantities import (
    FLOW,
    HEAD,
    KILOWATTS,
    NOTHING,
    PERCENT,
    POWER,
    Numeral,
    Shown,
    error_text,
    fixed,
    local_date,
    localise,
    unit_text,
)
from processing.acceptance import Performance
from processing.acceptance.performance import FITTED
from processing.curves import Curve
from processing.stage import Quantity


def readings_table(record: Record) -> TextTable:
    """Of the whole section, as measured."""
    readings, headings = record.ordered_readings, ["№"]
    rows = [[str(number)] for number in range(1, len(readings) + 1)]
    for own, shown in ((f, Shown(f.unit.kind)) for f in READING_FIELDS if f.title and f.unit):
        values = [getattr(reading, own.name) for reading in readings]
        sensors = [value if isinstance(value, tuple) else (value,) for value in values]
        count = max([1, *map(len, sensors)])
        for n in range(count):
            headings.append(shown.heading(f"{_(own.title)} {n + 1}" if count > 1 else _(own.title)))
            for row, of_point in zip(rows, sensors, strict=True):
                row.append(shown.number(of_point[n] if n < len(of_point) else None))
    return TextTable(headings, rows)


def instruments_table(record: Record) -> TextTable:
    """An instrument with no title in the stand file is named by what it measures."""
    rows = []
    channels = (record.setup.stand or {}).get("channels", {})
    for name, channel in channels.items():
        calibration = record.setup.calibrations.get(name)
        if calibration and "range" in channel:
            limits = " … ".join(localise(f"{end:g}") for end in channel["range"])
            title = capital(term(f"role-{channel['role']}"))
            if sum(other["role"] == channel["role"] for other in channels.values()) > 1:
                title = f"{title} ({name})"
            rows.append(
                [
                    channel.get("title") or title,
                    channel.get("model") or NOTHING,
                    calibration.serial or NOTHING,
                    channel.get("certificate") or NOTHING,
                    f"{limits} {unit_text(channel['unit'])}",
                    error_text(calibration.error, calibration.reading_error),
                    *map(local_date, (calibration.performed, calibration.due)),
                ]
            )
    headings = [_("Instrument"), _("Model"), _("Serial number"), _("Certificate"), _("Range")]
    return TextTable([*headings, _("Error"), _("Calibrated"), _("Due")], rows, (0, 1, 2, 3))


def section_values_table(record: Record) -> TextTable:
    """From the polynomials, where the measured flows reach."""
    stage, stages, performance = record.job.stage, record.job.conditions.stages, record.performance
    (low, high), (first, last) = stage.working_range, performance.curves[Quantity.HEAD].span
    best = performance.best_efficiency
    places = [(_("Left end of the range"), low), (_("Nominal flow"), stage.nominal_flow)]
    places += [
        (_("Right end of the range"), high),
        *([(_("Best efficiency"), best.flow)] if best else []),
    ]
    rows = []
    for name, flow in places:
        if first <= flow <= last:
            head, power, efficiency = (float(performance.value(q, flow)[0]) for q in Quantity)
            of_stage = [HEAD.number(head), POWER.number(power), PERCENT.number(efficiency)]
            of_section = [HEAD.number(head * stages), KILOWATTS.number(power * stages)]
            catalogue = HEAD.number(float(stage.head(flow)[0]) * stages)
            rows.append([name, FLOW.number(flow), *of_stage, *of_section, catalogue])
    headings = [
        "",
        axis_title("flow"),
        HEAD.heading(_("Stage head")),
        POWER.heading(_("Stage power")),
    ]
    headings += [axis_title("efficiency"), HEAD.heading(_("Section head"))]
    headings += [KILOWATTS.heading(_("Section power")), HEAD.heading(_("Catalogue head"))]
    return TextTable(headings, rows, (0,))


def coefficients_table(performance: Performance) -> list[Block]:
    """Of the polynomials over all the flows."""
    return _polynomials([(axis_title(q), q, performance.curves[q]) for q in Quantity])


def range_polynomials(record: Record) -> list[Block]:
    """All that an inspector needs to work out a deviation by hand."""
    curves = record.performance.in_range
    if curves is None:
        return []
    sources = ((_("as measured"), curves.measured), (_("catalogue"), curves.catalogue))
    named = [(f"{axis_title(q)}: {name}", q, own[q]) for q in FITTED for name, own in sources]
    text = _(
        "The verdict rests on these, fitted to points {numbers}. The catalogue's values at the "
        "same flows are fitted in the same way. A deviation is the measured polynomial over the "
        "catalogue's, less 1. Efficiency is 1000·g·Q·H/N, with Q in m³/s."
    )
    numbers = ", ".join(str(index + 1) for index in curves.used)
    rows = []
    for outcome in record.result.criteria if record.result else ():
        flow, (first, last) = outcome.at_flow, curves.span
        if outcome.quantity in set(Quantity) and flow is not None and first <= flow <= last:
            quantity = Quantity(outcome.quantity)
            values = (curves.value(quantity, flow)[0], curves.reference(quantity, flow)[0])
            # One that is read on the ray is compared with the catalogue at another flow.
            if not math.isclose(values[0] / values[1] - 1, outcome.worst or 0.0, abs_tol=1e-9):
                continue
            rows.append(
                [
                    axis_title(quantity),
                    _digits(flow / FLOW.unit.scale),
                    fixed(2 * (flow - first) / (last - first) - 1, 4),
                    *(_digits(value / SHOWN[quantity].unit.scale) for value in values),
                    PERCENT.number(values[0] / values[1] - 1, signed=True),
                ]
            )
    headings = ["", axis_title("flow"), "x", *(capital(name) for name, _own in sources)]
    worked = TextTable([*headings, PERCENT.heading(_("Deviation"))], rows, (0,))
    return [text.format(numbers=numbers), *_polynomials(named), *([worked] if rows else [])]


def _digits(value: float) -> str:
    return Numeral.of(localise(f"{value:.6g}"), value, 6)


def _polynomials(curves: list[tuple[str, Quantity, Curve]]) -> list[Block]:
    """They share one span, and so one x."""
    first, last = curves[0][2].span
    middle, half = (first + last) / 2, (last - first) / 2
    centre, width = (localise(f"{flow / FLOW.unit.scale:.7g}") for flow in (middle, half))
    formula = _("y = c₀ + c₁x + c₂x² + …, where x = (Q − {centre}) / {width} and Q is in {unit}.")
    degree = max(curve.degree for _name, _quantity, curve in curves)
    rows = [
        [
            name,
            *(_digits(value / SHOWN[quantity].unit.scale) for value in curve.coefficients),
            *[NOTHING] * (degree - curve.degree),
        ]
        for name, quantity, curve in curves
    ]
    subscripts = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
    headings = ["", *(f"c{power}".translate(subscripts) for power in range(degree + 1))]
    return [
        formula.format(centre=centre, width=width, unit=FLOW.symbol),
        TextTable(headings, rows, (0,)),
    ]
