"""The tables that only the protocol has."""

from typing import Any

from app.acceptance.record import Record
from app.files.reading_fields import READING_FIELDS
from app.reports.document import Block
from app.reports.tables import SHOWN, TextTable, axis_title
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
    localise,
    unit_text,
)
from processing.acceptance import Performance
from processing.stage import Quantity


def readings_table(record: Record) -> TextTable:
    """Of the whole section, as measured."""
    columns = [(own, Shown(own.unit.kind)) for own in READING_FIELDS if own.title and own.unit]

    def cell(shown: Shown, value: Any) -> str:
        sensors = [shown.number(one) for one in (value if isinstance(value, tuple) else [value])]
        return sensors[0] if len(sensors) == 1 else " / ".join(sensors) or NOTHING

    rows = [
        [str(number), *(cell(shown, getattr(reading, own.name)) for own, shown in columns)]
        for number, reading in enumerate(record.ordered_readings, 1)
    ]
    return TextTable(["№", *(shown.heading(_(own.title)) for own, shown in columns)], rows)


def instruments_table(record: Record) -> TextTable:
    rows = []
    for name, channel in (record.setup.stand or {}).get("channels", {}).items():
        calibration = record.setup.calibrations.get(name)
        if calibration and "range" in channel:
            limits = " … ".join(localise(f"{end:g}") for end in channel["range"])
            dates = (calibration.performed, calibration.due)
            rows.append(
                [
                    name,
                    term(f"role-{channel['role']}"),
                    calibration.serial or NOTHING,
                    f"{limits} {unit_text(channel['unit'])}",
                    PERCENT.text(calibration.error),
                    *(day.isoformat() if day else NOTHING for day in dates),
                ]
            )
    headings = [_("Channel"), _("Quantity"), _("Serial number"), _("Range"), _("Error")]
    return TextTable([*headings, _("Calibrated"), _("Due")], rows, (0, 1, 2))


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
            head, power, efficiency = (float(performance.curves[q](flow)[0]) for q in Quantity)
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
    curve = performance.curves[Quantity.HEAD]
    middle, half = sum(curve.span) / 2, (curve.span[1] - curve.span[0]) / 2
    centre, width = (localise(f"{flow / FLOW.unit.scale:.7g}") for flow in (middle, half))
    formula = _("y = c₀ + c₁x + c₂x² + …, where x = (Q − {centre}) / {width} and Q is in {unit}.")
    rows = []
    for quantity, own in performance.curves.items():
        values = [coefficient / SHOWN[quantity].unit.scale for coefficient in own.coefficients]
        rows.append(
            [axis_title(quantity), *(Numeral.of(localise(f"{v:.6g}"), v, 6) for v in values)]
        )
    subscripts = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
    headings = ["", *(f"c{power}".translate(subscripts) for power in range(curve.degree + 1))]
    return [
        formula.format(centre=centre, width=width, unit=FLOW.symbol),
        TextTable(headings, rows, (0,)),
    ]
