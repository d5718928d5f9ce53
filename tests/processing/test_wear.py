"""Seal wear against the paper's test and an independent solution of its equations."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.optimize import brentq

from processing.messages import PumpbenchError
from processing.wear import (
    PAPER_TEST,
    Duty,
    Fit,
    Forecast,
    HeadCurve,
    Measurements,
    Sand,
    Seal,
    fit_k,
    fit_notices,
    forecast_notices,
    grow,
)
from tests.support.seal_wear import integrate, leakage

K, HOUR, DAY = 3.8e-13, 3600, 86400
PAPER = PAPER_TEST.duty
FLOWS = np.linspace(0, 900, 7) / DAY


def parabola(flow):
    return 15 - 4.48 * (flow * DAY / 500) ** 2


CURVED = replace(PAPER, flow=500 / DAY, curve=HeadCurve(tuple(FLOWS), tuple(parabola(FLOWS))))


def worn_head(gap):
    def excess(head):
        return parabola(500 / DAY + leakage(gap, head) - leakage(0.175e-3, 10.52)) - head

    return brentq(excess, 0.01, 15)


def forecast(duty=PAPER):
    return Forecast(grow(duty), Fit(K))


def measured(hours, gaps_mm, error=None):
    return Measurements(tuple(h * HOUR for h in hours), tuple(g / 1000 for g in gaps_mm), error)


def test_leakage_in_the_papers_seal():
    found = PAPER.leakage_at_head([0.175e-3, 1e-3], 10.52) * DAY
    assert found == pytest.approx([24.7, 169.5], abs=0.05)


def test_a_thick_liquid_creeps_through_the_gap_as_between_plates():
    # Poiseuille: c = g·H·s²/(12·ν·L).
    creeping = 9.80665 * 10.52 * 0.175e-3**2 / (12 * 1e-3 * 0.006)
    found = replace(PAPER, viscosity=1e-3).velocity_at_head(0.175e-3, 10.52)
    assert found == pytest.approx(creeping, rel=1e-4)


@settings(max_examples=25)
@given(
    st.floats(1000, 8000),
    st.floats(1, 30),
    st.floats(0.05e-3, 0.6e-3),
    st.floats(0.02e-3, 1.5e-3),
    st.floats(0.05, 30),
    st.floats(0.3e-6, 1e-4),
)
def test_gaps_and_the_event_agree_with_an_ode_solver(rpm, head, gap, particle, sand, viscosity):
    duty = Duty(Seal(0.0268, 0.006, gap), Sand(sand, particle), rpm * np.pi / 30, head, viscosity)
    hours = [0.1, 2, 50]
    conditions = {"sand": sand, "particle": particle, "viscosity": viscosity}
    gaps, event = integrate(K, hours, rpm=rpm, head=head, gap=gap, **conditions)
    ours = forecast(duty)
    assert ours.at(np.array(hours) * HOUR).gaps * 1000 == pytest.approx(gaps, rel=1e-3)
    assert ours.jamming_ends == (event and pytest.approx(event * HOUR, rel=1e-3))


def test_the_rate_falls_tenfold_at_four_thirds_of_the_particle():
    before, after = grow(PAPER).rate_at(K, [0.79999e-3, 0.80001e-3])
    assert before / after == pytest.approx(10, rel=1e-3)


def test_a_particle_of_exactly_three_quarters_of_the_gap_does_not_jam():
    duty = replace(PAPER, seal=Seal(0.0268, 0.006, 0.3e-3), sand=Sand(10, 0.225e-3))
    assert forecast(duty).jamming_ends is None


def test_head_and_leakage_are_solved_together():
    worn, head = CURVED.worn(1e-3, 500 / DAY), worn_head(1e-3)
    assert (float(worn.head), float(worn.leakage)) == pytest.approx((head, leakage(1e-3, head)))


def test_the_falling_head_slows_the_wear():
    gaps, event = integrate(K, [2, 8], head=worn_head, tolerance=1e-7)
    slowed = forecast(replace(CURVED, feedback=True))
    assert slowed.at([2 * HOUR, 8 * HOUR]).gaps * 1000 == pytest.approx(gaps, rel=1e-4)
    assert slowed.jamming_ends == pytest.approx(event * HOUR, rel=1e-4)
    assert slowed.jamming_ends > 1.05 * forecast(CURVED).jamming_ends


def test_times_to_limits_lead_back_to_them():
    ours = forecast(CURVED)
    lives = [ours.to_gap(0.9e-3), ours.to_head_loss(0.1)]
    gaps, _event = integrate(K, [life.time / HOUR for life in lives])
    assert (gaps[0], worn_head(gaps[1] / 1000)) == pytest.approx((0.9, 0.9 * 10.52), rel=1e-4)
    assert ours.to_gap(0.1e-3).time == 0


def test_clean_water_never_reaches_a_limit():
    clean = forecast(replace(CURVED, sand=Sand(0, 0.6e-3)))
    assert clean.at([1e9]).gaps[0] == PAPER.seal.gap
    assert (clean.to_gap(1e-3).time, clean.to_head_loss(0.1).time) == (None, None)


@pytest.mark.parametrize("k", [2e-15, 3e-13, 5e-12])
def test_the_fit_recovers_a_known_k(k):
    hours = [0.5, 2, 8, 20]
    assert fit_k(grow(PAPER), measured(hours, integrate(k, hours)[0])).k / k == pytest.approx(
        1, rel=1e-4
    )


@pytest.mark.parametrize("error", [None, 1e-5])
def test_the_interval_holds_the_true_k_95_times_in_100(error):
    hours, growth, random = [0.5, 1, 2, 5, 8], grow(PAPER), np.random.default_rng(6)
    true = np.array(integrate(K, hours)[0])
    fits = [fit_k(growth, measured(hours, random.normal(true, 0.01), error)) for _ in range(300)]
    assert 0.91 < np.mean([fit.interval[0] < K < fit.interval[1] for fit in fits]) < 0.985


def test_one_gap_shows_no_uncertainty_unless_its_error_is_stated():
    growth = grow(PAPER)
    assert fit_k(growth, measured([0, 2], [0.175, 0.7])).interval is None
    # The gap grows by about 0.29 mm/h there, so ∂s/∂ln K is 0.58 mm.
    stated = fit_k(growth, measured([2], [0.7], error=0.02e-3))
    assert stated.uncertainty / stated.k == pytest.approx(0.02 / 0.58, rel=0.02)


@pytest.mark.parametrize(
    ("hours", "gaps", "code"),
    [
        ([2, 8], [1.0, 0.7], "wear-shrinks"),
        ([8, 2], [0.7, 1.0], "wear-shrinks"),
        ([2], [0.1], "wear-shrinks"),
        ([2, 8], [0.175, 0.175], "wear-none-measured"),
        ([0, 2], [0.3, 0.7], "wear-start-differs"),
        ([2, 8], [0.7], "wear-lengths"),
        ([], [], "wear-lengths"),
    ],
)
def test_impossible_measurements_are_refused(hours, gaps, code):
    with pytest.raises(PumpbenchError, match=code):
        fit_k(grow(PAPER), measured(hours, gaps))


def test_gaps_that_the_model_cannot_follow_are_flagged():
    growth, gaps = grow(PAPER), measured([1, 2, 8], [0.2, 0.21, 2.0])
    [notice] = fit_notices(Forecast(growth, fit_k(growth, gaps)), gaps)
    assert notice.code == "wear-poor-fit"


@pytest.mark.parametrize(
    ("duty", "hours", "said"),
    [
        (CURVED, 8, set()),
        (replace(PAPER, seal=Seal(0.0268, 0.006, 0.1e-3)), 8, {"wear-laminar"}),
        (PAPER, 30, {"wear-past-measured"}),
        (PAPER, 100, {"wear-gap-not-thin"}),
        (PAPER, 1e6, {"wear-runs-away"}),
        (replace(PAPER, sand=Sand(0.5, 0.6e-3)), 8, {"wear-unlike-test"}),
        (replace(CURVED, head=9.0), 8, {"wear-off-curve"}),
        (replace(CURVED, flow=895 / DAY), 8, {"wear-off-curve", "wear-past-curve"}),
    ],
)
def test_leaving_the_model_is_said(duty, hours, said):
    assert {n.code for n in forecast_notices(forecast(duty), PAPER_TEST, hours * HOUR)} == said


def test_a_test_that_only_jammed_says_nothing_of_free_particles():
    short_test = replace(PAPER_TEST, widest_gap=0.78e-3)
    [notice] = forecast_notices(forecast(), short_test, 3 * HOUR)
    assert notice.code == "wear-other-regime"
