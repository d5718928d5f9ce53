"""Friction of the seals and the hub, and of the disks (step 3 of the first method)."""

import math
from dataclasses import dataclass

from processing import water
from processing.balance import formulas
from processing.balance.estimates import Estimate, Maybe, mean, propagate
from processing.balance.study import Point, Rim, Step, Study
from processing.messages import Message, message

# Of a friction factor that was not measured on this rim.
_RIM_UNCERTAINTY = 0.2
_ROOM_TEMPERATURE = 20.0


@dataclass(frozen=True)
class Mechanical:
    friction: Estimate
    # The dummy disk's where there is one: it needs no correction.
    disk: Estimate
    by_dummy_disk: Maybe
    by_paraffin: Maybe
    rim: Maybe

    @property
    def disks_agree(self) -> bool | None:
        if self.by_dummy_disk is None or self.by_paraffin is None:
            return None
        difference = self.by_dummy_disk - self.by_paraffin
        return abs(difference.value) <= difference.uncertainty

    def notices(self) -> list[Message]:
        found = []
        if self.disk.value < 0 or self.friction.value < 0:
            found.append(message("balance-negative-friction"))
        if self.by_paraffin and self.disks_agree is False:
            values = {"dummy": self.disk.value, "paraffin": self.by_paraffin.value}
            found.append(message("balance-disks-differ", **values))
        return found


def reduced_power(point: Point, power: Estimate, friction: Estimate, study: Study) -> Estimate:
    """Rubbing keeps its torque at any speed; all the rest goes as ρn³."""

    def reduce(measured: float, rubbing: float, speed: float) -> float:
        ratio = study.speed / speed
        return (measured - rubbing / ratio) * ratio**3 * study.density / point.density + rubbing

    return propagate(reduce, power, friction, point.speed)


def mechanical_losses(study: Study) -> Mechanical | None:
    """None without the dry run, or without either way to the disk friction."""
    dry = [
        propagate(lambda power, speed: power * study.speed / speed, point.power, point.speed)
        for point in study.runs.get(Step.DRY, ())
        if point.power
    ]
    if not dry:
        return None
    friction = mean(dry)

    def in_water(step: Step) -> Maybe:
        points = study.runs.get(step, ())
        powers = [reduced_power(p, p.power, friction, study) for p in points if p.power]
        return mean(powers) - friction if powers else None

    dummy, filled = in_water(Step.DUMMY_DISK), in_water(Step.PARAFFIN)
    rim = _rim_loss(study.rim, study) if filled and study.rim else None
    paraffin = filled - rim if filled and rim else None
    disk = dummy or paraffin
    return Mechanical(friction, disk, dummy, paraffin, rim) if disk else None


def _rim_loss(rim: Rim, study: Study) -> Estimate:
    viscosity = water.viscosity(_ROOM_TEMPERATURE)
    factor = rim.friction_factor or formulas.rim_friction_factor(
        study.speed, rim.outer_diameter, viscosity
    )
    loss = formulas.rim_friction(
        study.density, factor, study.speed, rim.outer_diameter, rim.inner_diameter, rim.width
    )
    return Estimate(loss, {"rim": _RIM_UNCERTAINTY * loss})


def slope_width(outer_diameter: float, inner_diameter: float, angle: float) -> float:
    """Of a conical rim whose side makes `angle`, the paper's γ, with the axis.

    >>> round(slope_width(0.08, 0.07, math.radians(30)), 6)
    0.01
    """
    return (outer_diameter - inner_diameter) / (2 * math.sin(angle))
