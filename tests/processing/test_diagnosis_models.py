"""The motor, the stage and the two together, against hand calculations and public data."""

import math
from dataclasses import replace

import numpy as np
import pytest

from processing.diagnosis import Duty, Part, Wear, friction, losses
from processing.diagnosis.channels import friction_head
from processing.diagnosis.geometry import Annulus, Cascade, Edge, Liquid
from processing.diagnosis.nameplate import Nameplate, motor_from_nameplate
from processing.diagnosis.sizes import Scale
from processing.messages import PumpbenchError
from tests.support import published_pumps as published
from tests.support import seal_wear
from tests.support.worn_pumps import example_unit

RPM = math.pi / 30
PED32 = Nameplate(32e3, 1000.0, 50.0, 2850 * RPM, 0.835, 0.84)


def test_a_motor_at_its_rated_power_gives_back_its_nameplate():
    state = motor_from_nameplate(PED32).at_power(32e3, 50.0)
    assert state.speed / RPM == pytest.approx(2850)
    assert (state.efficiency, state.power_factor) == pytest.approx((0.835, 0.84))
    assert state.current == pytest.approx(32e3 / (3**0.5 * 1000 * 0.835 * 0.84))


def test_half_load_agrees_with_a_hand_calculation():
    state = motor_from_nameplate(PED32).at_power(16e3, 50.0)
    found = (state.current, state.efficiency, state.power_factor, state.speed / RPM)
    assert found == pytest.approx((15.6, 0.790, 0.750, 2929), rel=3e-3)


def test_breakdown_torque_is_the_overload_times_the_rated_torque():
    motor = motor_from_nameplate(replace(PED32, overload=2.4))
    peak = motor.at_slip(np.linspace(0.01, 0.9, 4000), 50.0).torque.max()
    assert [peak, motor.breakdown_torque(50.0)] == pytest.approx([2.4 * 32e3 / PED32.speed] * 2)


def test_the_papers_voltage_law_weakens_the_field_above_the_rated_frequency():
    motor = motor_from_nameplate(PED32)
    weak = replace(motor, voltage_exponent=0.5)
    inner = [m.at_slip(0.04, 60.0).torque + m.circuit.friction_torque for m in (motor, weak)]
    assert inner[1] / inner[0] == pytest.approx(50 / 60)


def test_the_frequency_for_a_measured_speed_gives_that_speed():
    motor = motor_from_nameplate(PED32)
    assert motor.at_torque(90.0, motor.frequency_for(90.0, 350.0)).speed == pytest.approx(350.0)


def test_tuning_reproduces_the_load_curve_that_it_was_given(reference_data):
    motor = published.motors(reference_data)["tuned"]
    current, efficiency, factor = published.motor_errors(motor, reference_data, 50)
    assert current < 0.05
    assert efficiency < 0.03
    assert factor < 0.04


def test_at_60_hz_the_motor_follows_a_curve_not_tuned_to(reference_data):
    motor = published.motors(reference_data)["tuned"]
    current, _efficiency, factor = published.motor_errors(motor, reference_data, 60)
    assert current < 0.05
    assert factor < 0.04
    # Below 60 % of load the maker's efficiencies contradict its own currents; see the next test.
    assert published.motor_errors(motor, reference_data, 60, lowest_load=0.6)[1] < 0.03


def test_the_makers_60_hz_table_does_not_close_at_light_load(reference_data):
    power = {
        round(100 * p.load): p.current * p.efficiency * p.power_factor / p.load
        for p in published.load_curve(reference_data, 60)
    }
    assert power[30] / power[100] == pytest.approx(0.834, abs=0.002)
    assert all(abs(power[load] / power[100] - 1) < 0.025 for load in power if load >= 60)


def test_creeping_flow_in_a_square_duct_loses_what_theory_says():
    side, radius, length, flow, viscosity = 0.01, 1.0, 0.5, 1e-6, 1e-4
    blades = 500
    edge = Edge(radius, side, math.pi / 2)
    duct = Cascade(edge, edge, blades, math.tau * radius / blades - side, length)
    velocity = flow / side**2
    exact = 56.9 * viscosity * length * velocity / (2 * 9.80665 * side**2)
    found = friction_head(duct, blades * flow, 0.0, 0.0, viscosity, 0.0)
    # The growth of the boundary layer adds 13.76·√(L/D/Re) velocity heads, with Re = 1.
    entry = 13.76 * math.sqrt(50) * velocity**2 / (2 * 9.80665)
    assert found == pytest.approx(exact + entry, rel=1e-3)


def test_a_thicker_liquid_never_gives_more_head_or_takes_less_power():
    unit, flow = example_unit(), np.array([0.006, 0.009, 0.012])
    runs = [unit.run(Duty(flow, speed=300.0, viscosity=nu)) for nu in np.geomspace(1e-6, 5e-4, 25)]
    assert np.diff([run.head for run in runs], axis=0).max() < 0
    assert np.diff([run.power for run in runs], axis=0).min() > 0


def test_at_20_centistokes_head_and_power_move_as_those_of_five_real_pumps():
    """The power is a calibration: the viscous drag was chosen on two of those pumps."""
    unit = replace(example_unit(), gland=None, bearings=None)
    curve = unit.curve(speed=314.0)
    best = curve.flow[[curve.efficiency.argmax()]]
    thin, thick = (unit.run(Duty(best, speed=314.0, viscosity=nu)) for nu in (1e-6, 2e-5))
    assert -0.22 < thick.head[0] / thin.head[0] - 1 < -0.05
    assert 0.07 < thick.power[0] / thin.power[0] - 1 < 0.18


@pytest.mark.parametrize("sheet", published.VISCOUS_SHEETS)
def test_viscosity_moves_the_p100_the_right_way_within_a_factor_of_three(reference_data, sheet):
    for _viscosity, real, model in published.viscous_changes(reference_data, sheet):
        assert (model / real).min() > 0.4
        assert (model / real).max() < 1.7


@pytest.mark.parametrize("viscosity", [1e-6, 1e-4])
def test_the_seal_leaks_by_the_law_of_the_wear_method(viscosity):
    ring, flow = Annulus(0.0268, 0.006, 0.175e-3), 1e-5
    for _ in range(14):
        flow = losses.leakage(ring, ring.gap, 10.52, 471.0, viscosity, flow)
    area = math.pi * ((0.0268 + ring.gap) ** 2 - 0.0268**2)
    assert flow == pytest.approx(area * seal_wear.axial(ring.gap, 10.52, viscosity=viscosity))


def test_twelve_cells_are_enough():
    impeller = example_unit().stage.impeller
    coarse, fine = (friction_head(impeller, 0.01, 300.0, 0.0, 1e-6, 3e-4, n) for n in (12, 600))
    assert coarse == pytest.approx(fine, rel=3e-3)


@pytest.mark.parametrize("viscosity", [1e-6, 5e-5])
@pytest.mark.parametrize("wear", [Wear(), Wear(4e-4, 0.5, 0.3)])
def test_the_losses_add_up_to_the_input_and_the_motor_supplies_it(wear, viscosity):
    unit = replace(example_unit(), liquid=Liquid(900.0, viscosity))
    run = unit.run(Duty(unit.curve(55.0).flow[:60], 55.0), wear)
    assert sum(vars(run.powers).values()) == pytest.approx(run.power, rel=1e-9)
    assert all(values.min() >= 0 for values in vars(run.powers).values())
    assert run.motor.speed == pytest.approx(run.speed, rel=1e-5)
    heads = run.stage_heads
    # The momentum equation and Euler's are worked separately.
    assert heads.actual + heads.channel_loss + heads.shock_loss == pytest.approx(heads.theoretical)


@pytest.mark.parametrize("source", published.P100_SHEETS)
def test_calibrated_at_any_speed_the_p100_is_predicted_within_7_percent(reference_data, source):
    """Not blind: the form of the mixing loss was chosen with these tests in view."""
    unit = published.p100_unit(reference_data, calibrated_on=source)
    for sheet in published.P100_SHEETS:
        assert np.abs(published.p100_errors(unit, reference_data, sheet)).max() < 0.07


def test_uncalibrated_heads_are_too_high_by_no_more_than_the_docs_say(reference_data):
    """It pins a known error of the model. It does not show that the model is right."""
    unit = published.p100_unit(reference_data)
    errors = [published.p100_errors(unit, reference_data, s) for s in published.P100_SHEETS]
    assert 0 < published.gc6100_head_error(reference_data) < 0.12
    assert all(0 < head < 0.16 and abs(power) < 0.1 for head, power in errors)


def test_a_published_seal_outside_its_impeller_is_refused(reference_data):
    with pytest.raises(PumpbenchError, match="diagnosis-beyond-rim"):
        published.published_unit(reference_data, "GC6100", "Old", 1)


def changes(part):
    """Of head and current at the emergency limit, from the closed valve to 80 % of the end flow."""
    unit = example_unit()
    duty = Duty(unit.curve().flow[:65:8])
    wear = Scale.of(unit).wear({part: unit.limits[part].emergency})
    new, worn = unit.run(duty), unit.run(duty, wear)
    return worn.head / new.head - 1, worn.motor.current / new.motor.current - 1


def test_a_wider_seal_gap_lowers_head_everywhere_and_raises_current_at_low_flow():
    head, current = changes(Part.FRONT_SEAL)
    assert head.max() < 0
    assert current[:6].min() > 0.02
    assert current[-1] < current[0] / 3


def test_a_slack_gland_lowers_current_everywhere_and_hardly_moves_head():
    head, current = changes(Part.GLAND)
    assert current.max() < -0.02
    assert 0 < head[:6].min() < head[:6].max() < 0.01


def test_thinner_blades_raise_head_at_middle_and_high_flow():
    head, current = changes(Part.BLADES)
    assert np.abs(head[:3]).max() < 0.01
    assert head[5:].min() > 0.03
    assert current.max() < 0.025


def test_the_seals_limit_is_the_efficiency_lost_at_the_best_point():
    unit = example_unit()
    duty = Duty(np.linspace(0.004, 0.012, 400), speed=297.0)
    new, worn = unit.run(duty), unit.run(duty, Scale.of(unit).wear({Part.FRONT_SEAL: 0.1}))
    assert worn.efficiency.max() / new.efficiency.max() == pytest.approx(0.9, abs=2e-3)


def test_channel_friction_has_no_step_to_put_teeth_on_the_maps():
    reynolds = np.geomspace(10, 1e6, 20_000)
    for bend, spin in ((0.1, 0.0), (0.0, 1e3), (0.0, 200.0)):
        factor = friction.channel(reynolds, 0.01, (1.0, 2.0), bend, spin, 8.0)
        # Nothing falls faster than 64/Re does, and each step in Re is 0.06 %.
        assert np.abs(np.diff(np.log(factor))).max() < 0.001
