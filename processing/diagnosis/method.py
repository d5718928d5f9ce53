"""From a baseline and a later sweep to the worn part, or to why it cannot be told."""

from dataclasses import dataclass, field, replace

import numpy as np

from processing import water
from processing.diagnosis import conditions
from processing.diagnosis.calibration import Calibration
from processing.diagnosis.comparison import Comparison, compare
from processing.diagnosis.evidence import Evidence, weigh
from processing.diagnosis.faults import Estimate
from processing.diagnosis.geometry import Part
from processing.diagnosis.maps import Maps, plain_maps
from processing.diagnosis.modelled import Modelled
from processing.diagnosis.pairing import Pairing, by_similarity, joined, with_supply
from processing.diagnosis.rating import USUAL_EMERGENCY, rate
from processing.diagnosis.rating import PartState as PartState
from processing.diagnosis.signatures import Signature, signature_of
from processing.diagnosis.sizes import Severity, severity_of
from processing.diagnosis.sweep import Accuracy, Signal, Sweep, common_signal
from processing.diagnosis.unit import USUAL_FREQUENCY as USUAL_FREQUENCY
from processing.diagnosis.unit import Unit
from processing.messages import Message, PumpbenchError, message
from processing.units import GRAVITY

NONE, UNKNOWN = "none", "unknown"
COULD_HIDE, FAR_SPEED = "could-hide-emergency", "far-speed"
_NOISY = 0.02
# The affinity laws are trusted within this share of the speed, as in an acceptance test.
_FAR_SPEED = 0.2
_OTHER_SPEED = 0.02
_Sweeps = tuple[Sweep, Sweep]


@dataclass(frozen=True)
class Diagnosis:
    baseline: Sweep
    now: Sweep
    signal: Signal
    # The worst first. Empty for a sound pump; None if it cannot be told, and then `because`.
    parts: tuple[Part, ...] | None
    signature: Signature
    # Of head and of load, as shares of a reading.
    noise: tuple[float, float]
    maps: Maps
    notices: tuple[Message, ...]
    # These two need a unit.
    calibration: Calibration | None = None
    states: dict[Part, PartState] = field(default_factory=dict)
    because: str | None = None
    # As those of `Evidence`. The top of an interval is the wear that could have been missed.
    amounts: dict[Part, Estimate] = field(default_factory=dict)
    # What the instruments were allowed.
    accuracy: Accuracy = field(default_factory=Accuracy)
    # As that of `Evidence`.
    assumes: dict[Part, str] = field(default_factory=dict)

    @property
    def finding(self) -> str:
        if self.parts is None:
            return UNKNOWN
        return self.parts[0].value if self.parts else NONE

    @property
    def severity(self) -> Severity | None:
        if self.calibration is None or self.parts is None:
            return None
        if not self.parts:
            return Severity.NONE
        return self.states[self.parts[0]].severity if self.parts[0] in self.states else None

    @property
    def hidden(self) -> list[Part]:
        """The parts that are not named, and yet may be in an emergency."""
        unnamed = [part for part in self.amounts if part not in (self.parts or ())]
        return [part for part in unnamed if self._of_emergency(part).high >= 1]

    def rank(self, part: Part) -> tuple[int, float]:
        """The worse, the higher. Without a unit only the seal's size has a published limit."""
        state = self.states.get(part)
        if state is None:
            return -1, -list(Part).index(part)
        return list(Severity).index(state.severity), self._of_emergency(part).size

    def _of_emergency(self, part: Part) -> Estimate:
        state = self.states.get(part)
        limit = state.limits.emergency if state else USUAL_EMERGENCY[part]
        own = state.estimate if state else self.amounts[part]
        return Estimate(own.size / limit, own.low / limit, own.high / limit)


def diagnose(
    baseline: Sweep, now: Sweep, unit: Unit | None = None, *, same_pump: bool = False
) -> Diagnosis:
    """A sweep that states no frequency is taken to be at the motor's rated one, or at 50 Hz.

    The baseline's own curves name the part, and the unit rates it. `same_pump` vouches for a
    pair whose serial numbers, stage counts or dates disagree.
    """
    for sweep in (baseline, now):
        if sweep.lacks_head:
            raise PumpbenchError("diagnosis-needs-well", in_file=sweep.name)
    questions = conditions.questions((baseline, now))
    if baseline.power and now.power:
        baseline = conditions.with_stages(baseline, now.stages)
    signal = common_signal(baseline, now)
    sweeps, notices = with_supply((baseline, now), unit.frequency if unit else USUAL_FREQUENCY)
    notices += [*questions.values(), *conditions.liquid_notices(sweeps)]
    model = None
    try:
        model = Modelled.of(sweeps, signal, unit) if unit else None
    except PumpbenchError as error:
        notices += [message("diagnosis-unit-unused"), error.message]
    found = _best_answer(sweeps, signal, model)
    # The demo gives each kind of pump a serial number of its own.
    is_demo = baseline.simulated and now.simulated
    if not same_pump and (asked := [q for q in questions if not (is_demo and q == "other-pump")]):
        found = replace(found, parts=None, because=asked[0], states={}, amounts={}, assumes={})
    if unit and model:
        sizes = {
            p: own.estimate.size for p, own in found.states.items() if p in (found.parts or ())
        }
        found = replace(found, maps=model.maps(sizes))
        notices += model.notices + _unit_notices(found, unit)
    return replace(found, notices=(*notices, *found.notices, *_wear_notices(found)))


def _best_answer(sweeps: _Sweeps, signal: Signal, model: Modelled | None) -> Diagnosis:
    """The model's reduction is tried only where a typical motor's gives no answer."""
    try:
        pairing = by_similarity(sweeps, signal)
    except PumpbenchError:
        if model is None:
            raise
        return _judged(sweeps, signal, model.pairing, model)
    found = _judged(sweeps, signal, pairing, model)
    apart = abs(pairing.later_ratio - 1) > _OTHER_SPEED
    if signal is Signal.POWER or not (apart or abs(pairing.circumstances.flux - 1) > _OTHER_SPEED):
        return found
    if model and found.parts is None:
        return _judged(sweeps, signal, model.pairing, model)
    return (
        found
        if model
        else replace(found, notices=(*found.notices, message("diagnosis-typical-motor")))
    )


def _judged(sweeps: _Sweeps, signal: Signal, pairing: Pairing, model: Modelled | None) -> Diagnosis:
    comparison = compare(pairing, pairing.values)
    evidence = weigh(comparison, _best_efficiency(sweeps[0]), liquid_described=bool(model))
    if evidence.parts and _is_far(pairing):
        evidence = Evidence(evidence.curves, None, FAR_SPEED, resembles=evidence.parts)
    notices = _data_notices(sweeps, pairing, comparison)
    notices += [message("diagnosis-resembles", part=f"part-{part}") for part in evidence.resembles]
    found = Diagnosis(
        *sweeps,
        signal,
        evidence.parts,
        signature_of(comparison),
        _noise(comparison),
        _maps(pairing, comparison, evidence),
        tuple(notices),
        model.calibration if model else None,
        because=evidence.because,
        amounts=evidence.amounts,
        accuracy=pairing.circumstances.accuracy,
        assumes=evidence.assumes,
    )
    if evidence.parts is None:
        return found
    if model:
        found = replace(
            found, states=rate(evidence, model.calibration.unit, model.scale, sweeps[0])
        )
    if not evidence.parts:
        return replace(found, parts=None, because=COULD_HIDE, assumes={}) if found.hidden else found
    return replace(found, parts=tuple(sorted(evidence.parts, key=found.rank, reverse=True)))


def _maps(pairing: Pairing, comparison: Comparison, evidence: Evidence) -> Maps:
    maps = plain_maps(pairing, comparison)
    if not evidence.parts:
        return maps
    new, worn = (np.array(evidence.curves.changed(maps.flow, own)) for own in ({}, evidence.fitted))
    return replace(maps, fitted=maps.new + worn - new)


def _best_efficiency(sweep: Sweep) -> float | None:
    if sweep.power is None:
        return None
    density = water.DEFAULT_DENSITY if (own := conditions.densities(sweep)) is None else own
    return float(np.max(density * GRAVITY * np.multiply(sweep.flow, sweep.head) / sweep.power))


def _is_far(pairing: Pairing) -> bool:
    return round(1 - min(pairing.later_ratio, 1 / pairing.later_ratio), 2) > _FAR_SPEED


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
    if _is_far(pairing):
        notices.append(message("diagnosis-far-speed", share=pairing.later_ratio))
    if (noise := max(_noise(comparison))) > _NOISY:
        notices.append(message("diagnosis-noisy", share=noise))
    if sweeps[0].catalogue:
        notices.append(message("diagnosis-catalogue"))
    return notices


def _unit_notices(found: Diagnosis, unit: Unit) -> list[Message]:
    notices = [] if unit.gland or not found.states else [message("diagnosis-no-gland")]
    if (stages := found.baseline.stages) and stages != unit.stages:
        notices.append(message("diagnosis-unit-stages", described=unit.stages, count=stages))
    return notices


def _wear_notices(found: Diagnosis) -> list[Message]:
    notices = [message("diagnosis-hidden", part=f"part-{part}") for part in found.hidden]
    for part, state in found.states.items():
        high, limits, name = state.estimate.high, state.limits, f"part-{part}"
        if state.severity is Severity.NONE and high > limits.allowable:
            notices.append(message("diagnosis-not-ruled-out", part=name, share=high))
        elif state.severity is not Severity.NONE:
            worst = severity_of(high, limits)
            if worst is not state.severity:
                notices.append(message("diagnosis-marginal", part=name, zone=f"severity-{worst}"))
    return notices
