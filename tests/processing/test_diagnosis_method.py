"""From two sweeps to a finding."""

from dataclasses import replace
from datetime import date, timedelta

import numpy as np
import pytest

from processing.diagnosis import Part, Severity, Sweep, diagnose, follow
from processing.diagnosis.calibration import BOUNDS
from processing.diagnosis.sweep import Accuracy
from processing.messages import PumpbenchError
from tests.support.worn_pumps import TruePump, example_unit

SEAL, GLAND, BLADES = Part


def codes(found):
    return [said.code for said in found.notices]


def checked(sweep):
    """On water, with instruments that hold 0.2 %."""
    return replace(
        sweep, viscosity=(1e-6,) * len(sweep.flow), accuracy=Accuracy(0.002, 0.002, 0.002)
    )


def drawn(seed, head=0, current=0, span=(0, 1), points=14, noise=0.005):
    """Curves that owe nothing to the model. `head` and `current` give changes, from x in 0…1."""
    random = np.random.default_rng(seed)
    x = np.clip(np.linspace(*span, points) + random.uniform(-0.02, 0.02, points), 0, None)
    gains = [1 + (change(x) if callable(change) else change) for change in (head, current)]
    columns = (
        x * 0.015,
        330 * (1 - 0.25 * x - 0.6 * x**3) * gains[0],
        (27 + 12 * x - 6 * x**2) * gains[1],
    )
    return Sweep("drawn", *(tuple(c * random.normal(1, noise, points)) for c in columns))


@pytest.mark.parametrize(
    ("head", "current", "answer"),
    [
        (0, 0, "none"),
        (-0.05, lambda x: 0.05 * (1 - x), "front-seal"),
        (lambda x: -0.02 - 0.1 * x**2, lambda x: 0.03 * (1 - 1.3 * x), "front-seal"),
        (lambda x: 0.01 + 0.02 * x**2, -0.08, "gland"),
        (lambda x: 0.07 * x, 0, "blades"),
        (0, -0.03, "could-hide-emergency"),
        (-0.08, -0.08, "stages"),
        (-0.08, 0, "instruments"),
        (lambda x: -0.2 * x**2, 0.08, "liquid"),
        (lambda x: 0.06 * np.sin(6 * x), lambda x: 0.1 * x, "unexplained"),
    ],
)
def test_the_papers_signs_name_a_part_and_other_changes_do_not(head, current, answer):
    found = [diagnose(drawn(seed), drawn(seed + 100, head, current)) for seed in range(6)]
    assert sum((own.because or own.finding) == answer for own in found) >= 5
    assert {own.severity for own in found} == {None}


@pytest.mark.parametrize("part", Part)
def test_with_a_unit_the_size_lies_in_its_interval(part):
    """The wear comes from the unit's own model, so this checks the rating only."""
    pump, size = TruePump.drawn(11), {SEAL: 0.065, GLAND: 0.9, BLADES: 0.38}[part]
    found = diagnose(checked(pump.sweep()), checked(pump.sweep({part: size})), example_unit())
    estimate = found.states[part].estimate
    assert found.parts == (part,)
    assert estimate.low <= size <= estimate.high
    assert estimate.high - estimate.low < 0.8 * size


@pytest.mark.parametrize(
    ("size", "severity"),
    [(0, "none"), (0.025, "allowable"), (0.06, "warning"), (0.13, "emergency")],
)
def test_the_seals_severity_follows_the_papers_limits(size, severity):
    pump = TruePump.nominal()
    baseline, now = pump.sweep(noise=0), pump.sweep({SEAL: size}, noise=0)
    found = diagnose(checked(baseline), checked(now), example_unit())
    assert found.severity == severity
    assert found.states[SEAL].estimate.size == pytest.approx(size, rel=0.08, abs=0.003)


def test_two_faults_are_both_named_the_worse_first():
    pump = TruePump.drawn(5)
    found = diagnose(pump.sweep(), pump.sweep({SEAL: 0.05, BLADES: 0.7}), example_unit())
    assert found.parts == (BLADES, SEAL)
    assert found.severity is Severity.EMERGENCY


def test_lost_stages_are_no_known_wear():
    pump = TruePump.drawn(2)
    now = pump.sweep(unit=replace(pump.unit, stages=27))
    found = diagnose(pump.sweep(), now, example_unit())
    assert (found.finding, found.severity, found.states) == ("unknown", None, {})


@pytest.mark.parametrize("frequency", [42.0, 60.0])
def test_another_frequency_is_not_wear(frequency):
    pump = TruePump.drawn(4)
    baseline, now = pump.sweep(), pump.sweep(frequency=frequency)
    assert not diagnose(baseline, now, example_unit()).parts
    plain = diagnose(baseline, now)
    assert plain.because == "could-hide-emergency"
    assert "diagnosis-typical-motor" in codes(plain)
    worn = pump.sweep({SEAL: 0.15}, frequency)
    assert diagnose(checked(baseline), checked(worn)).finding == "front-seal"


def test_the_units_own_motor_settles_what_a_typical_one_cannot():
    pump = TruePump.nominal()
    baseline, now = checked(pump.sweep()), checked(pump.sweep({GLAND: 0.7}, 56.0))
    assert diagnose(baseline, now).finding == "unknown"
    assert diagnose(baseline, now, example_unit()).finding == "gland"


@pytest.mark.parametrize("share", [0.92, 1.08])
def test_another_voltage_is_not_wear(share):
    pump = TruePump.nominal()
    other = replace(pump.unit, motor=pump.unit.motor.with_flux(share))
    baseline = replace(checked(pump.sweep(noise=0)), voltage=(1000.0,) * 14)
    now = checked(pump.sweep(noise=0, unit=other))
    told, silent = (
        diagnose(baseline, replace(now, voltage=own)) for own in ((1000 * share,) * 14, None)
    )
    assert not told.parts
    assert (
        np.abs(told.signature.load.values).max() < 0.5 * np.abs(silent.signature.load.values).max()
    )


def test_a_unit_that_does_not_fit_leaves_the_finding_as_it_was():
    baseline, now = drawn(1), drawn(2, -0.05, lambda x: 0.05 * (1 - x))
    for unit, code in (
        (replace(example_unit(), stages=8), "diagnosis-other-unit"),
        (replace(example_unit(), motor=None), "diagnosis-no-motor"),
    ):
        found = diagnose(baseline, now, unit)
        assert (found.finding, found.severity, code in codes(found)) == ("front-seal", None, True)


def test_the_later_points_fall_in_the_zone_of_their_wear():
    pump = TruePump.drawn(8)
    found = diagnose(pump.sweep(noise=0), pump.sweep({SEAL: 0.065}, 54, noise=0), example_unit())
    maps = found.maps
    flows, points = maps.point_flow[maps.later], maps.points[:, maps.later]
    assert points == pytest.approx(np.array([found.now.head, found.now.current]))
    allowable, emergency, _beyond = (
        np.array([np.interp(flows, maps.flow, row) for row in edge]) for edge in maps.zones[SEAL]
    )
    inside = (points - allowable) * (points - emergency) < 0
    assert inside[:, 1:10].all()


def test_calibration_stays_in_bounds_and_shows_what_is_left():
    baseline = TruePump.drawn(6).sweep()
    calibration = diagnose(baseline, baseline, example_unit()).calibration
    assert all(BOUNDS[n][0] <= value <= BOUNDS[n][1] for n, value in calibration.factors.items())
    assert 0.001 < calibration.head_rms < 0.015
    assert len(calibration.load_residuals) == len(baseline.flow)


def test_a_misread_point_is_left_out_and_named():
    now = drawn(2, 0.01, -0.08)
    heads = list(now.head)
    heads[6] *= 1.3
    found = diagnose(drawn(1), replace(now, head=tuple(heads)))
    assert found.finding == "gland"
    assert [n.values["flow"] for n in found.notices if n.code == "diagnosis-stray"] == [now.flow[6]]


def test_noisy_data_says_that_wear_is_not_ruled_out():
    pump = TruePump.drawn(1)
    found = diagnose(pump.sweep(noise=0.04), pump.sweep(noise=0.04), example_unit())
    assert (found.finding, found.because) == ("unknown", "could-hide-emergency")
    assert {"diagnosis-noisy", "diagnosis-not-ruled-out"} <= set(codes(found))


def test_points_beyond_the_baseline_are_left_out_and_counted():
    found = diagnose(drawn(1, span=(0, 0.75)), drawn(2))
    assert (found.finding, codes(found)) == ("none", ["diagnosis-outside"])


@pytest.mark.parametrize(
    ("attempt", "code"),
    [
        (lambda: drawn(1, points=4), "few-points"),
        (lambda: drawn(1, span=(0.6, 0.8)), "narrow-span"),
        (lambda: drawn(1, span=(0, 0.25)), "flat-span"),
        (lambda: drawn(1, points=400), "many-points"),
        (lambda: replace(drawn(1), current=None), "no-load"),
        (lambda: replace(drawn(1), head=(float("nan"),) * 14), "sweep-numbers"),
        (lambda: diagnose(drawn(1, span=(0, 0.55)), drawn(2, span=(0.5, 1))), "no-overlap"),
        (
            lambda: diagnose(drawn(1), replace(drawn(2), current=None, power=(1e3,) * 14)),
            "loads-differ",
        ),
        (lambda: diagnose(drawn(1), replace(drawn(2), speed=(200.0,) * 14)), "speed-alone"),
        (lambda: diagnose(*(replace(drawn(1), voltage=(v,) * 14) for v in (380, 1e3))), "voltages"),
        (lambda: follow([drawn(1)]), "one-sweep"),
    ],
)
def test_what_cannot_be_judged_is_named(attempt, code):
    with pytest.raises(PumpbenchError, match=f"diagnosis-{code}"):
        attempt()


def test_steady_wear_is_forecast_and_a_bad_sweep_keeps_its_place():
    pump, start = TruePump.nominal(), date(2026, 1, 1)
    sweeps = [
        replace(checked(pump.sweep({SEAL: 0.0002 * day}, noise=0)), taken_on=start + timedelta(day))
        for day in (0, 150, 300)
    ]
    sweeps.insert(2, replace(sweeps[1], current=None, power=(1e3,) * 14))
    trend = follow(sweeps, example_unit())
    assert trend.visits[1].problem.code == "diagnosis-loads-differ"
    [forecast] = trend.forecasts
    assert forecast.part is SEAL
    assert (forecast.emergency_on - start).days == pytest.approx(500, rel=0.08)
