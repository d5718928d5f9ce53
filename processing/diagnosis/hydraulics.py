"""One stage at a given flow and speed: velocities, leakage, head (section 2 of the paper)."""

import math
from dataclasses import dataclass

import numpy as np

from processing.curves import Array
from processing.diagnosis import losses
from processing.diagnosis.channels import friction_head, open_area, pressure_head
from processing.diagnosis.geometry import Stage, Tuning, Wear
from processing.diagnosis.solver import Values
from processing.units import GRAVITY

# Of a smooth right-angle bend. The liquid turns so at each of the four edges.
_TURN = 0.3
# The share of the velocity head behind the impeller that mixing in the diffuser destroys.
_DIFFUSION = 0.3


@dataclass(frozen=True)
class Heads:
    """Of one stage, m."""

    theoretical: Array
    actual: Array
    # Along the channels, in the turns between them, and by mixing in the diffuser.
    channel_loss: Array
    shock_loss: Array


@dataclass(frozen=True)
class Passage:
    """The flow through a stage for given leakages, which `with_new_leaks` improves."""

    stage: Stage
    viscosity: float
    tuning: Tuning
    wear: Wear
    flow: Values
    omega: Values
    front_leak: Values = 1e-5
    hub_leak: Values = 1e-5

    @property
    def impeller_flow(self) -> Array:
        """As in eq. (3.13)."""
        return np.asarray(self.flow + self.front_leak + self.hub_leak)

    @property
    def theoretical_head(self) -> Array:
        """Euler's equation, with slip at the outlet and swirl at the inlet."""
        impeller = self.stage.impeller
        moment = impeller.outlet.radius * self._outlet_swirl
        moment = moment - impeller.inlet.radius * self._inlet_swirl
        return np.asarray(self.omega * moment / GRAVITY)

    @property
    def share_of_shock_free(self) -> Array:
        """The impeller's flow over the one at which the liquid meets its blades edge-on."""
        inlet = self.stage.impeller.inlet
        along = self._inlet_velocity / math.tan(inlet.angle) / self.tuning.shock_free_flow
        return np.asarray((along + self._inlet_swirl) / (self.omega * inlet.radius))

    def with_new_leaks(self, omega: Values) -> "Passage":
        """One step towards agreement between the head and the leaks that it drives."""
        stage, rim = self.stage, self.stage.impeller.outlet.radius
        head, speed = self.theoretical_head, self.omega * rim
        front, hub = stage.front_seal, stage.hub_seal
        across_front = losses.front_seal_head(head, speed, front.radius / rim)
        across_hub = losses.hub_seal_head(np.maximum(head, 0.0), speed, hub.radius / rim)
        gap, viscosity = front.gap + self.wear.seal_gap, self.viscosity
        leaks = (
            losses.leakage(front, gap, across_front, self.omega, viscosity, self.front_leak),
            losses.leakage(hub, hub.gap, across_hub, self.omega, viscosity, self.hub_leak),
        )
        return Passage(stage, viscosity, self.tuning, self.wear, self.flow, omega, *leaks)

    def heads(self) -> Heads:
        impeller, diffuser = self.stage.impeller, self.stage.diffuser
        thinning, tuning = self.wear.blades, self.tuning
        walls = (thinning, self.viscosity, self.stage.roughness)
        in_impeller = friction_head(impeller, self.impeller_flow, self.omega, *walls)
        in_diffuser = friction_head(diffuser, self._diffuser_flow, 0.0, *walls)
        c1, c2 = self._inlet_velocity, self._outlet_velocity
        c3 = self._diffuser_flow / open_area(diffuser, diffuser.inlet, thinning)
        c4 = self._diffuser_flow / open_area(diffuser, diffuser.outlet, thinning)
        turns = _TURN * (c1**2 + c2**2 + c3**2 + c4**2) / (2 * GRAVITY)

        u1, u2 = self.omega * impeller.inlet.radius, self.omega * impeller.outlet.radius
        swirl1, swirl2 = self._inlet_swirl, self._outlet_swirl
        swirl3 = swirl2 * impeller.outlet.radius / diffuser.inlet.radius
        along_vanes = c3 / math.tan(diffuser.inlet.angle) / tuning.shock_free_flow
        shock = losses.shock_head(u1 * (1 - self.share_of_shock_free))
        shock = tuning.shock * (shock + losses.shock_head(swirl3 - along_vanes))

        # The outlet's relative velocity leans by the slip, as in eq. (2.5).
        relative = np.hypot(c1, u1 - swirl1), np.hypot(c2, u2 - swirl2)
        absolute = np.hypot(c2, swirl2), np.hypot(c1, swirl1)
        scale = tuning.channel_losses
        # The next stage's inlet has this one's velocity, so the head is all static.
        rise = pressure_head((u1, u2), relative, scale * in_impeller)
        mixing = tuning.diffusion * _DIFFUSION * absolute[0] ** 2 / (2 * GRAVITY)
        after_impeller = scale * (in_diffuser + turns) + mixing
        rise = rise + pressure_head((0.0, 0.0), absolute, after_impeller)
        channel_loss = scale * in_impeller + after_impeller
        return Heads(self.theoretical_head, rise - shock, channel_loss, shock)

    @property
    def _diffuser_flow(self) -> Values:
        return self.flow + self.hub_leak

    @property
    def _inlet_velocity(self) -> Array:
        impeller = self.stage.impeller
        return self.impeller_flow / open_area(impeller, impeller.inlet, self.wear.blades)

    @property
    def _outlet_velocity(self) -> Array:
        impeller = self.stage.impeller
        area = open_area(impeller, impeller.outlet, self.wear.blades) * self.tuning.outlet_area
        return self.impeller_flow / area

    @property
    def _inlet_swirl(self) -> Array:
        """What the diffuser before it leaves, at constant moment of momentum."""
        diffuser = self.stage.diffuser
        edge = diffuser.outlet
        swirl = self.flow / open_area(diffuser, edge, self.wear.blades) / math.tan(edge.angle)
        return np.asarray(swirl * edge.radius / self.stage.impeller.inlet.radius)

    @property
    def _outlet_swirl(self) -> Array:
        impeller = self.stage.impeller
        ideal = losses.wiesner(impeller) * self.tuning.slip * self.omega * impeller.outlet.radius
        return np.asarray(ideal - self._outlet_velocity / math.tan(impeller.outlet.angle))
