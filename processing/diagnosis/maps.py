"""Maps of head and load against flow, with the sweeps laid over them (steps 5 and 7)."""

from dataclasses import dataclass, field

import numpy as np

from processing.curves import Array
from processing.diagnosis.calibration import load_of
from processing.diagnosis.comparison import Comparison
from processing.diagnosis.geometry import Part
from processing.diagnosis.pairing import Mask, Pairing
from processing.diagnosis.sizes import Scale
from processing.diagnosis.sweep import Signal
from processing.diagnosis.unit import Duty, Unit

_GRID_POINTS = 61
# The emergency zone has no far edge; it is drawn to this many times its limit.
_DRAWN_TO = 1.5


@dataclass(frozen=True)
class Maps:
    """At one speed or supply frequency. Every curve has a row for head and one for load."""

    flow: Array
    new: Array
    point_flow: Array
    points: Array
    later: Mask
    used: Mask
    # For each part, the curves at its allowable limit, its emergency limit, and beyond.
    zones: dict[Part, tuple[Array, ...]] = field(default_factory=dict)
    # With the wear that was found.
    fitted: Array | None = None


def plain_maps(pairing: Pairing, comparison: Comparison) -> Maps:
    """Without a unit there are no zones: only the baseline's curve, at the baseline's speed."""
    flow = _grid(pairing.flow[~pairing.later])
    new = [own.common_curve(own.data - own.free_change(), flow) for own in comparison.channels]
    return Maps(flow, np.array(new), pairing.flow, pairing.values, pairing.later, comparison.used)


@dataclass(frozen=True)
class Surveyor:
    """Draws at the later sweep's own supply frequency or speed, so its points stay as measured."""

    unit: Unit
    scale: Scale
    signal: Signal
    later_duty: Duty

    def curves(self, flow: Array, sizes: dict[Part, float]) -> Array:
        operation = self.unit.run(self.later_duty.steady(flow), self.scale.wear(sizes))
        return np.array([operation.head, load_of(operation, self.signal)])

    def maps(
        self,
        pairing: Pairing,
        misses: Array,
        comparison: Comparison,
        sizes: dict[Part, float],
        shared: Array,
    ) -> Maps:
        """`misses` is what the new pump's model leaves; `shared`, what the worn one's does."""
        ratio = pairing.later_ratio
        back = reduction_factors(np.array([ratio]), self.signal)
        point_flow = pairing.flow * ratio
        flow = _grid(point_flow[pairing.usable])
        pairs = zip(comparison.channels, shared, strict=True)
        correction = back * np.array([own.common_curve(row, flow / ratio) for own, row in pairs])

        def corrected(worn: dict[Part, float]) -> Array:
            return np.asarray(self.curves(flow, worn) + correction)

        zones = {}
        for part, limits in self.unit.limits.items():
            if part is not Part.GLAND or self.unit.gland:
                edges = (limits.allowable, limits.emergency, _DRAWN_TO * limits.emergency)
                most = self.scale.largest(part)
                zones[part] = tuple(corrected({part: min(edge, most)}) for edge in edges)
        points = self.curves(point_flow, {}) + back * misses
        fitted = corrected(sizes) if sizes else None
        new, later, used = corrected({}), pairing.later, comparison.used
        return Maps(flow, new, point_flow, points, later, used, zones, fitted)


def reduction_factors(ratio: Array, signal: Signal) -> Array:
    """How a small difference in head, and one in load, grows with speed."""
    return np.array([ratio**2, ratio ** (3 if signal is Signal.POWER else 2)])


def _grid(flows: Array) -> Array:
    return np.linspace(max(float(flows.min()), 0.0), float(flows.max()), _GRID_POINTS)
