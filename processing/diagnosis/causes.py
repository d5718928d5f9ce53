"""What each cause does to the baseline's own curves. No geometry is needed."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.polynomial import Polynomial

from processing.curves import Array
from processing.diagnosis.comparison import Channel, Comparison
from processing.diagnosis.geometry import Part
from processing.diagnosis.solver import Values

Amounts = Mapping[str, Values]
_GRID_POINTS = 401
_USUAL_EFFICIENCY = 0.5


@dataclass(frozen=True)
class Unknown:
    """The size of a cause, which is free, or a detail of its shape, which is known roughly."""

    low: float
    high: float
    usual: float = 0.0
    # One standard deviation about the usual value.
    doubt: float = np.inf


# The first unknown of each part is its amount. A leak and wider channels can cancel, so those
# two are held loosely to the sizes that wear can have.
PARTS: dict[Part, dict[str, Unknown]] = {
    Part.FRONT_SEAL: {
        # At the best point, as a share of its flow.
        "leak": Unknown(0.0, 1.0, 0.0, 0.3),
        # It goes as the head to this power: 0.5 if the stage's head is all that drives it.
        "leak_fall": Unknown(0.0, 1.5, 0.3, 0.4),
        # The leak passes the impeller but not the diffuser, so it may cost more power than head.
        "leak_power": Unknown(0.9, 3.0, 1.4, 0.8),
        # Its jet spoils the inflow, which takes head even where the curve is flat.
        "leak_mixing": Unknown(0.0, 2.0, 0.0, 0.5),
    },
    # The drag that is gone, as a share of the torque at the best point.
    Part.GLAND: {"relief": Unknown(0.0, 0.3)},
    Part.BLADES: {
        # The share that the channels' section has gained.
        "widening": Unknown(0.0, 0.4, 0.0, 0.12),
        # The share of its effect that lessens the losses, and does not stretch the head curve.
        "widening_head": Unknown(0.0, 1.0, 0.0, 0.4),
        # The paper leaves the power as it was; the stage model raises it a little.
        "widening_power": Unknown(-0.2, 0.8, 0.0, 0.3),
    },
}
# What else changes the curves, by the code that an unknown finding then carries.
OTHER_CAUSES: tuple[tuple[str, dict[str, Unknown]], ...] = (
    ("instruments", {"flow_gain": Unknown(-0.4, 0.4)}),
    ("instruments", {"head_gain": Unknown(-0.4, 0.4)}),
    ("instruments", {"load_gain": Unknown(-0.4, 0.4)}),
    ("speed", {"speed": Unknown(-0.3, 0.3)}),
    ("stages", {"stages": Unknown(-0.5, 0.5)}),
    ("drag", {"relief": Unknown(-0.6, 0.0)}),
)
# The share by which a density that is not stated has changed. Hot water, a watery oil and a brine
# lie within two standard deviations of cold water.
OTHER_DENSITY = {"density": Unknown(-0.3, 0.3, 0.0, 0.03)}
_USUAL = {name: own.usual for unknowns in PARTS.values() for name, own in unknowns.items()}


def amount_of(part: Part) -> str:
    return next(iter(PARTS[part]))


def other_liquid(
    efficiency: float | None, *, thicker: bool, density_known: bool
) -> dict[str, Unknown]:
    """The share of flow lost is the `thickening`.

    Power grows with it, the more so the more efficient the pump is: by 0.35 to 1.6 of that share
    on the P47. A thicker oil may also be lighter, which hides that unless the density is known.
    """
    usual = min(3 * (efficiency or _USUAL_EFFICIENCY), 1.1)
    lighter = thicker and not density_known
    return {
        "thickening": Unknown(0.0, 0.8) if thicker else Unknown(-0.5, 0.0),
        "thickening_power": Unknown(0.0 if lighter else 0.6 * usual, 2.0, usual, 0.4),
        "thickening_lean": Unknown(-0.5, 1.0, 0.05, 0.25),
        "thickening_head": Unknown(0.0, 2.0, 0.5, 0.5),
        # Away from the closed valve the loss may grow faster or slower than the flow.
        "thickening_bend": Unknown(-0.6, 0.6, 0.0, 0.25),
    }


@dataclass(frozen=True)
class OwnCurves:
    """The baseline, smoothed, and carried on in straight lines beyond its ends."""

    grid: Array
    heads: Array
    # The load less the motor's no-load current, if it is a current.
    torques: Array
    span: tuple[float, float]
    idle: float = 0.0
    # Of the motor at the highest load; 0 if the speed was measured.
    slip: float = 0.0
    # Of the later sweep's well. The head above it was worked out from a pressure.
    level: float | None = None

    @classmethod
    def of(cls, comparison: Comparison) -> "OwnCurves":
        known = comparison.head.flow[~comparison.head.later]
        span = max(float(known.min()), 0.0), float(known.max())
        grid = np.linspace(0, 2 * span[1], _GRID_POINTS)
        heads, loads = (_smoothed(own, grid, span) for own in comparison.channels)
        idle, slip = comparison.circumstances.idle, comparison.circumstances.slip
        torques = np.sqrt(np.maximum(loads**2 - idle**2, (0.05 * loads.max()) ** 2))
        return cls(grid, heads, torques, span, idle, slip, comparison.circumstances.level)

    def head(self, flow: Values) -> Array:
        return np.asarray(np.interp(flow, self.grid, self.heads))

    def torque(self, flow: Values) -> Array:
        return np.asarray(np.interp(flow, self.grid, self.torques))

    @cached_property
    def flows(self) -> Array:
        return np.linspace(*self.span, 81)

    @cached_property
    def best_flow(self) -> float:
        flows = self.flows
        return float(flows[np.argmax(flows * self.head(flows) / self.torque(flows))])

    def changed(self, flow: Array, amounts: Amounts) -> tuple[Array, Array]:
        """Head and load at these flows, as the instruments would show them."""
        head, torque = self._pump(flow / (1 + amounts.get("flow_gain", 0.0)), amounts)
        if self.level is not None:
            head = head + amounts.get("density", 0.0) * (head - self.level)
        load = np.hypot(torque, self.idle) * (1 + amounts.get("load_gain", 0.0))
        return head * (1 + amounts.get("head_gain", 0.0)), load

    def efficiency_lost(self, amounts: Amounts) -> Array:
        """The share of the best efficiency that the leak alone costs."""
        leak = {name: amounts[name] for name in PARTS[Part.FRONT_SEAL] if name in amounts}
        new, worn = (
            np.max(self.flows * np.divide(*self._pump(self.flows, own)), axis=-1)
            for own in ({}, leak)
        )
        return np.asarray(1 - worn / new)

    def _pump(self, flow: Array, amounts: Amounts) -> tuple[Array, Array]:
        def of(name: str) -> Values:
            return amounts.get(name, _USUAL.get(name, 0.0))

        best, thickening, widening = self.best_flow, of("thickening"), of("widening")
        place = np.maximum(flow, 0.0) / best
        lean = 1 + of("thickening_lean") * (place - 1)
        drag = (thickening * of("thickening_power") * lean - of("relief")) * self.torque(best)
        if "density" in amounts:
            drag = drag + of("density") * self.torque(flow)
        # A motor that is relieved runs faster.
        speed = 1 + of("speed") - self.slip * drag / self.torque(self.flows).max()
        flow = flow / speed
        scale = 1 + thickening * (1 + of("thickening_bend") * (place - 1))
        scale = scale / (1 + widening * (1 - of("widening_head")))
        leak = self._leak(flow, scale, of("leak"), of("leak_fall")) if "leak" in amounts else 0.0
        head = self.head((flow + leak) * scale) * (
            1
            - of("leak") * of("leak_mixing")
            + widening * of("widening_head") * place
            - thickening * of("thickening_head") * place**0.75
        )
        torque = self.torque(flow + leak * of("leak_power"))
        torque = torque * (1 + widening * of("widening_power") * place)
        whole = (1 + of("stages")) * speed**2
        return whole * head, whole * torque + drag

    def _leak(self, flow: Array, scale: Values, leak: Values, fall: Values) -> Values:
        """The leak and the head that drives it, solved together."""
        at_best = self.head(self.best_flow)
        found: Values = 0.0
        for _ in range(6):
            # Some head is left across the seal when the stage gives none.
            share = np.maximum(self.head((flow + found) * scale) / at_best, 0.0) + 0.02
            wanted = leak * self.best_flow * share**fall
            found = found + 0.6 * (wanted - found)
        return found


def _smoothed(channel: Channel, grid: Array, span: tuple[float, float]) -> Array:
    """Of the lowest degree that the points bear out (Schwarz's criterion)."""
    first = ~channel.later
    flow, values, sigma = channel.flow[first], channel.data[first], channel.sigma[first]
    degrees = range(2, channel.shared.shape[1])
    fits = [Polynomial.fit(flow, values, degree, w=1 / sigma) for degree in degrees]
    curve = min(
        fits,
        key=lambda own: np.sum(((own(flow) - values) / sigma) ** 2) + 3 * own.degree(),
    )
    # A chord is steadier than a polynomial's slope at its very end.
    inside, step = np.clip(grid, *span), 0.08 * (span[1] - span[0])
    inward = inside + np.where(grid < span[0], step, -step)
    slope = (curve(inside) - curve(inward)) / (inside - inward)
    return np.asarray(curve(inside) + slope * (grid - inside))
