"""What a diagnosis says when instruments, liquid or the pair itself are in doubt.

The worn pumps come from the simulator, which shares no formula with the diagnosis.
"""

from dataclasses import replace
from datetime import UTC, date, datetime
from itertools import permutations

import numpy as np
import pytest

from app.files.stages import EXAMPLE_STAGE, read_stage
from processing.diagnosis import Part, Sweep, diagnose
from processing.diagnosis.catalogue import catalogue_sweep
from processing.diagnosis.comparison import compare
from processing.diagnosis.faults import fit_faults
from processing.diagnosis.pairing import by_similarity
from processing.diagnosis.sweep import Accuracy, Well
from processing.diagnosis.well import in_well
from processing.messages import PumpbenchError
from simulators.worn import Worn
from tests.support import maker_pumps as makers
from tests.support import published_pumps as published

SEAL, GLAND, BLADES = Part
STAGE = read_stage(EXAMPLE_STAGE)


def sweep(seed, **wear):
    return makers.bench_sweep(STAGE, np.random.default_rng(seed), Worn(**wear))


def times(own, **factors):
    return replace(own, **{n: tuple(f * v for v in getattr(own, n)) for n, f in factors.items()})


def stating(own, **values):
    return replace(own, **{name: (value,) * len(own.flow) for name, value in values.items()})


def codes(found):
    return [said.code for said in found.notices]


@pytest.mark.parametrize("pump", ["P47", "P100"])
def test_real_pumps_one_step_of_viscosity_apart_are_not_accused(reference_data, pump):
    for thin, thick in list(published.viscosity_steps(reference_data, pump))[::3]:
        assert diagnose(thin, thick).because == "liquid"
        blind = (replace(own, viscosity=None, temperature=None) for own in (thin, thick))
        assert diagnose(*blind).finding == "unknown"


def test_a_real_pump_at_any_other_speed_is_not_accused(reference_data):
    sweeps = [published.water_sweep(reference_data, "P37", s) for s in published.P100_SHEETS]
    assert [pair for pair in permutations(sweeps, 2) if diagnose(*pair).parts] == []


@pytest.mark.parametrize(
    ("worn", "parts", "misses"),
    [(Worn(), (), 1), (Worn(leak=0.15), (SEAL,), 1), (Worn(0.15, 0.045), (SEAL, GLAND), 3)],
)
def test_makers_curves_with_gain_errors_of_one_percent(reference_data, worn, parts, misses):
    random, wrong = np.random.default_rng(3), 0
    for stage in makers.makers_stages(reference_data, held_out=True)[:30]:
        pair = makers.bench_sweep(stage, random), makers.bench_sweep(stage, random, worn, 0.01)
        wrong += (diagnose(*pair).parts or ()) != parts
    assert wrong <= misses


@pytest.mark.parametrize("factors", [{"flow": 1.05}, {"head": 0.94}, {"power": 0.93}])
def test_an_instrument_far_beyond_its_accuracy_is_not_wear(factors):
    found = diagnose(
        *(stating(own, density=998.2) for own in (sweep(1), times(sweep(2), **factors)))
    )
    assert (found.finding, found.because) == ("unknown", "instruments")


def test_a_flowmeter_that_reads_high_is_not_taken_for_blades_where_power_is_flat():
    flat = replace(STAGE, powers=(max(STAGE.powers),) * len(STAGE.flows))
    baseline, now = (makers.bench_sweep(flat, np.random.default_rng(seed)) for seed in (1, 2))
    found = diagnose(baseline, times(now, flow=1.04))
    assert (found.because, codes(found)) == ("instruments", ["diagnosis-resembles"])


def test_better_instruments_see_less_wear_and_no_wear_says_what_it_could_miss():
    baseline, now = sweep(1), sweep(2, relief=0.017)
    usual = diagnose(baseline, now)
    assert usual.finding == "none"
    assert 0.017 < usual.amounts[GLAND].high < 0.04
    fine = Accuracy(0.001, 0.001, 0.001)
    pair = (stating(replace(own, accuracy=fine), viscosity=1e-6) for own in (baseline, now))
    assert diagnose(*pair).finding == "gland"


def test_no_wear_is_not_said_with_instruments_that_could_hide_an_emergency():
    pair = (replace(sweep(seed), accuracy=Accuracy(flow=0.06)) for seed in (1, 2))
    found = diagnose(*pair)
    assert (found.finding, found.because, found.hidden) == (
        "unknown",
        "could-hide-emergency",
        [BLADES],
    )


def test_power_goes_as_the_density_of_a_column_or_of_a_temperature():
    baseline = stating(sweep(1), temperature=20.0)
    for light in ({"density": 900.0, "temperature": 20.0}, {"temperature": 70.0}):
        now = stating(times(sweep(2), power=light.get("density", 977.8) / 998.2), **light)
        found = diagnose(baseline, now)
        assert found.finding == "none"
        assert np.abs(found.signature.load.values).max() < 0.006


def test_a_density_that_only_one_sweep_states_accuses_nothing():
    found = diagnose(sweep(1), stating(sweep(2), density=1060.0))
    assert not found.parts
    assert "diagnosis-density-assumed" in codes(found)


@pytest.mark.parametrize("density", [940.0, 950.0, 965.0, 1050.0])
def test_a_sound_pump_on_a_liquid_of_unstated_density_is_not_accused(density):
    for seed in range(3):
        found = diagnose(sweep(seed), times(sweep(seed + 10), power=density / 998.2))
        assert (found.finding, found.because) == ("unknown", "density")


def test_a_brine_does_not_hide_a_gland_where_power_rises_with_flow():
    pair = sweep(1), times(sweep(2, relief=0.055), power=1.06)
    found = diagnose(*(stating(own, viscosity=1e-6) for own in pair))
    assert (found.finding, found.because) == ("unknown", "density")


def test_on_a_flat_power_curve_a_gland_is_told_only_with_the_density():
    flat = replace(STAGE, powers=(max(STAGE.powers),) * len(STAGE.flows))
    pair = [
        stating(makers.bench_sweep(flat, np.random.default_rng(seed), worn), viscosity=1e-6)
        for seed, worn in ((1, Worn()), (2, Worn(relief=0.045)))
    ]
    assert diagnose(*pair).because == "density"
    told = diagnose(*(stating(own, density=998.2) for own in pair))
    assert (told.parts, told.assumes) == ((GLAND,), {})


def test_a_finding_that_rests_on_an_unstated_density_says_so():
    for wear, parts in (({}, ()), ({"leak": 0.15, "relief": 0.045}, (SEAL, GLAND))):
        pair = sweep(1), sweep(2, **wear)
        silent, told = diagnose(*pair), diagnose(*(stating(own, density=998.2) for own in pair))
        assert (silent.parts, silent.assumes) == (parts, {GLAND: "density"})
        assert (told.parts, told.assumes) == (parts, {})


def test_a_lighter_liquid_that_lowers_the_wellheads_pressure_is_not_wear():
    def read(own, density):
        # A shallow pump in wide tubing, so that friction is nothing.
        pressures = tuple(density * 9.80665 * (head - 100) for head in own.head)
        own = replace(own, head=(0.0,) * len(pressures), wellhead_pressure=pressures)
        return in_well(times(own, power=density / 998.2), Well(200, 100, bore=0.2))

    assert diagnose(read(sweep(1), 998.2), read(sweep(2), 930.0)).because == "density"


def test_a_leak_in_a_much_thicker_liquid_cannot_be_told():
    found = diagnose(sweep(1), stating(sweep(2, leak=0.15), viscosity=2e-5))
    assert (found.because, codes(found)) == ("liquid", ["diagnosis-viscosities"])


@pytest.mark.parametrize(
    ("first", "second", "because"),
    [
        ({"serial": "A-1"}, {"serial": "A-2"}, "other-pump"),
        ({"serial": "A-1"}, {"serial": "а 1"}, None),
        ({"stages": 100}, {"stages": 80}, "other-stages"),
        ({"taken_on": date(2026, 5, 2)}, {"taken_on": date(2026, 5, 1)}, "reversed-dates"),
        (
            {"taken_on": date(2026, 5, 1), "taken_at": datetime(2026, 5, 1, 12, tzinfo=UTC)},
            {"taken_on": date(2026, 5, 1), "taken_at": datetime(2026, 5, 1, 9, tzinfo=UTC)},
            "reversed-dates",
        ),
    ],
)
def test_a_doubtful_pair_is_questioned_until_it_is_vouched_for(first, second, because):
    share = second.get("stages", 100) / 100
    baseline = replace(sweep(1), simulated=False, **first)
    now = replace(times(sweep(2, leak=0.15), head=share, power=share), **second)
    assert diagnose(baseline, now).because == because
    assert diagnose(baseline, now, same_pump=True).parts == (SEAL,)


def test_the_catalogue_shows_a_leak_but_accuses_no_pump_within_its_tolerance():
    catalogue = catalogue_sweep(STAGE, makers.STAGES)
    assert diagnose(catalogue, times(sweep(1, leak=0.15), head=0.98)).parts == (SEAL,)
    for head, power in ((0.95, 1.08), (1.05, 0.92), (1.0, 0.92), (1.0, 1.0)):
        assert diagnose(catalogue, times(sweep(1), head=head, power=power)).finding == "unknown"


def test_head_from_the_wellhead_agrees_with_a_hand_calculation():
    flows, pressures = (0.0, 0.002, 0.004, 0.006, 0.008), (12e6, 11e6, 9e6, 6e6, 2e6)
    read = Sweep("well", flows, (0.0,) * 5, (30.0,) * 5, wellhead_pressure=pressures)
    with pytest.raises(PumpbenchError, match="diagnosis-needs-well"):
        diagnose(read, read)
    heads = in_well(stating(read, density=900.0), Well(2000, 800, casing_pressure=1e6)).head
    # At 2.65 m/s, Re = 164 000 and Colebrook's λ = 0.0205, so the tubing takes 237 m.
    assert (heads[0], heads[-1]) == pytest.approx((800 + 1246.3, 800 + 113.3 + 237), abs=3)
    with pytest.raises(PumpbenchError, match="diagnosis-level"):
        Well(800, 2000)


def test_the_released_ways_to_name_a_part_still_do():
    found = diagnose(sweep(1), sweep(2, relief=0.08))
    assert found.signature.parts == (GLAND,)
    pairing = by_similarity((found.baseline, found.now), found.signal)
    drag = 100 * STAGE.power(STAGE.nominal_flow) * pairing.later
    fit = fit_faults(
        compare(pairing, pairing.values),
        lambda sizes: (0 * drag, -sizes.get(GLAND, 0.0) * drag),
        {GLAND: 0.3},
    )
    assert fit.parts == (GLAND,)
    assert fit.estimates[GLAND].size == pytest.approx(0.08, abs=0.01)
