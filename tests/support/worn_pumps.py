"""Simulated sweeps of pumps that differ from the unit file they are diagnosed with."""

import math
from dataclasses import astuple, dataclass, replace
from functools import cache

import numpy as np

from app.diagnosis.units import EXAMPLE_UNIT, read_unit
from processing.diagnosis import Duty, Part, Sweep, Unit
from processing.diagnosis.geometry import Liquid, Tuning
from processing.diagnosis.motor import Circuit
from processing.diagnosis.sizes import Scale

NOISE = 0.005


@cache
def example_unit():
    return read_unit(EXAMPLE_UNIT)


@dataclass
class TruePump:
    unit: Unit
    random: np.random.Generator
    # Amplitude and phase of a ripple on head and on current, which no factor of the model makes.
    ripples: np.ndarray

    @classmethod
    def drawn(cls, seed):
        """Other sizes, another motor, another liquid and other losses than the example unit's."""
        random, unit = np.random.default_rng(seed), example_unit()

        def off(value, share):
            return value * random.uniform(1 - share, 1 + share)

        def cascade(own):
            inlet, outlet = (
                replace(edge, height=off(edge.height, 0.05), angle=off(edge.angle, 0.08))
                for edge in (own.inlet, own.outlet)
            )
            return replace(own, inlet=inlet, outlet=outlet, thickness=off(own.thickness, 0.1))

        stage = unit.stage
        stage = replace(
            stage,
            impeller=cascade(stage.impeller),
            diffuser=cascade(stage.diffuser),
            front_seal=replace(stage.front_seal, gap=off(stage.front_seal.gap, 0.25)),
            hub_seal=replace(stage.hub_seal, gap=off(stage.hub_seal.gap, 0.25)),
            roughness=off(stage.roughness, 0.5),
        )
        circuit = Circuit(*(off(value, 0.08) for value in astuple(unit.motor.circuit)))
        true = replace(
            unit,
            stage=stage,
            motor=replace(unit.motor, circuit=circuit),
            gland=replace(unit.gland, pressure=off(unit.gland.pressure, 0.15)),
            liquid=Liquid(off(unit.liquid.density, 0.01), off(unit.liquid.viscosity, 0.3)),
            tuning=Tuning(
                *(off(1.0, share) for share in (0.04, 0.08, 0.1, 0.25, 0.25, 0.4, 0.5, 0.5))
            ),
        )
        return cls(true, random, random.uniform((0.005, 0), (0.015, math.tau), (2, 2)))

    @classmethod
    def nominal(cls, seed=0):
        return cls(example_unit(), np.random.default_rng(seed), np.zeros((2, 2)))

    def sweep(self, sizes=None, frequency=50.0, points=14, noise=NOISE, drift=0.0, unit=None):
        """At flows of its own, from the closed valve to nearly open. `noise` is of each reading."""
        unit, random = unit or self.unit, self.random
        end = self.unit.curve(frequency).flow[-1]
        shares = np.linspace(0, 0.93, points) + random.uniform(-0.025, 0.025, points)
        shares[0] = 0.0
        wear = Scale.of(self.unit).wear(sizes or {})
        run = unit.run(Duty(shares * end, frequency), wear)
        columns = [run.flow]
        for values, (size, phase) in zip((run.head, run.motor.current), self.ripples, strict=True):
            columns.append(values * (1 + size * np.sin(1.3 * math.tau * shares + phase)))
        read = [c * random.normal(1, drift) * random.normal(1, noise, points) for c in columns]
        flow, head, current = (tuple(column.tolist()) for column in read)
        return Sweep("simulated", flow, head, current, None, (frequency,) * points, simulated=True)

    def size(self, part: Part):
        """From the allowable limit, where one in four lies, to a fifth past the emergency one."""
        limits = self.unit.limits[part]
        if self.random.random() < 0.25:
            return limits.allowable
        return self.random.uniform(limits.allowable, 1.2 * limits.emergency)
