"""A study of seal wear in words and tables."""

from app.engineering.wear.case import HOUR, MM, Outlook, WearStudy
from app.engineering.wear.charts import wear_charts
from app.engineering.worded import (
    Worded,
    digits,
    numbered_notes,
    source_notes,
    source_text,
    titled,
)
from app.reports.document import Pairs, Section
from app.reports.tables import TextTable, axis_title
from app.wording import N_, _, word
from app.wording.quantities import FLOW, HEAD, NOTHING, SPEED, fixed, localise
from processing.wear import Life, Measurements

# K is shown in these, to keep it a readable number.
_K_UNIT = 1e-13
_DIFFERENCES = {
    "speed_rpm": N_("{value} rpm"),
    "flow_m3day": N_("{value} m³/day"),
    "stage_head_m": N_("head {value} m"),
    "viscosity_m2s": N_("ν = {value} m²/s"),
    "radius_mm": N_("radius {value} mm"),
    "length_mm": N_("length {value} mm"),
    "gap_mm": N_("gap {value} mm"),
    "particle_mm": N_("particles {value} mm"),
    "concentration_kgm3": N_("sand {value} kg/m³"),
    "concentration_mgl": N_("sand {value} mg/l"),
    "volume_pct": N_("sand {value} % by volume"),
    "mass_pct": N_("sand {value} % by mass"),
    "k_factor": N_("{value} times K"),
}


def word_wear(study: WearStudy) -> Worded:
    tables = {_("Forecast of the gap"): _forecast_table(study)}
    if len(study.outlooks) > 1:
        tables[_("Duties and designs compared")] = _comparison_table(study)
    if study.measured:
        tables[_("Fit to the measured gaps")] = _fit_table(study, study.measured)
    forecasts = numbered_notes(outlook.notices for outlook in study.outlooks)
    return Worded(
        title=titled(_("Seal wear"), study.case.name),
        conclusions=_conclusions(study),
        inputs=Section(_("Input data"), [*filter(None, [study.case.note]), _inputs(study)]),
        tables=tables,
        charts=wear_charts(study, [outlook_name(outlook) for outlook in study.outlooks]),
        notes=[*source_notes(study.case.curve), *forecasts, *map(word, study.notices)],
        method=_("Method: Ostrovskij and Pesherenko, 2012, eqs. 4 to 10."),
    )


def outlook_name(outlook: Outlook) -> str:
    """Its own, or what it changes."""
    parts = (
        _(text).format(value=localise(f"{outlook.differences[key]:g}"))
        for key, text in _DIFFERENCES.items()
        if key in outlook.differences
    )
    return outlook.name or ", ".join(parts) or _("base case")


def _hours(time: float | None) -> str:
    return digits(None if time is None else time / HOUR)


def _life_text(life: Life) -> str:
    if life.time is None:
        return _("is never reached")
    if life.time == 0:
        return _("is there from the start")
    text = _("is reached in {hours} h").format(hours=_hours(life.time))
    return f"{text} {_interval(*map(_hours, life.interval))}" if life.interval else text


def _interval(low: str, high: str) -> str:
    return _("(95 %: {low} to {high})").format(low=low, high=high)


def _conclusions(study: WearStudy) -> list[str]:
    base, limits = study.outlooks[0], study.case.limits
    forecast, fit = base.forecast, base.forecast.fit
    k = _("K = {k}·10⁻¹³ m·s²/kg").format(k=digits(fit.k / _K_UNIT))
    if fit.interval:
        k += " " + _interval(*(digits(end / _K_UNIT) for end in fit.interval))
    lines = [k + "."]
    if forecast.duty.sand.concentration == 0:
        lines.append(_("With no sand there is no wear."))
    elif (time := forecast.jamming_ends) is None:
        lines.append(_("The particles are too fine to jam in the gap."))
    else:
        gap = digits(forecast.duty.sand.jamming_gap / MM)
        text = _("Jamming ends after {hours} h, at a gap of {gap} mm.")
        lines.append(text.format(hours=_hours(time), gap=gap))
    if base.to_gap:
        text = _("A gap of {gap} mm {when}.")
        lines.append(text.format(gap=localise(f"{limits.gap_mm:g}"), when=_life_text(base.to_gap)))
    if base.to_head_loss:
        text, loss = _("A head loss of {loss} % {when}."), localise(f"{limits.head_loss_pct:g}")
        lines.append(text.format(loss=loss, when=_life_text(base.to_head_loss)))
    return lines


def _inputs(study: WearStudy) -> Pairs:
    duty = study.outlooks[0].forecast.duty
    seal, sand = duty.seal, duty.sand
    feedback = _("falls with the wear") if duty.feedback else _("stays as when new")
    rows = [
        (_("Source of the stage"), source_text(study.case.curve)),
        (SPEED.heading(_("Speed")), SPEED.number(duty.speed)),
        (axis_title("flow"), FLOW.number(duty.flow)),
        (_("Stage head, m"), HEAD.number(duty.head)),
        (_("Head that drives the wear"), feedback),
        (_("Kinematic viscosity, mm²/s"), digits(duty.viscosity * 1e6)),
        (_("Seal radius, mm"), digits(seal.radius / MM)),
        (_("Seal length, mm"), digits(seal.length / MM)),
        (_("New gap, mm"), digits(seal.gap / MM)),
        (_("Sand, kg/m³"), digits(sand.concentration)),
        (_("Particle size, mm"), digits(sand.particle / MM)),
        ("K·10¹³", digits(study.outlooks[0].forecast.fit.k / _K_UNIT, 4)),
    ]
    return Pairs([row for row in rows if row[1] != NOTHING])


def _forecast_table(study: WearStudy) -> TextTable:
    forecast = study.outlooks[0].forecast
    moments = forecast.at(sorted({0.0, *study.outlooks[0].moments.times}))
    columns = {
        _("Running time, h"): [digits(time / HOUR) for time in moments.times],
        _("Seal gap, mm"): [fixed(gap / MM, 3) for gap in moments.gaps],
    }
    if band := forecast.gap_band(moments.times):
        columns[_("95 %: from")] = [fixed(gap / MM, 3) for gap in band[0]]
        columns[_("95 %: to")] = [fixed(gap / MM, 3) for gap in band[1]]
    columns[_("Wear, mm/h")] = [digits(rate * HOUR / MM) for rate in moments.rates]
    columns[FLOW.heading(_("Leakage at full head"))] = list(map(FLOW.number, moments.leakage))
    if forecast.duty.curve:
        columns[_("at worn head")] = list(map(FLOW.number, moments.worn_leakage))
        columns[axis_title("head")] = list(map(HEAD.number, moments.heads))
        columns[_("Head loss, %")] = [fixed(100 * loss, 1) for loss in moments.head_loss]
    return TextTable(list(columns), [list(row) for row in zip(*columns.values(), strict=True)])


def _comparison_table(study: WearStudy) -> TextTable:
    rows = []
    last = int(study.outlooks[0].moments.times.argmax())
    at = localise(f"{study.case.hours[last]:g}")
    for number, outlook in enumerate(study.outlooks):
        duty, moments = outlook.forecast.duty, outlook.moments
        row = {
            "№": fixed(number, 0),
            _("Duty or design"): outlook_name(outlook),
            axis_title("head"): HEAD.number(duty.head),
            _("Jams for, h"): _hours(outlook.forecast.jamming_ends),
            _("Gap at {hours} h, mm").format(hours=at): fixed(moments.gaps[last] / MM, 3),
            FLOW.heading(_("Seal leakage")): FLOW.number(moments.leakage[last]),
        }
        if duty.curve:
            row[_("Head loss, %")] = fixed(100 * moments.head_loss[last], 1)
        if outlook.to_gap:
            row[_("To gap limit, h")] = _hours(outlook.to_gap.time)
        if outlook.to_head_loss:
            row[_("To head limit, h")] = _hours(outlook.to_head_loss.time)
        rows.append(row)
    return TextTable(list(rows[0]), [list(row.values()) for row in rows], (1,))


def _fit_table(study: WearStudy, measured: Measurements) -> TextTable:
    fitted = study.tested.at(measured.times).gaps
    rows = [
        [
            digits(time / HOUR),
            fixed(gap / MM, 3),
            fixed(model / MM, 3),
            fixed((model - gap) / MM, 3, signed=True),
        ]
        for time, gap, model in sorted(zip(measured.times, measured.gaps, fitted, strict=True))
    ]
    headings = [_("Measured gap, mm"), _("Computed gap, mm"), _("Gap difference, mm")]
    return TextTable([_("Running time, h"), *headings], rows)
