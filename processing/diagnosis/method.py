"""The paper's steps from a baseline and a later sweep to the worn part and its severity."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np

from processing.curves import Array
from processing.diagnosis.calibration import Calibration, calibrate, duty_of, load_of
from processing.diagnosis.comparison import Comparison, compare
from processing.diagnosis.faults import Estimate, fit_faults
from processing.diagnosis.geometry import Part
from processing.diagnosis.maps import Maps, Surveyor, plain_maps, reduction_factors
from processing.diagnosis.pairing import (
    POWER_DOUBT,
    Doubt,
    Pairing,
    by_similarity,
    joined,
    later_mask,
    with_supply,
)
from processing.diagnosis.signatures import Signature, signature_of
from processing.diagnosis.sizes import Scale, Severity, severity_of
from processing.diagnosis.solver import Values
from processing.diagnosis.sweep import Signal, Sweep, common_signal
from processing.diagnosis.unit import Limits, Unit
from processing.messages import Message, PumpbenchError, located, message

NONE, UNKNOWN = "none", "unknown"
USUAL_FREQUENCY = 50.0
# Root mean square of the calibration's residuals: worth a notice, and another pump altogether.
_POOR_FIT, _NO_FIT = 0.03, 0.10
_NOISY = 0.02
# The affinity laws are trusted within this share of the speed, as in an acceptance test.
_FAR_SPEED = 0.2
_MODEL_DOUBT = {Signal.CURRENT: Doubt(0.005, 0.04, 0.04), Signal.POWER: POWER_DOUBT}
_Sweeps = tuple[Sweep, Sweep]


@dataclass(frozen=True)
class PartState:
    estimate: Estimate
    limits: Limits
    # NONE for a part whose wear the data do not show.
    severity: Severity
    # The front seal's whole gap.
    gap: Estimate | None = None


@dataclass(frozen=True)
class Diagnosis:
    baseline: Sweep
    now: Sweep
    signal: Signal
    # The worst first. Empty for a sound pump; None for a change that no part explains.
    parts: tuple[Part, ...] | None
    signature: Signature
    # Of head and of load, as shares of a reading.
    noise: tuple[float, float]
    maps: Maps
    notices: tuple[Message, ...]
    # These two need a unit.
    calibration: Calibration | None = None
    states: dict[Part, PartState] = field(default_factory=dict)

    @property
    def finding(self) -> str:
        if self.parts is None:
            return UNKNOWN
        return self.parts[0].value if self.parts else NONE

    @property
    def severity(self) -> Severity | None:
        if self.calibration is None or self.parts is None:
            return None
        return self.states[self.parts[0]].severity if self.parts else Severity.NONE


def diagnose(baseline: Sweep, now: Sweep, unit: Unit | None = None) -> Diagnosis:
    """A sweep that states no frequency is taken to be at the motor's rated one, or at 50 Hz."""
    signal = common_signal(baseline, now)
    supply = unit.motor.frequency if unit else USUAL_FREQUENCY
    sweeps, notices = with_supply((baseline, now), supply)
    if unit:
        return _by_model(sweeps, signal, unit, notices)
    pairing = by_similarity(sweeps, signal)
    comparison = compare(pairing, pairing.values)
    signature = signature_of(comparison)
    notices += _data_notices(sweeps, pairing, comparison)
    if signal is Signal.CURRENT and abs(np.median(pairing.ratio[pairing.later]) - 1) > 0.02:
        notices.append(message("diagnosis-typical-motor"))
    maps, noise = plain_maps(pairing, comparison), _noise(comparison)
    return Diagnosis(*sweeps, signal, signature.parts, signature, noise, maps, tuple(notices))


def _by_model(sweeps: _Sweeps, signal: Signal, nominal: Unit, notices: list[Message]) -> Diagnosis:
    calibration = _calibrated(nominal, sweeps[0], signal, notices)
    unit, scale = calibration.unit, Scale.of(calibration.unit)
    pairing, misses = _against_model(sweeps, signal, unit)
    comparison = compare(pairing, misses)
    duty = duty_of(sweeps[1])
    new = unit.run(duty)
    factors = reduction_factors(pairing.ratio[pairing.later], signal)

    def effect(sizes: Mapping[Part, Values]) -> tuple[Array, Array]:
        worn = unit.run(duty, scale.wear(sizes))
        changes = (worn.head - new.head, load_of(worn, signal) - load_of(new, signal))
        head, load = (_spread(c / f, pairing) for c, f in zip(changes, factors, strict=True))
        return head[..., comparison.used], load[..., comparison.used]

    tried = [part for part in Part if part is not Part.GLAND or unit.gland]
    fit = fit_faults(comparison, effect, {part: scale.largest(part) for part in tried})
    named = fit.parts or ()
    states = {p: _state(unit, scale, p, size, p in named) for p, size in fit.estimates.items()}
    sizes = {part: fit.estimates[part].size for part in named}
    signature = signature_of(comparison)
    if fit.parts is None:
        # The change is unexplained, so the maps rest on the baseline's own curve.
        shared = np.array([own.data - own.free_change() for own in comparison.channels])
    else:
        shared = misses[:, comparison.used] - np.array(effect(sizes))
    maps = Surveyor(unit, scale, signal, duty).maps(pairing, misses, comparison, sizes, shared)
    notices += _data_notices(sweeps, pairing, comparison) + _state_notices(states)
    if not unit.gland:
        notices.append(message("diagnosis-no-gland"))
    if fit.parts is None:
        notices += [message("diagnosis-resembles", part=f"part-{p}") for p in signature.parts or ()]
    parts = fit.parts and tuple(sorted(named, key=lambda p: _rank(states[p]), reverse=True))
    noise, said = _noise(comparison), tuple(notices)
    return Diagnosis(*sweeps, signal, parts, signature, noise, maps, said, calibration, states)


def _calibrated(unit: Unit, baseline: Sweep, signal: Signal, notices: list[Message]) -> Calibration:
    calibration = calibrate(unit, baseline, signal)
    worst = max(calibration.head_rms, calibration.load_rms)
    with located(in_file=baseline.name):
        if baseline.speed is None or signal is Signal.CURRENT:
            calibration.unit.check_load(calibration.unit.run(duty_of(baseline)))
        if not worst <= _NO_FIT:
            head, load = calibration.head_rms, calibration.load_rms
            raise PumpbenchError("diagnosis-other-unit", name=unit.name, head=head, load=load)
    if worst > _POOR_FIT:
        notices.append(message("diagnosis-poor-fit", share=worst))
    notices += [message("diagnosis-at-bound", factor=f"factor-{n}") for n in calibration.at_bounds]
    return calibration


def _against_model(sweeps: _Sweeps, signal: Signal, unit: Unit) -> tuple[Pairing, Array]:
    """The reduced points, and what the new pump's model leaves of them."""
    first, second = sweeps
    models = [unit.run(duty_of(sweep)) for sweep in sweeps]
    later = later_mask(sweeps)
    if first.speed and second.speed:
        ratio = joined(first.speed, second.speed, sweeps)
    else:
        ratio = joined(models[0].frequency, models[1].frequency, sweeps)
    ratio /= np.median(ratio[~later])
    factors = reduction_factors(ratio, signal)
    measured = np.hstack([np.array([sweep.head, sweep.load(signal)]) for sweep in sweeps])
    calculated = np.hstack([[model.head, load_of(model, signal)] for model in models])
    flow = np.concatenate([model.flow for model in models]) / ratio
    pairing = Pairing(flow, measured / factors, later, ratio, _MODEL_DOUBT[signal]).checked()
    return pairing, (measured - calculated) / factors


def _spread(change: Array, pairing: Pairing) -> Array:
    """Over the points of both sweeps: wear does nothing to the baseline's."""
    whole = np.zeros((*change.shape[:-1], len(pairing.flow)))
    whole[..., pairing.later] = change
    return whole


def _state(unit: Unit, scale: Scale, part: Part, estimate: Estimate, named: bool) -> PartState:
    limits, gap = unit.limits[part], None
    if part is Part.FRONT_SEAL:
        gained = scale.gap(np.array([estimate.size, estimate.low, estimate.high]))
        gap = Estimate(*(unit.stage.front_seal.gap + gained).tolist())
    severity = severity_of(estimate.size, limits) if named else Severity.NONE
    return PartState(estimate, limits, severity, gap)


def _rank(state: PartState) -> tuple[int, float]:
    return list(Severity).index(state.severity), state.estimate.size / state.limits.emergency


def _noise(comparison: Comparison) -> tuple[float, float]:
    return comparison.head.noise, comparison.load.noise


def _data_notices(sweeps: _Sweeps, pairing: Pairing, comparison: Comparison) -> list[Message]:
    flows = joined(sweeps[0].flow, sweeps[1].flow, sweeps)
    notices = [
        message("diagnosis-stray", name=sweeps[int(pairing.later[n])].name, flow=float(flows[n]))
        for n in comparison.strays
    ]
    if outside := int(np.sum(~pairing.usable)):
        notices.append(message("diagnosis-outside", count=outside))
    ratio = float(np.median(pairing.ratio[pairing.later]))
    if round(abs(ratio - 1), 2) > _FAR_SPEED:
        notices.append(message("diagnosis-far-speed", share=ratio))
    if (noise := max(_noise(comparison))) > _NOISY:
        notices.append(message("diagnosis-noisy", share=noise))
    return notices


def _state_notices(states: Mapping[Part, PartState]) -> list[Message]:
    notices = []
    for part, state in states.items():
        high, limits, name = state.estimate.high, state.limits, f"part-{part}"
        if state.severity is Severity.NONE and high > limits.allowable:
            notices.append(message("diagnosis-not-ruled-out", part=name, share=high))
        elif state.severity is not Severity.NONE:
            worst = severity_of(high, limits)
            if worst is not state.severity:
                notices.append(message("diagnosis-marginal", part=name, zone=f"severity-{worst}"))
    return notices
