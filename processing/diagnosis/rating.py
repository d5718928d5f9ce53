"""From what the curves show to the share of each part that is lost, by the unit's description."""

from dataclasses import dataclass

import numpy as np

from processing.diagnosis import losses
from processing.diagnosis.calibration import duty_of
from processing.diagnosis.evidence import Evidence
from processing.diagnosis.faults import Z_95, Estimate
from processing.diagnosis.geometry import Part, Wear
from processing.diagnosis.sizes import Scale, Severity, severity_of
from processing.diagnosis.sweep import Sweep
from processing.diagnosis.unit import USUAL_LIMITS, Limits, Unit

# Where no unit says better, as amounts of `Evidence`. The last two are about what the usual
# limits come to on the example unit.
USUAL_EMERGENCY = {
    Part.FRONT_SEAL: USUAL_LIMITS[Part.FRONT_SEAL].emergency,
    Part.GLAND: 0.04,
    Part.BLADES: 0.07,
}
# Of a size that rests on the unit's model, one standard deviation.
_MODEL_DOUBT = 0.12
_TRIAL_THINNING = 0.4


@dataclass(frozen=True)
class PartState:
    estimate: Estimate
    limits: Limits
    # NONE for a part whose wear the data do not show.
    severity: Severity
    # The front seal's whole gap.
    gap: Estimate | None = None


def rate(evidence: Evidence, unit: Unit, scale: Scale, baseline: Sweep) -> dict[Part, PartState]:
    """`unit` is calibrated. A part that it does not describe gets no state."""
    states = {}
    for part, whole in _whole_amounts(evidence, unit, baseline).items():
        found, gap, named = evidence.amounts[part], None, part in (evidence.parts or ())
        if part is Part.FRONT_SEAL:
            gained = scale.gap(np.array([found.size, found.low, found.high]))
            gap = Estimate(*(unit.stage.front_seal.gap + gained).tolist())
        else:
            width = np.hypot(found.high - found.size, Z_95 * _MODEL_DOUBT * found.size)
            shares = (found.size + np.array([0.0, -width, width])) / whole
            found = Estimate(*np.clip(shares, 0.0, 1.0).tolist())
        limits = unit.limits[part]
        severity = severity_of(found.size, limits) if named else Severity.NONE
        states[part] = PartState(found, limits, severity, gap)
    return states


def _whole_amounts(evidence: Evidence, unit: Unit, baseline: Sweep) -> dict[Part, float]:
    """The amount that the curves would show if all of a part were lost."""
    curves = evidence.curves
    duty = duty_of(baseline).steady(curves.flows)
    new = unit.run(duty)
    wholes = {Part.FRONT_SEAL: 1.0}
    if unit.gland:
        share = losses.gland_power(unit.gland, new.speed) / new.power
        wholes[Part.GLAND] = float(np.interp(curves.best_flow, new.flow, share))
    # Thinner blades stretch the head curve along the flow, and may raise or lower it a little.
    gained = unit.run(duty, Wear(blades=_TRIAL_THINNING)).head - new.head
    shapes = np.array([-new.flow * np.gradient(new.head, new.flow), new.head]).T
    stretch = float(np.linalg.lstsq(shapes, gained)[0][0])
    if stretch > 0:
        wholes[Part.BLADES] = stretch / _TRIAL_THINNING
    return wholes
