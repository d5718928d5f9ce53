"""Levels, lags and the valve's curve, on signals whose answers are known by construction."""

import math
import random

import numpy as np
import pytest
from pytest import approx

from processing.signals import LAGS, level
from processing.valve import Stroke, fit_stroke

TIMES = np.arange(0, 10, 0.2)


@pytest.mark.parametrize("period", [0.45, 0.73, 1.3, 2.9])
def test_a_pulsation_of_eight_per_cent_moves_a_mean_by_under_a_tenth(period):
    for phase in range(6):
        found = level((100 + 8 * np.sin(2 * np.pi * TIMES / period + phase)).tolist())
        assert found.mean == approx(100, abs=0.1)
        assert found.error < 0.1


def test_the_error_of_a_noisy_mean_is_sigma_over_root_n():
    source = random.Random(1)
    levels = [level([source.gauss(50, 1) for _ in TIMES]) for _ in range(300)]
    assert np.std([found.mean for found in levels]) == approx(1 / math.sqrt(50), rel=0.2)
    assert np.mean([found.error for found in levels]) == approx(1 / math.sqrt(50), rel=0.2)
    assert np.mean([found.is_steady(0.01, 2) for found in levels]) > 0.85


@pytest.mark.parametrize("count", [4, 8, 50])
def test_a_ramp_is_not_steady_however_few_its_samples(count):
    assert not level(np.linspace(100, 102, count).tolist()).is_steady(0.3, 6)


def test_a_spike_does_not_reach_the_mean():
    assert level([2.0] * 20 + [19.0] + [2.0] * 20, least_spike=0.02).mean == 2.0


@pytest.mark.parametrize(("lag", "travel"), [(0, 30), (5, 30), (9, 60)])
def test_a_stroke_gives_the_lag_the_curve_and_the_true_travel_time(lag, travel):
    """The flow is twice the square of the position; the file says that the valve takes 30 s."""
    times = np.arange(0, 70, 0.2)
    commands = np.maximum(1 - times / 30, 0.5)
    flows, shown = 2 * np.maximum(1 - times / travel, 0.5) ** 2, [2.0]
    for flow in flows[1:]:
        shown.append(flow + (shown[-1] - flow) * math.exp(-0.2 / lag) if lag else flow)
    found = fit_stroke(Stroke(times, commands, np.array(shown), np.ones(len(times))), 30)
    assert LAGS[found.implausible.argmin()] == approx(lag, rel=0.1, abs=0.3)
    assert found.travel == travel
    assert found.curve.command(2 * 0.7**2) == approx(0.7, abs=0.015)
