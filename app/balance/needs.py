"""What each step asks of the stand, and whether the stand and the study are ready for it."""

import math
from collections.abc import Mapping
from dataclasses import dataclass

from app.balance.case import Case, Plan
from app.files.stand_settings import StandSettings
from app.wording import UserError, _
from drivers.config import Role
from processing.balance import Step, gauges
from processing.balance.study import CHARACTERISTICS, LEAST_WASHER_CONTACT, WEIGHINGS
from processing.balance.takes import MOMENTS, TAPS
from processing.calibration import Calibration
from processing.messages import PumpbenchError
from processing.units import M3_DAY, PERCENT, RPM

_ON_WASHERS = (Step.FLOATING, Step.FLOATING_SWAPPED, Step.MOMENTS)
_WEIGHED = (["diffuser_moment"], ["grid_moment"])
# The channels that a step must have, and those that it uses if they are there.
_CHANNELS: dict[Step, tuple[list[str], list[str]]] = {
    **dict.fromkeys(CHARACTERISTICS, (list(TAPS), ["interstage_drop"])),
    **dict.fromkeys((Step.FIXED, Step.FIXED_SWAPPED), ([*TAPS, "seal_drop"], ["interstage_drop"])),
    **dict.fromkeys((Step.GAUGES, *WEIGHINGS), _WEIGHED),
    Step.SEAL_LEAKAGE: (["seal_drop"], []),
    Step.INTERSTAGE_LEAKAGE: (["interstage_drop"], []),
}
# The flow to run in at, and to judge tolerances by, as a share of the highest.
_NOMINAL = 0.6


@dataclass(frozen=True)
class Task:
    """One run of a study."""

    case: Case
    plan: Plan
    step: Step
    speed: float

    @classmethod
    def of(cls, case: Case, step: Step, speed: float | None = None) -> "Task":
        if case.plan is None:
            raise UserError(
                _("a run needs the plan: the stages, those between the taps, and the highest flow"),
                in_key="plan",
            )
        return cls(case, case.plan, step, speed or RPM.to_si(case.speed_rpm))

    @property
    def nominal_flow(self) -> float:
        return _NOMINAL * M3_DAY.to_si(self.plan.top_flow_m3day)

    @property
    def flows(self) -> list[float]:
        """At the study's speed, from the closed valve up."""
        top, count = M3_DAY.to_si(self.plan.top_flow_m3day), self.plan.points
        flows = [top * n / (count - 1) for n in range(count)]
        # Weighing says nothing at zero flow, and must stay inside the characteristic.
        return flows[1:-1] if self.step in WEIGHINGS else flows

    def masses(self, gauge: str) -> list[float]:
        """Ending unloaded, so that a gauge that does not come back is seen."""
        weights = getattr(self.plan, gauge.replace("_moment", "_weights_kg"))
        return [0.0, *sorted(weights), 0.0]

    def channels(self, settings: StandSettings) -> list[str]:
        needed, optional = _CHANNELS.get(self.step, ([], []))
        names = [*needed, *(name for name in optional if name in settings.channels)]
        for name in names:
            role = Role.MOMENT if name in MOMENTS else Role.PRESSURE
            if name not in settings.named(role):
                problem = _('this run needs a channel named "{name}" with role = "{role}"')
                raise UserError(problem, name=name, role=role, in_key="channels")
        return names

    def check(self, settings: StandSettings, calibrations: Mapping[str, Calibration]) -> None:
        """Refuses a run whose result could not be used, or that the stand's limits would stop."""
        names, contact = self.channels(settings), self.case.washer_contact_pct
        for name in names if self.step in WEIGHINGS else []:
            if not calibrations[name].points:
                raise PumpbenchError("balance-uncalibrated", gauge=f"balance-{name}")
        if self.step in _ON_WASHERS and PERCENT.to_si(contact or 0.0) < LEAST_WASHER_CONTACT:
            raise PumpbenchError("balance-not-run-in", limit=LEAST_WASHER_CONTACT)
        top_flow = max(settings.channels[name].si_range[1] for name in settings.named(Role.FLOW))
        flow = self.flows[-1] * self.speed / RPM.to_si(self.case.speed_rpm)
        for code, value, limit in (
            ("job-speed", self.speed, min(settings.limits.speed, settings.drive.full_speed)),
            ("job-flow", flow, top_flow),
        ):
            if value > limit:
                raise PumpbenchError(code, value=value, limit=limit)


def gain_error(calibration: Calibration, span: tuple[float, float]) -> float | None:
    """The limit of error as a share of the full-scale reading, with the calibration's scatter."""
    if calibration.error is None:
        return None
    stated = calibration.error * (span[1] - span[0]) / max(map(abs, span))
    if len(calibration.points) < gauges.FEWEST_LOADS or calibration.degree > 1:
        return stated
    slope = gauges.sensitivity(calibration.points, "")
    return math.hypot(stated, slope.uncertainty / slope.value)
