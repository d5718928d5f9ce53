import math
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

from processing import water
from processing.acceptance import Conditions, Errors, Reading, characterise, reduce_reading
from processing.acceptance.idle import IdleCurve
from processing.messages import PumpbenchError
from processing.stage import Quantity
from tests.support.pumps import DAY, EXACT, FLOWS, RPM, STAGES, reading_at, readings

# 86.4 m³/day, 1 MPa, 3000 rpm, 10 N·m on the pump's shaft.
READING = Reading(1e-3, 0.2e6, 1.2e6, 100 * math.pi, 11.0, idle_torque=1.0, density=1020.0)


def test_a_point_worked_by_hand():
    point = reduce_reading(READING, Conditions(stages=20), 2910 * RPM)
    assert point.flow * DAY == approx(83.808)  # 86.4 · 0.97
    assert point.head == approx(4.70320, rel=1e-5)  # 99.9722 m · 0.97² / 20
    assert point.power == approx(140.551, rel=1e-5)  # 3141.59 W · 0.97³ / 1.02 / 20
    assert point.efficiency == approx(1 / math.pi)  # 1000 W of 3141.59


@pytest.mark.parametrize(
    ("measured", "stated", "temperature", "density"),
    [
        (1020.0, 1040.0, 30.0, 1020),
        (None, 1040.0, 30.0, 1040),
        (None, None, 30.0, 995.649),
        (None, None, None, 998.2),
    ],
)
def test_density_is_taken_from_the_first_source_there_is(measured, stated, temperature, density):
    reading = replace(READING, density=measured, temperature=temperature)
    point = reduce_reading(reading, Conditions(1, density=stated), READING.speed)
    assert point.head == approx(1e6 / density / 9.80665, rel=1e-5)


def test_an_assumed_density_is_said():
    taken = readings(density=None, temperature=None)
    assert [n.code for n in characterise(taken, Conditions(1), EXACT.speed).notices] == [
        "density-assumed"
    ]
    assert not characterise(taken, Conditions(1, density=1000), EXACT.speed).notices


def test_gauge_height_and_velocity_head_are_added():
    plain = reduce_reading(READING, Conditions(1), READING.speed)
    full = reduce_reading(
        READING, Conditions(1, gauge_height=0.4, bores=(0.05, 0.025)), READING.speed
    )
    # 2.0372 and 0.5093 m/s.
    assert full.head - plain.head == approx(0.4 + 0.19837, rel=1e-4)


@pytest.mark.parametrize(
    ("celsius", "density", "millipascal_seconds"),
    [(10, 999.702, 1.3059), (20, 998.207, 1.0016), (30, 995.649, 0.7972), (40, 992.216, 0.6527)],
)
def test_water_against_iapws(celsius, density, millipascal_seconds):
    assert water.density(celsius) == approx(density, abs=0.01)
    assert water.viscosity(celsius) * density * 1e3 == approx(millipascal_seconds, rel=2e-3)


@given(st.floats(0.5, 1.5), st.floats(800, 1300), st.floats(1, 190))
def test_the_reduced_point_does_not_depend_on_speed_or_density(speed, density, flow):
    point = reduce_reading(
        reading_at(EXACT, flow / DAY, speed=speed, density=density), Conditions(STAGES), EXACT.speed
    )
    assert (point.flow * DAY, point.head, point.power) == approx((flow, 8 - 2e-4 * flow**2, 120))


def test_uncertainty_combines_instrument_limits_and_scatter():
    limits = Errors(flow=3e-5, inlet_pressure=6e3, outlet_pressure=8e3, speed=math.pi, torque=0.2)
    reading = replace(READING, instrument_errors=limits, scatter=Errors(flow=4e-5))
    point = reduce_reading(reading, Conditions(20), 2910 * RPM)
    # Flow 5 %, pressure rise 1 %, speed 1 %, torque 2 %.
    assert point.uncertainty.flow / point.flow == approx(math.sqrt(26) / 100)
    assert point.uncertainty.head / point.head == approx(math.sqrt(5) / 100)
    assert point.uncertainty.power / point.power == approx(math.sqrt(8) / 100)
    assert point.uncertainty.efficiency / point.efficiency == approx(math.sqrt(31) / 100)


def test_unknown_instruments_give_no_uncertainty_rather_than_zero():
    assert reduce_reading(READING, Conditions(1), READING.speed).uncertainty is None


@pytest.mark.parametrize(
    "change", [{"speed": 0.0}, {"torque": 1.0}, {"flow": math.nan}, {"vibration": (math.nan,)}]
)
def test_an_impossible_reading_is_refused(change):
    with pytest.raises(PumpbenchError):
        replace(READING, **change)


def test_the_best_point_of_a_parabola():
    # Q·(8 − 2e-4·Q²) peaks at Q = 200/√3, where the head is two thirds of 8 m.
    best = characterise(readings(), Conditions(STAGES), EXACT.speed).best_efficiency
    assert (best.flow * DAY, best.head) == approx((115.47, 16 / 3), rel=1e-3)
    assert best.efficiency == approx(9806.65 * 115.47 / DAY * 16 / 3 / 120, rel=1e-5)


@pytest.mark.parametrize(
    ("flows", "degree"), [(FLOWS, 6), (FLOWS[::2], 4), ((0, 100, 100, 200), 2)]
)
def test_the_degree_is_lowered_for_few_flows(flows, degree):
    curves = characterise(readings(flows), Conditions(STAGES), EXACT.speed).curves
    assert curves[Quantity.HEAD].degree == degree


def test_one_flow_gives_no_curves():
    performance = characterise(readings((90, 90)), Conditions(STAGES), EXACT.speed)
    assert (performance.curves, performance.best_efficiency) == ({}, None)


@pytest.mark.parametrize("spoilt", [{"head": 0.94}, {"power": 1.06}])
def test_a_stray_point_is_flagged_and_kept(spoilt):
    taken = readings(range(0, 201, 10))
    taken[9] = reading_at(EXACT, 90 / DAY, **spoilt)
    performance = characterise(taken, Conditions(STAGES), EXACT.speed)
    assert performance.stray == (9,)
    assert len(performance.points) == 21
    [quantity] = spoilt
    at_stray = performance.curves[quantity](90 / DAY) / EXACT.curve(quantity, 90 / DAY)
    assert abs(at_stray[0] - 1) > 0.005


def test_idle_torque_is_never_extrapolated_far():
    curve = IdleCurve((100.0, 200.0, 300.0, 400.0), (1.1, 1.4, 1.9, 2.6))  # 1 + ω²/10⁵
    assert curve.torque(250.0) == approx(1.625)
    with pytest.raises(PumpbenchError, match="idle-range"):
        curve.torque(430.0)
