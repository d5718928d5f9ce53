"""Both methods on stages whose truth is known, and on data that cannot be right."""

import math
import random
from dataclasses import replace

import pytest
from hypothesis import given
from hypothesis import strategies as st

from processing.balance import Estimate, Flag, Point, Rim, Step, Study, Table, analyse, formulas
from processing.balance.comparison import agreement
from processing.balance.interpolation import Through
from processing.balance.takes import Assembly, Mean, RunReader, Take
from processing.messages import PumpbenchError
from simulators import known_stage as known

DAY = 86400
FLOWS = range(0, 401, 40)
LOSSES = (
    "hydraulic_loss",
    "leakage_loss",
    "thrust_loss",
    "remainder",
    "disk_loss",
    "friction_loss",
)


def measured(mounted, daily=0.0, ratio=1.0, density=known.DENSITY):
    """Exactly, at `ratio` times the speed; `daily` is the reduced flow."""
    mounted, flow = known.Mounted(mounted), daily * ratio / DAY
    state = known.truth(flow, ratio, fixed=mounted == "fixed")
    heavier = density / known.DENSITY
    values = {
        "head": state.head,
        "power": known.stage_power(mounted, flow, ratio, density, known.rim_loss(0.003)),
        "leakage": state.leakage,
        "diffuser_moment": state.diffuser_moment * heavier,
        "grid_moment": state.grid_moment * heavier,
    }
    estimates = {name: Estimate(value) for name, value in values.items()}
    return Point(Estimate(ratio * known.SPEED), density, Estimate(flow), **estimates)


def study(**runs):
    usual = {
        "dry": [measured("dry")],
        "dummy_disk": [measured("dummy-disk")],
        "fixed": [measured("fixed", q) for q in FLOWS],
        "floating": [measured("floating", q) for q in FLOWS],
        "moments": [measured("floating", q) for q in range(50, 400, 50)],
    }
    chosen = {Step(name): points for name, points in (usual | runs).items()}
    return Study(
        known.SPEED, known.DENSITY, chosen, known.SEAL_DIAMETER, (180 / DAY, 320 / DAY), 0.9
    )


def codes(balance):
    return [said.values.get("because", said.code) for said in balance.notices]


def test_runs_at_other_speeds_and_densities_give_the_true_losses():
    balance = analyse(
        study(
            dry=[measured("dry", ratio=0.85)],
            dummy_disk=[measured("dummy-disk", ratio=1.15, density=990)],
            fixed=[measured("fixed", q, 0.9, 1020) for q in FLOWS],
            floating=[measured("floating", q, 1.1 - q / 4000, 985) for q in FLOWS],
            moments=[measured("floating", q, 0.95, 1010) for q in (210, 270, 330)],
        )
    )
    assert balance.mechanical.friction.value == pytest.approx(8.6)
    assert balance.mechanical.disk.value == pytest.approx(18.1)
    for row in [*balance.tables[Table.FLOATING], *balance.tables[Table.MOMENTS]]:
        true = known.truth(row.flow.value, fixed=False)
        assert row.theoretical_head.value == pytest.approx(true.theoretical_head, rel=1e-4)
        assert row.thrust_loss.value == pytest.approx(true.thrust_loss, abs=0.01)


def test_eq_1_gives_the_papers_form_and_the_paraffin_run_the_same_disk_loss():
    printed = 998.2 * math.pi * 0.003 * 300**3 / (5 * 0.5) * (0.038**5 - 0.036**5)
    assert formulas.rim_friction(998.2, 0.003, 300, 0.076, 0.072, 0.004) == pytest.approx(printed)
    filled = study(dummy_disk=[], paraffin=[measured("paraffin")])
    balance = analyse(replace(filled, rim=Rim(0.076, 0.072, 0.004, 0.003)))
    assert balance.mechanical.disk.value == pytest.approx(18.1, abs=1e-3)
    with pytest.raises(PumpbenchError, match="balance-need-rim"):
        analyse(filled)


def test_disks_that_disagree_are_reported():
    both = replace(study(paraffin=[measured("paraffin")]), rim=Rim(0.076, 0.072, 0.004, 0.001))
    assert "balance-disks-differ" in codes(analyse(both))


def test_weighing_serves_fixed_impellers_given_their_leakage():
    balance = analyse(study(fixed_moments=[measured("fixed", q) for q in (190, 250, 310)]))
    for row in balance.tables[Table.FIXED_MOMENTS]:
        true = known.truth(row.flow.value, fixed=True)
        assert row.theoretical_head.value == pytest.approx(true.theoretical_head, rel=1e-4)
        assert row.remainder.value == pytest.approx(0, abs=0.02)


def test_swapping_the_measuring_stages_cancels_their_taps():
    def biased(flows, factor):
        return [replace(p, head=p.head * factor) for p in (measured("floating", q) for q in flows)]

    runs = study(floating=biased(FLOWS, 1.02), floating_swapped=biased(range(5, 300, 35), 0.98))
    balance = analyse(runs)
    heads = [
        r.head.value / known.truth(r.flow.value, fixed=False).head
        for r in balance.tables["floating"]
    ]
    assert heads == pytest.approx([1] * 8 + [1.02] * 3, abs=1e-3)
    assert codes(balance).count("balance-beyond-swapped") == 3


def test_the_methods_agree_only_above_part_load():
    def unsure(point):
        moment = point.diffuser_moment.value
        return replace(point, diffuser_moment=Estimate(moment, {"gauge": 0.01 * moment}))

    balance = analyse(study(moments=[unsure(measured("floating", q)) for q in FLOWS]))
    [span] = agreement(balance.comparisons[Table.MOMENTS])
    assert [DAY * flow for flow in span] == pytest.approx([160, 400])
    at_zero, *rows = balance.tables[Table.MOMENTS]
    assert (at_zero.theoretical_head, at_zero.flags) == (None, (Flag.ZERO_FLOW,))
    assert [Flag.PART_LOAD in row.flags for row in rows] == [True] * 4 + [False] * 6


def test_a_shared_torque_error_cancels_in_the_thrust_loss_of_method_1_only():
    def unsure(point):
        return replace(
            point, power=Estimate(point.power.value, {"torque": 0.01 * point.power.value})
        )

    exact = study()
    runs = {step: [unsure(point) for point in points] for step, points in exact.runs.items()}
    tables = analyse(replace(exact, runs=runs, rebuild=0.0)).tables
    first, second = tables[Table.FLOATING][5], tables[Table.MOMENTS][3]
    # At 200 m³/day: 1 % of the input less both frictions, against 1 % of about the loss itself.
    assert second.thrust_loss.uncertainty == pytest.approx(0.01 * (229.98 - 26.7), rel=0.01)
    assert first.thrust_loss.uncertainty < 0.01 * 25


def test_values_beyond_the_fixed_runs_flows_are_flagged_or_left_out():
    short = [measured("fixed", q) for q in range(80, 241, 40)]
    rows = analyse(study(fixed=short)).tables[Table.FLOATING]
    inside = [Flag.EXTRAPOLATED not in row.flags for row in rows]
    assert inside == [False] * 3 + [True] * 4 + [False] * 4
    apart = analyse(
        study(fixed=short, floating=[measured("floating", q) for q in (320, 400)], moments=[])
    )
    assert [row.thrust_loss for row in apart.tables[Table.FLOATING]] == [None, None]
    assert "balance-no-overlap" in codes(apart)


def test_a_negative_loss_is_flagged_and_not_clipped():
    weak = [
        replace(p, power=p.power - Estimate(60))
        for p in (measured("floating", q) for q in (200, 240))
    ]
    row = analyse(study(floating=weak)).tables[Table.FLOATING][0]
    assert row.thrust_loss.value == pytest.approx(15.2 - 60, abs=0.01)
    assert row.mechanical_efficiency.value > 1
    assert {Flag.NEGATIVE_LOSS, Flag.OVER_100} <= set(row.flags)


def test_close_noisy_points_do_not_make_a_curve_swing():
    points = [(0, 0), (1, 1), (1.06, 1.3), (2, 2), (3, 3), (4, 4), (5, 5)]
    curve = Through([(Estimate(x), Estimate(y)) for x, y in points])
    assert max(abs(curve(Estimate(n / 10)).value - n / 10) for n in range(51)) < 0.25


@given(st.integers(0, 10**6), st.floats(0, 0.5), st.integers(1, 12))
def test_useful_power_and_losses_add_up_to_the_input_whatever_was_measured(seed, noise, count):
    source = random.Random(seed)

    def run(mounted):
        flows = (source.choice([0, 200, source.uniform(0, 450)]) for _ in range(count))
        points = [measured(mounted, flow, source.uniform(0.8, 1.2)) for flow in flows]
        names = ("head", "power", "leakage", "diffuser_moment")
        return [
            replace(p, **{n: getattr(p, n) * source.gauss(1, noise) for n in names}) for p in points
        ]

    runs = {name: run(name) for name in ("fixed", "floating")}
    balance = analyse(study(**runs, moments=run("floating"), fixed_moments=run("fixed")))
    for rows in balance.tables.values():
        assert len(rows) == count
        for row in rows:
            values = [v for v in vars(row).values() if isinstance(v, Estimate)]
            assert all(math.isfinite(v.value + v.uncertainty) for v in values)
            if not (row.theoretical_head and row.power):
                assert row.flags
                continue
            lost = sum(getattr(row, name).value for name in LOSSES if getattr(row, name))
            assert row.useful_power.value + lost == pytest.approx(row.power.value, abs=1e-6)
            shares = (
                row.volumetric_efficiency,
                row.hydraulic_efficiency,
                row.mechanical_efficiency,
            )
            product = math.prod(share.value for share in shares if share)
            assert product == pytest.approx(row.efficiency.value, abs=1e-9)


@pytest.mark.parametrize(("after", "drifted"), [(0.104, False), (0.14, True)])
def test_a_run_takes_off_the_tare_and_its_drift(after, drifted):
    def take(kind, time, moment):
        values = {"flow": 0.003, "speed": 300, "temperature": 20, "diffuser_moment": moment}
        return Take(kind, time, {name: Mean(x, 0.0, name, 0.001) for name, x in values.items()})

    takes = [take("zero", 0, 0.1), take("point", 25, 0.8), take("zero", 100, after)]
    reader = RunReader(Step.MOMENTS, takes, Assembly(6, 4), "run")
    [point] = reader.points()
    assert point.diffuser_moment.value == pytest.approx(0.7 - (after - 0.1) / 4)
    assert [said.code for said in reader.notices] == ["balance-zero-drift"] * drifted


def stronger(points, factor):
    return [replace(point, power=point.power * factor) for point in points]


def thrust_at_240(found):
    return min(found.tables[Table.FLOATING], key=lambda row: abs(row.flow.value - 240 / DAY))


@pytest.mark.parametrize(("first", "swapped"), [(1.01, None), (1.0, 1.04), (1.01, 1.0)])
def test_the_interval_holds_the_thrust_loss_after_a_rebuild(first, swapped):
    exact = study().runs[Step.FIXED]
    runs = {"fixed_swapped": stronger(exact, swapped)} if swapped else {}
    found = analyse(study(fixed=stronger(exact, first), **runs))
    row = thrust_at_240(found)
    miss = abs(row.thrust_loss.value - known.truth(row.flow.value, 1.0, fixed=False).thrust_loss)
    assert 0.5 < miss < row.thrust_loss.uncertainty
    said = [notice.code for notice in found.notices]
    assert ("balance-repeats-differ" in said) == (swapped == 1.04)
    assert ("balance-rebuild-assumed" in said) == (swapped is None)


def test_swapped_runs_that_agree_narrow_the_interval_but_not_to_nothing():
    runs = study().runs
    found = analyse(study(fixed_swapped=runs[Step.FIXED], floating_swapped=runs[Step.FLOATING]))
    # 1 % / t(4) on four degrees of freedom, pooled with two zeros, times t(6).
    assert found.rebuilding.share == pytest.approx(0.01 / 2.776 * (4 / 6) ** 0.5 * 2.447, rel=1e-3)


@pytest.mark.parametrize(
    "factors", [[1.05 - 0.009 * n for n in range(11)], [1.0] * 10 + [0.96]], ids=["tilt", "end"]
)
def test_swapped_powers_that_differ_at_some_flows_widen_the_intervals(factors):
    pairs = zip(study().runs[Step.FIXED], factors, strict=True)
    found = analyse(study(fixed_swapped=[replace(p, power=p.power * k) for p, k in pairs]))
    assert "balance-repeats-differ" in codes(found)
    assert found.rebuilding.share > 0.02
    for row in found.tables[Table.FLOATING][1:]:
        true = known.truth(row.flow.value, fixed=False).thrust_loss
        assert abs(row.thrust_loss.value - true) < row.thrust_loss.uncertainty


@pytest.mark.parametrize("name", ["head", "leakage"])
@pytest.mark.parametrize("factor", [1.03, 1.25])
def test_swapped_heads_or_leakages_far_apart_are_reported(name, factor):
    exact = study().runs[Step.FIXED]
    wrong = [replace(point, **{name: getattr(point, name) * factor}) for point in exact]
    found = analyse(study(fixed=wrong, fixed_swapped=exact))
    assert (f"balance-{name}s-differ" in codes(found)) == (factor == 1.25)
    if factor == 1.25:
        own, true = (getattr(points[5], name) for points in (found.tables[Table.FIXED], exact))
        assert abs(own.value - true.value) < 1.001 * own.uncertainty


@pytest.mark.parametrize(
    ("run", "factor"), [("fixed", 1.03), ("fixed", 1.05), ("fixed", 1.08), ("floating", 0.96)]
)
def test_one_runs_power_that_is_off_is_no_lift(run, factor):
    found = analyse(study(**{run: stronger(study().runs[Step(run)], factor)}))
    assert found.lift_flow is None
    assert "balance-thrust-fades" in codes(found)


def unloaded(point, daily, upper=0.0):
    thrust = known.truth(daily / DAY, 1.0, fixed=False).thrust_loss
    return replace(point, power=point.power - Estimate(thrust - upper * (daily - 320)))


@pytest.mark.parametrize(
    "lifted",
    [
        unloaded,
        lambda point, daily: replace(point, head=measured("fixed", daily).head),
        lambda point, daily: unloaded(
            replace(point, power=point.power + Estimate(3.0)), daily, 0.2
        ),
    ],
    ids=["thrust loss gone", "head of a fixed impeller", "on the upper washer"],
)
def test_flows_at_which_the_impeller_has_lifted_are_marked(lifted):
    points = [measured("floating", q) for q in FLOWS]
    points = [p if q < 320 else lifted(p, q) for q, p in zip(FLOWS, points, strict=True)]
    rows = analyse(study(floating=points)).tables[Table.FLOATING]
    assert [round(r.flow.value * DAY) for r in rows if Flag.LIFTED in r.flags] == [320, 360, 400]


def test_an_impeller_that_stays_down_is_marked_only_where_the_user_says():
    assert analyse(study()).lift_flow is None
    rows = analyse(replace(study(), lift_flow=360 / DAY)).tables[Table.FLOATING]
    assert [round(r.flow.value * DAY) for r in rows if Flag.LIFTED in r.flags] == [360, 400]


def test_a_continued_run_takes_each_points_own_zeros_and_idle_torque():
    def take(kind, time, **values):
        return Take(kind, time, {n: Mean(value, 0.0, n, 0.0) for n, value in values.items()})

    def session(start, idle, zero):
        shown = {"flow": 1e-3, "speed": 300.0, "torque": idle + 2, "diffuser_moment": zero + 0.5}
        return [
            take("idle", start, speed=270.0, torque=idle),
            take("idle", start + 1, speed=300.0, torque=idle),
            take("zero", start + 2, diffuser_moment=zero),
            take("point", start + 3, **shown),
        ]

    takes = [*session(0, 1.0, 0.1), take("zero", 4, diffuser_moment=0.1), *session(10, 1.5, 0.3)]
    points = RunReader(Step.MOMENTS, takes, Assembly(1, 1, 998.2), "run").points()
    assert [p.power.value for p in points] == pytest.approx([600, 600])
    assert [p.diffuser_moment.value for p in points] == pytest.approx([0.5, 0.5])
