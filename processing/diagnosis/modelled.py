"""What the unit's model adds to a pair of sweeps: a closer reduction, and the maps of wear."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from processing.curves import Array
from processing.diagnosis.calibration import Calibration, calibrate, duty_of, load_of
from processing.diagnosis.comparison import compare
from processing.diagnosis.geometry import Part
from processing.diagnosis.maps import Maps, Surveyor, reduction_factors
from processing.diagnosis.pairing import (
    POWER_DOUBT,
    Circumstances,
    Doubt,
    Pairing,
    joined,
    later_mask,
)
from processing.diagnosis.sizes import Scale
from processing.diagnosis.sweep import Signal, Sweep
from processing.diagnosis.unit import Unit
from processing.messages import Message, PumpbenchError, message

# Root mean square of the calibration's residuals: worth a notice, and another pump altogether.
_POOR_FIT, _NO_FIT = 0.03, 0.10
_DOUBT = {Signal.CURRENT: Doubt(0.005, 0.04, 0.04), Signal.POWER: POWER_DOUBT}


@dataclass(frozen=True)
class Modelled:
    sweeps: tuple[Sweep, Sweep]
    signal: Signal
    calibration: Calibration

    @classmethod
    def of(cls, sweeps: tuple[Sweep, Sweep], signal: Signal, unit: Unit) -> "Modelled":
        """Refuses a unit that cannot be the baseline's."""
        baseline = sweeps[0]
        calibration = calibrate(
            replace(unit, stages=baseline.stages or unit.stages), baseline, signal
        )
        if baseline.speed is None or signal is Signal.CURRENT:
            calibration.unit.check_load(calibration.unit.run(duty_of(baseline)))
        head, load = calibration.head_rms, calibration.load_rms
        if not max(head, load) <= _NO_FIT:
            raise PumpbenchError("diagnosis-other-unit", name=unit.name, head=head, load=load)
        return cls(sweeps, signal, calibration)

    @cached_property
    def scale(self) -> Scale:
        return Scale.of(self.calibration.unit)

    @property
    def notices(self) -> list[Message]:
        own = self.calibration
        worst = max(own.head_rms, own.load_rms)
        poor = [message("diagnosis-poor-fit", share=worst)] if worst > _POOR_FIT else []
        return poor + [message("diagnosis-at-bound", factor=f"factor-{n}") for n in own.at_bounds]

    @property
    def pairing(self) -> Pairing:
        """The points as they would be at the baseline's speed, supply and density."""
        return self._reduced[0]

    def maps(self, sizes: dict[Part, float]) -> Maps:
        pairing, misses = self._reduced
        comparison = compare(pairing, misses)
        shared = np.array([own.data - own.free_change() for own in comparison.channels])
        surveyor = Surveyor(self._later_unit, self.scale, self.signal, duty_of(self.sweeps[1]))
        return surveyor.maps(pairing, misses, comparison, sizes, shared)

    @cached_property
    def _circumstances(self) -> Circumstances:
        return Circumstances.of(self.sweeps, self.signal)

    @cached_property
    def _later_unit(self) -> Unit:
        unit = self.calibration.unit
        return replace(unit, motor=unit.motor and unit.motor.with_flux(self._circumstances.flux))

    @cached_property
    def _reduced(self) -> tuple[Pairing, Array]:
        """With what the new pump's model leaves of the points."""
        sweeps, signal, unit = self.sweeps, self.signal, self.calibration.unit
        first, second = sweeps
        models = [unit.run(duty_of(first)), self._later_unit.run(duty_of(second))]
        later = later_mask(sweeps)
        if first.speed and second.speed:
            ratio = joined(first.speed, second.speed, sweeps)
        else:
            ratio = joined(models[0].frequency, models[1].frequency, sweeps)
        ratio /= np.median(ratio[~later])
        measured = np.hstack([np.array([sweep.head, sweep.load(signal)]) for sweep in sweeps])
        calculated = np.hstack([[model.head, load_of(model, signal)] for model in models])
        misses = (measured - calculated) / reduction_factors(ratio, signal)
        flow = np.concatenate([model.flow for model in models]) / ratio
        new = unit.run(duty_of(first).steady(flow))
        values = np.array([new.head, load_of(new, signal)]) + misses
        pairing = Pairing(flow, values, later, ratio, _DOUBT[signal], self._circumstances)
        return pairing.checked(), misses
