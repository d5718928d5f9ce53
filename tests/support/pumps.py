"""Readings of pumps whose truth is known, worked backwards from the affinity laws."""

import math
from dataclasses import replace

from app.acceptance.job import Job
from app.acceptance.record import Findings, Record, Setup
from app.files.rules import load_rules
from app.files.stages import EXAMPLE_STAGE, read_stage
from processing.acceptance import Conditions, Reading, evaluate
from processing.stage import StageType

DAY = 86_400
RPM = math.pi / 30
STAGES = 100
EXAMPLE = read_stage(EXAMPLE_STAGE)
COUNCIL = load_rules()
# A parabola of head and a constant power: every fit is exact, so a limit can be hit dead on.
EXACT = StageType(
    name="Parabola",
    speed=2910 * RPM,
    nominal_flow=100 / DAY,
    working_range=(80 / DAY, 120 / DAY),
    flows=tuple(flow / DAY for flow in (0, 50, 100, 150, 200)),
    heads=(8.0, 7.5, 6.0, 3.5, 0.0),
    powers=(120.0,) * 5,
)
FLOWS = (0, 30, 55, 80, 90, 100, 110, 120, 150, 175, 200)


def reading_at(stage, flow, head=1.0, power=1.0, speed=1.0, **changes):
    """`flow` is reduced, in m³/s. The other three are shares of the catalogue's."""
    inlet, omega = changes.pop("inlet_pressure", 200e3), speed * stage.speed
    density = changes.get("density") or 1000.0
    rise = density * 9.80665 * STAGES * head * float(stage.head(flow)[0]) * speed**2
    watts = STAGES * power * float(stage.power(flow)[0]) * speed**3 * density / 1000
    reading = Reading(
        flow=flow * speed,
        inlet_pressure=inlet,
        outlet_pressure=inlet + rise,
        speed=omega,
        torque=watts / omega + 1.5,
        idle_torque=1.5,
        temperature=20.0,
        density=1000.0,
        vibration=(2e-3,),
    )
    return replace(reading, **changes)


def readings(flows=FLOWS, stage=EXACT, **changes):
    """`flows` are in m³/day."""
    return [reading_at(stage, flow / DAY, **changes) for flow in flows]


def judged(taken, rules=COUNCIL, facts=None, stage=EXACT):
    return evaluate(taken, Conditions(STAGES), stage, rules, facts)


def record(serial="S-1", operator="", details=None, **changes):
    """A finished test of the EXACT stage, ready to be stored."""
    job = Job(EXACT, Conditions(STAGES), COUNCIL, serial, operator, details=details or {})
    taken = readings(**changes)
    return Record(Setup(job), dict(enumerate(taken)), Findings(), judged(taken))
