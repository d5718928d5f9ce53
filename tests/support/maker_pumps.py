"""Simulated sweeps on makers' real curves, worn by the simulator and not by the diagnosis."""

from dataclasses import replace
from functools import cache

import numpy as np

from app.files.catalogues import read_catalogue
from processing.diagnosis import Sweep
from processing.stage import StageType
from simulators.worn import Worn
from tests.support.catalogue import sound_stages

STAGES = 100
SOUND = Worn()


@cache
def makers_stages(data, *, held_out):
    """The method was developed on every other .DTA file. The rest, and unifloc's, are held out."""
    stages = sound_stages(data)
    if not held_out:
        return stages[::2]
    found = (own.stage for own in read_catalogue(data / "unifloc/esp_vendor_15.json"))
    return stages[1::2] + [stage for stage in found if isinstance(stage, StageType)]


def bench_sweep(stage, random, worn=SOUND, gain=0.0, noise=0.003, points=14, reach=0.95):
    """From the closed valve to `reach` of the flow at which head ends.

    `gain` is the σ of each instrument's gain, and `noise` that of each reading.
    """
    flows = np.linspace(*stage.span, 400)
    last = flows[stage.head(flows) > 0][-1]
    shares = np.linspace(0, reach, points) + random.uniform(-0.015, 0.015, points)
    flow = stage.span[0] + (last - stage.span[0]) * np.where(shares > 0.02, shares, 0.0)
    head, power = worn.head(stage, stage.head, flow), worn.power(stage, stage.power, flow)
    flow, head, power = (
        tuple((own * random.normal(1, gain) * random.normal(1, noise, points)).tolist())
        for own in (flow, STAGES * head, STAGES * power)
    )
    speed = (stage.speed,) * points
    return Sweep("simulated", flow, head, power=power, speed=speed, simulated=True)


def leaking(sweep, leak, exponent=0.5):
    """The same points with a leak taken off their flows; `leak` is in m³/s at the highest head."""
    head = np.maximum(sweep.head, 0.0)
    flow = np.array(sweep.flow) - leak * (head / head.max()) ** exponent
    columns = {n: v for n, v in vars(sweep).items() if type(v) is tuple}
    columns["flow"] = flow
    return replace(sweep, **{n: tuple(np.array(v)[flow >= 0].tolist()) for n, v in columns.items()})


def within_tolerance(stage, random):
    """A sound pump of this type, whose curves wander over the whole of the acceptance band."""
    sweep = bench_sweep(stage, random)
    place = 2 * np.array(sweep.flow) / max(sweep.flow) - 1

    def wandering(values, tolerance):
        miss = np.polynomial.legendre.legval(place, random.normal(0, (1.0, 0.6, 0.4)))
        return tuple(values * (1 + random.uniform(0.5, 1) * tolerance * miss / np.abs(miss).max()))

    return replace(sweep, head=wandering(sweep.head, 0.05), power=wandering(sweep.power, 0.08))
