"""Rates of wrong verdicts over every sound stage type in the reference data.

The stage types are real and the pumps are simulated, except in the last part, which judges real
bench readings. It needs PUMPBENCH_REFERENCE_DATA.
"""

import os
from collections import Counter
from dataclasses import replace
from pathlib import Path

import numpy as np
from scipy.interpolate import PchipInterpolator

from processing.acceptance import Conditions, Facts, evaluate
from processing.acceptance.first_method import evaluate_as_first
from processing.curves import fit
from processing.stage import Quantity
from tests.support.catalogue import every_sound_stage, planned_flows, planned_test, real_tests
from tests.support.pumps import COUNCIL, STAGES

METHODS = {"first method": evaluate_as_first, "this method": evaluate}
HEADS = (0.0, -0.03, -0.045, -0.055)
# Scatter from point to point, and the limit of an error that is the same at every point.
INSTRUMENTS = {"exact": (0.0, 0.0), "scatter 0.3 %": (0.003, 0.0), "and bias 0.5 %": (0.003, 0.005)}
REPEATS = 5


def verdicts(stage, taken):
    return {
        name: method(taken, Conditions(STAGES), stage, COUNCIL, Facts()).verdict
        for name, method in METHODS.items()
    }


def measured(taken, scatter, bias, random):
    """Flow, pressure rise and torque each get errors of their own."""
    gains = 1 + random.uniform(-bias, bias, 3)
    noisy = []
    for reading in taken:
        flow, rise, torque = gains * (1 + scatter * random.standard_normal(3))
        outlet = reading.inlet_pressure + rise * (reading.outlet_pressure - reading.inlet_pressure)
        changes = {"flow": reading.flow * flow, "torque": reading.torque * torque}
        noisy.append(replace(reading, outlet_pressure=outlet, **changes))
    return noisy


def wrong_verdicts(stages):
    print("wrong verdicts, % (of which INVALID), at a head of", *(f"{h:+.1%}" for h in HEADS))
    for name, (scatter, bias) in INSTRUMENTS.items():
        random, rows = np.random.default_rng(0), {method: [] for method in METHODS}
        for head in HEADS:
            right, counts = "PASS" if head > -0.05 else "FAIL", Counter()
            tested = stages * (REPEATS if scatter else 1)
            for stage in tested:
                taken = planned_test(stage, 1 + head, power=1 + head)
                counts.update(verdicts(stage, measured(taken, scatter, bias, random)).items())
            for method, row in rows.items():
                wrong, void = len(tested) - counts[method, right], counts[method, "INVALID"]
                row.append(f"{100 * wrong / len(tested):5.1f} ({100 * void / len(tested):.1f})")
        for method, row in rows.items():
            print(f"  {name:15} {method:13}", *row)


def bad_points(stages):
    low, saddle, alone = Counter(), Counter(), 0
    for stage in stages:
        flows = planned_flows(stage)
        first, last = stage.working_range
        for index in np.flatnonzero((flows >= first * 0.999) & (flows <= last * 1.001)):
            taken = planned_test(stage, np.where(np.arange(len(flows)) == index, 0.85, 1.0))
            low.update(verdicts(stage, taken).items())
            result = evaluate(taken, Conditions(STAGES), stage, COUNCIL)
            alone += result.performance.stray == (index,)
        heads = 0.965 * saddle_below(stage, flows)
        saddle.update(verdicts(stage, planned_test(stage, heads, power=0.965)).items())
    for title, counts in (("one point 15 % low", low), ("3.5 % low, a saddle outside", saddle)):
        for method in METHODS:
            print(f"{title}, {method}:", {str(v): n for (m, v), n in counts.items() if m == method})
    print(f"the low point is named alone: {alone}")


def saddle_below(stage, flows):
    below = max(flow for flow in flows if flow < 0.95 * stage.working_range[0])
    return np.where(flows == below, 0.9, 1.0)


def fit_errors(stages):
    """Against one polynomial of degree 6, in which residuals outside the range weigh a tenth."""

    def own(stage, flows, heads, at):
        result = evaluate(planned_test(stage, heads), Conditions(STAGES), stage, COUNCIL)
        return result.performance.in_range.ratio(Quantity.HEAD, at)

    def weighted(stage, flows, heads, at):
        weights = np.array([1.0 if COUNCIL.counts_as_inside(stage, q) else 0.1 for q in flows])
        pump, catalogue = (
            fit(flows, share * stage.head(flows), 6, weights=weights)(at) for share in (heads, 1)
        )
        return pump / catalogue

    for name, ratio in (("weighted degree 6", weighted), ("this method", own)):
        random, shapes, pulls, noises = np.random.default_rng(0), [], [], []
        for stage in stages:
            flows, at = planned_flows(stage), np.linspace(*stage.working_range, 200)
            other = leaking(stage, flows)
            shapes.append(np.abs(ratio(stage, flows, other, at) - leaking(stage, at)).max())
            pulls.append(np.abs(ratio(stage, flows, saddle_below(stage, flows), at) - 1).max())
            for _ in range(REPEATS):
                noisy = 1 + 0.003 * random.standard_normal(len(flows))
                noises.append(np.abs(ratio(stage, flows, noisy, at) - 1).max())
        shape, pull, noise = (np.percentile(own, 95) for own in (shapes, pulls, noises))
        print(f"{name}, 95th percentiles: shape {shape:.2%}, pull {pull:.2%}, noise {noise:.2%}")


def leaking(stage, flows):
    """Of a pump that leaks 3 % of the nominal flow, and joins the catalogue's points otherwise."""
    heads = PchipInterpolator(stage.flows, stage.heads)(flows + 0.03 * stage.nominal_flow)
    return heads / np.maximum(stage.head(flows), 1e-3)


def real_points(folder):
    errors, void, count = {method: [] for method in METHODS}, 0, 0
    for stage, taken in real_tests(folder):
        performance = evaluate(taken, Conditions(3), stage, COUNCIL).performance
        count, void = count + 1, void + bool(performance.in_range.strays)
        for index in performance.in_range.used[1:-1]:
            point, rest = performance.points[index], taken[:index] + taken[index + 1 :]
            for name, method in METHODS.items():
                fitted = method(rest, Conditions(3), stage, COUNCIL, Facts()).performance
                errors[name].append(
                    abs(fitted.value(Quantity.HEAD, point.flow)[0] / point.head - 1)
                )
    print(f"real sheets: {count}; with a stray point in the range: {void}")
    for name, own in errors.items():
        print(f"  {name}: a left-out point is missed by {np.median(own):.2%}, median of {len(own)}")


def main():
    folder = Path(os.environ["PUMPBENCH_REFERENCE_DATA"])
    stages = every_sound_stage(folder)
    print(f"stage types: {len(stages)}")
    wrong_verdicts(stages)
    bad_points(stages)
    fit_errors(stages)
    real_points(folder)


if __name__ == "__main__":
    main()
