"""Where a forecast leaves the model, or the test that K came from."""

import math
from dataclasses import dataclass

import numpy as np

from processing.messages import Message, message
from processing.units import RPM
from processing.wear.duty import Duty, Sand
from processing.wear.fitting import Measurements
from processing.wear.forecast import Forecast
from processing.wear.growth import jams
from processing.wear.seal import Seal, reynolds, wall_velocity

_BLASIUS = (2300.0, 1e5)
_THIN_GAP = 0.1
# How many times a quantity may differ from the test's before it is said.
_FAR = {"velocity": 1.5, "concentration": 3.0, "particle": 2.0, "viscosity": 2.0}
_PAST_MEASURED = 1.1
_POOR_FIT = 0.15
_OFF_CURVE = 0.05


@dataclass(frozen=True)
class Basis:
    """The test that K came from."""

    duty: Duty
    widest_gap: float


PAPER_TEST = Basis(
    Duty(Seal(0.0268, 0.006, 0.175e-3), Sand(10.0, 0.6e-3), RPM.to_si(4500), head=10.52), 1e-3
)


def forecast_notices(forecast: Forecast, basis: Basis, horizon: float) -> list[Message]:
    """For a forecast that is read up to the time `horizon`."""
    duty = forecast.duty
    end = forecast.at([horizon])
    if math.isnan(last_gap := float(end.gaps[0])):
        return [message("wear-runs-away"), *_unlike(duty, basis.duty)]
    found = _flow_regime(duty, last_gap) + _unlike(duty, basis.duty)
    if last_gap > min(_THIN_GAP * duty.seal.radius, duty.seal.length):
        found.append(message("wear-gap-not-thin", gap=last_gap))
    elif last_gap > _PAST_MEASURED * basis.widest_gap:
        found.append(message("wear-past-measured", gap=last_gap, widest=basis.widest_gap))
    if _regimes(duty, last_gap) - _regimes(basis.duty, basis.widest_gap):
        found.append(message("wear-other-regime"))
    if duty.curve and end.curve_flow[0] > duty.curve.span[1] * (1 + 1e-6):
        found.append(message("wear-past-curve", flow=duty.curve.span[1]))
    if duty.curve_head and abs(duty.head / duty.curve_head - 1) > _OFF_CURVE:
        found.append(message("wear-off-curve", head=duty.head, curve=duty.curve_head))
    return found


def fit_notices(forecast: Forecast, measured: Measurements) -> list[Message]:
    gaps = np.array(measured.gaps)
    worst = float(np.abs(forecast.growth.gap_after(forecast.fit.k, measured.times) - gaps).max())
    if worst > _POOR_FIT * (gaps.max() - forecast.duty.seal.gap):
        return [message("wear-poor-fit", miss=worst)]
    return []


def _flow_regime(duty: Duty, last_gap: float) -> list[Message]:
    gaps = np.array([duty.seal.gap, last_gap])
    numbers = reynolds(duty.wearing_velocity(gaps), gaps, duty.viscosity)
    found = []
    if numbers.min() < _BLASIUS[0]:
        found.append(message("wear-laminar", reynolds=float(numbers.min())))
    if numbers.max() > _BLASIUS[1]:
        found.append(message("wear-high-reynolds", reynolds=float(numbers.max())))
    return found


def _regimes(duty: Duty, last_gap: float) -> set[bool]:
    """True for jamming, False for free passage."""
    return {jams(duty), last_gap < duty.sand.jamming_gap and jams(duty)}


def _unlike(duty: Duty, tested: Duty) -> list[Message]:
    own, known = _conditions(duty), _conditions(tested)
    ratios = {name: own[name] / known[name] for name in _FAR if own[name]}
    return [
        message("wear-unlike-test", quantity=f"wear-{name}", ratio=ratio)
        for name, ratio in ratios.items()
        if not 1 / _FAR[name] <= round(ratio, 9) <= _FAR[name]
    ]


def _conditions(duty: Duty) -> dict[str, float]:
    axial = duty.velocity_at_head(duty.seal.gap, duty.head)
    return {
        "velocity": float(wall_velocity(axial, duty.speed, duty.seal.radius)),
        "concentration": duty.sand.concentration,
        "particle": duty.sand.particle,
        "viscosity": duty.viscosity,
    }
