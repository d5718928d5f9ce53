"""Two sweeps brought to the baseline's speed, as one set of points."""

import math
from dataclasses import astuple, dataclass, field, replace

import numpy as np
from numpy.typing import NDArray

from processing import water
from processing.curves import Array, Span
from processing.diagnosis.conditions import Liquids, densities
from processing.diagnosis.sweep import (
    FEWEST_FLOWS,
    LEAST_SPAN,
    Accuracy,
    Signal,
    Sweep,
    count_flows,
)
from processing.messages import Message, PumpbenchError, message
from processing.units import RPM

Mask = NDArray[np.bool_]
# A typical motor, for want of the unit's own: its slip, and its no-load current as a share of
# the baseline's highest.
_SLIP, _NO_LOAD = 0.04, 0.45
# A later point may lie this share of the baseline's span outside it.
_MARGIN = 0.08
_LEAST_COVER = 0.35


@dataclass(frozen=True)
class Doubt:
    """How far a reduction to another speed may be out: standard deviations per ln(ratio)."""

    speed: float
    load: float
    # Of the load's shape, as a share of its spread over the flows.
    shape: float


# About what a real pump's shaft power strays from the affinity laws.
POWER_DOUBT = Doubt(0.005, 0.1, 0.25)
_CURRENT_DOUBT = Doubt(0.005, 0.25, 0.25)
_UNKNOWN_SLIP = 0.025
# Of a level found by echo, m.
_LEVEL_ERROR = 5.0
_WIDEST_FLUX, _MOST_SLIP = 1.5, 0.5


@dataclass(frozen=True)
class Circumstances:
    """All that may differ between two sweeps of a sound pump, beside its speed."""

    accuracy: Accuracy = field(default_factory=Accuracy)
    liquids: Liquids = field(default_factory=Liquids)
    # A catalogue's tolerance is a band, so the shape of its curves is in doubt too.
    catalogue: bool = False
    # In metres, the same at every flow.
    head_error: float = 0.0
    # The later sweep's voltage over frequency, against the baseline's.
    flux: float = 1.0
    # The motor's no-load current if the load is a current, and its slip if speed is not measured.
    idle: float = 0.0
    slip: float = 0.0
    # In the well at the later sweep, if its heads are from the wellhead's pressure.
    level: float | None = None

    @classmethod
    def of(cls, sweeps: tuple[Sweep, Sweep], signal: Signal) -> "Circumstances":
        baseline, now = sweeps
        catalogue = baseline.catalogue or now.catalogue
        squares = np.array([astuple(sweep.accuracy or Accuracy()) for sweep in sweeps]) ** 2
        # An accuracy already speaks of two sweeps; a tolerance comes on top of it.
        accuracy = np.sqrt(squares.sum(axis=0) if catalogue else squares.mean(axis=0))
        idle, flux = 0.0, 1.0
        if signal is Signal.CURRENT:
            lowest = min(sweep.load(signal).min() for sweep in sweeps)
            idle = float(min(_NO_LOAD * baseline.load(signal).max(), 0.9 * lowest))
        # With speed and torque measured, the motor plays no part.
        is_on_bench = signal is Signal.POWER and baseline.speed and now.speed
        if baseline.voltage and now.voltage and not is_on_bench:
            flux = float(np.median(now.voltage) / np.median(baseline.voltage))
            flux /= float(np.median(_supply(now, baseline)) / np.median(_supply(baseline, now)))
        if not 1 / _WIDEST_FLUX <= flux <= _WIDEST_FLUX:
            raise PumpbenchError("diagnosis-voltages", share=flux)
        return cls(
            Accuracy(*accuracy.tolist()),
            Liquids.of(sweeps),
            catalogue,
            _LEVEL_ERROR * math.sqrt(sum(sweep.well is not None for sweep in sweeps)),
            flux,
            idle,
            0.0 if baseline.speed and now.speed else _SLIP,
            now.well.level if now.well else None,
        )


@dataclass(frozen=True)
class Pairing:
    """The baseline's points, then the later ones. Rows of `values` are head and load."""

    flow: Array
    values: Array
    later: Mask
    # Each point's speed over the baseline's.
    ratio: Array
    doubt: Doubt
    circumstances: Circumstances = field(default_factory=Circumstances)

    @property
    def usable(self) -> Mask:
        """The baseline says nothing about flows far beyond its own."""
        known = self.flow[~self.later]
        margin = _MARGIN * np.ptp(known)
        return np.asarray((self.flow >= known.min() - margin) & (self.flow <= known.max() + margin))

    @property
    def later_ratio(self) -> float:
        return float(np.median(self.ratio[self.later]))

    @property
    def overlap(self) -> Span:
        first, second = self.flow[~self.later], self.flow[self.later]
        return float(max(first.min(), second.min())), float(min(first.max(), second.max()))

    def checked(self) -> "Pairing":
        low, high = self.overlap
        least = max(LEAST_SPAN * high, _LEAST_COVER * np.ptp(self.flow[~self.later]))
        if high - low < least:
            raise PumpbenchError("diagnosis-no-overlap")
        if (count := count_flows(self.flow[self.later & self.usable])) < FEWEST_FLOWS:
            raise PumpbenchError("diagnosis-few-shared", count=count, least=FEWEST_FLOWS)
        return self


def joined(first: object, second: object, sweeps: tuple[Sweep, Sweep]) -> Array:
    """A value for each point of both sweeps, from one number or one column for each."""
    pairs = zip((first, second), sweeps, strict=True)
    return np.concatenate([np.broadcast_to(np.array(v, float), len(s.flow)) for v, s in pairs])


def later_mask(sweeps: tuple[Sweep, Sweep]) -> Mask:
    return joined(0, 1, sweeps).astype(bool)


def with_supply(
    sweeps: tuple[Sweep, Sweep], frequency: float
) -> tuple[tuple[Sweep, Sweep], list[Message]]:
    """A sweep that states neither speed nor frequency gets this frequency."""
    silent = [sweep for sweep in sweeps if not (sweep.speed or sweep.frequency)]
    first, second = (
        replace(sweep, frequency=(frequency,) * len(sweep.flow)) if sweep in silent else sweep
        for sweep in sweeps
    )
    if len(silent) != 1:
        return (first, second), []
    said = message("diagnosis-frequency-assumed", name=silent[0].name, frequency=frequency)
    return (first, second), [said]


def by_similarity(sweeps: tuple[Sweep, Sweep], signal: Signal) -> Pairing:
    """The affinity laws, and a typical motor. Each sweep has a speed or a frequency."""
    baseline, now = sweeps
    later, known = later_mask(sweeps), Circumstances.of(sweeps, signal)
    doubt = POWER_DOUBT if signal is Signal.POWER else _CURRENT_DOUBT
    weights = (water.DEFAULT_DENSITY if (own := densities(s)) is None else own for s in sweeps)
    weight = joined(next(weights), next(weights), sweeps)
    weight /= np.median(weight[~later])
    flux = joined(1, known.flux, sweeps)
    load = joined(baseline.load(signal), now.load(signal), sweeps)
    if baseline.speed and now.speed:
        ratio = joined(baseline.speed, now.speed, sweeps)
        ratio /= np.median(baseline.speed)
    else:
        supply = joined(_frequency(baseline, now), _frequency(now, baseline), sweeps)
        supply /= np.median(supply[~later])
        # The slip follows the torque, over the frequency and the square of the flux.
        slip = np.minimum(_SLIP * supply * weight / flux**2, _MOST_SLIP)
        ratio = supply * (1 - slip) / (1 - _SLIP)
        doubt = replace(doubt, speed=_UNKNOWN_SLIP)
    torque = ratio**2 * weight
    if signal is Signal.POWER:
        load /= torque * ratio
    else:
        # The no-load current follows the flux, and the rotor's the torque over the flux.
        rotor = np.maximum(load**2 - (known.idle * flux) ** 2, 0.0)
        load = np.sqrt(known.idle**2 + rotor * (flux / torque) ** 2)
    flow, head = joined(baseline.flow, now.flow, sweeps), joined(baseline.head, now.head, sweeps)
    values = np.array([head / ratio**2, load])
    return Pairing(flow / ratio, values, later, ratio, doubt, known).checked()


def _supply(sweep: Sweep, other: Sweep) -> tuple[float, ...]:
    """What both sweeps state that goes as the frequency."""
    if sweep.frequency and other.frequency:
        return sweep.frequency
    return sweep.speed if sweep.speed and other.speed else (1.0,)


def _frequency(sweep: Sweep, other: Sweep) -> tuple[float, ...] | float:
    """A speed does not tell the frequency closely enough, but it can confirm the other sweep's."""
    if sweep.frequency:
        return sweep.frequency
    frequency = float(np.median(other.frequency or math.nan))
    speed = float(np.median(sweep.speed or math.nan))
    if not 0.9 < RPM.from_si(speed) / (60 * frequency) <= 1:
        raise PumpbenchError("diagnosis-speed-alone", name=sweep.name, other=other.name)
    return frequency
