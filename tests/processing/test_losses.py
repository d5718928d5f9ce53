"""Hydraulic losses against the paper's tables and hand calculations."""

import math

import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.optimize import brentq

from processing.losses import Change, Factors, Geometry, OperatingPoint, Section, analyse, predict
from processing.losses.elements import friction_factor, rounded_turn, sharp_turn
from processing.messages import PumpbenchError
from tests.support.loss_tables import TABLE_1, TABLE_2, stage_with, table_1_row, table_2_stage

POINT = OperatingPoint(flow=80 / 86400, head=5.1, efficiency=0.54)


def computed(**geometry):
    return analyse(POINT, Geometry(480e-6, 4.5e-3, channels=6, channel_length=0.07, **geometry))


def codes(notices):
    return [notice.code for notice in notices]


def colebrook(reynolds, roughness):
    def excess(x):
        return x + 2 * math.log10(roughness / 3.7 + 2.51 * x / reynolds)

    return brentq(excess, 1, 20) ** -2


@pytest.mark.parametrize(
    ("turn", "printed"), list(zip((90, 60, 45), TABLE_1.values(), strict=True))
)
def test_factors_calibrated_on_table_1_reproduce_its_turn_columns(turn, printed):
    assert table_1_row(computed(turn=turn))[2:] == pytest.approx(printed[2:], rel=0.02)


@pytest.mark.parametrize("width", TABLE_2)
def test_inputs_inferred_from_table_2_reproduce_it(width):
    """A calibration, not a check. Its 1.6 % at 4 mm is a misprint for −0.7."""
    local, friction, _total, percent = TABLE_2[width]
    new = predict(table_2_stage(width), Change(oval_ratio=1.0))
    assert new.local_change == pytest.approx(local, abs=0.002)
    # The rows for 7.8 and 14 mm imply channels 3.6 and 6 % longer, the others 4 %.
    assert new.friction_change == pytest.approx(friction, abs=0.04 if width in (7.8, 14) else 0.005)
    assert 100 * new.relative_change == pytest.approx(-0.7 if width == 4 else percent, abs=0.45)


@pytest.mark.parametrize(("width", "friction", "total"), [(4.0, 6.1, 5.4), (3.0, 7.3, 6.6)])
def test_remainders_inferred_from_the_papers_narrow_stage_reproduce_it(width, friction, total):
    stage = stage_with(TABLE_2[width][1] / 0.04, width)
    new = predict(stage, Change(turn=45, length_factor=1.4))
    found = (new.local_change, new.friction_change, new.change)
    assert found == pytest.approx((-0.7, friction, total), abs=0.06)
    assert stage.advice == "polish"
    assert new.efficiency < stage.point.efficiency


def test_head_and_efficiency_follow_the_resistance():
    # 3.4 m are lost of 8.5 m; channels half as long save half of the rough part's 2.848 m.
    stage = analyse(POINT, Geometry(480e-6, 4.5e-3), smooth=2.909)
    new = predict(stage, Change(length_factor=0.5))
    assert (new.head, new.efficiency) == pytest.approx((6.524, 0.9 * 6.524 / 8.5), rel=1e-3)


@pytest.mark.parametrize(("turn", "axial"), [(60, 0.049), (45, 0.057)])
def test_the_line_drawn_through_table_1_gives_its_axial_lengths(turn, axial):
    new = predict(computed(axial_length=0.033), Change(turn=turn))
    assert new.geometry.axial_length == pytest.approx(axial)


def test_polishing_scales_the_remainder_as_colebrooks_friction():
    # Six channels of 4.5 by 17.78 mm have a hydraulic diameter of 7.182 mm.
    stage = stage_with(15.0, 4.5, channels=6, roughness=100e-6)
    reynolds = 2.0 * 7.182e-3 / 1e-6
    ratio = colebrook(reynolds, 0.02 / 7.182) / colebrook(reynolds, 0.1 / 7.182)
    assert predict(stage, Change(roughness=20e-6)).rough == pytest.approx(15 * ratio, rel=0.015)


def test_polishing_gains_from_what_eq_9_gives_up_to_the_papers_figure():
    stage = computed(roughness=100e-6)
    reynolds = 1.929 * 7.182e-3 / 1e-6
    rough, polished = (colebrook(reynolds, size / 7.182) for size in (0.1, 0.02))
    saved = 1.055 * (rough - polished) * 70 / 7.182
    low, high = predict(stage, Change(roughness=20e-6)).efficiency_bounds
    # 3.4 m are lost of 8.5 m, for a resistance of 17.92.
    assert low - 0.54 == pytest.approx(0.9 * 3.4 / 8.5 * saved / 17.92, rel=0.06)
    assert high > 0.62
    assert "losses-remainder-large" in codes(stage.notices)


def test_for_longer_channels_the_papers_figure_is_the_lower_one():
    new = predict(computed(), Change(length_factor=1.4))
    assert new.efficiency_bounds == (new.efficiency, new.wall_efficiency)
    assert new.wall_efficiency < 0.54


def test_turns_take_the_factors_for_reynolds_number_and_side_ratio():
    # Re = 13 854, so 45·λ = 1.312; the sides are as 3.95 to 1.
    turns = {part.role: part.correction for part in computed(corrected=True).parts}
    assert turns["sharp_turn"] == pytest.approx(1.312 * (0.97 - 0.13 * math.log(3.95)), rel=1e-3)
    assert turns["inlet_turn"] == pytest.approx(1.312 * (0.85 + 0.125 / 3.95), rel=1e-3)
    assert turns["channel_friction"] == 1


def test_a_square_channel_made_oval_is_a_circle():
    stage = stage_with(10.0, 4.0, channels=30)
    new = predict(stage, Change(section=Section.OVAL))
    assert new.rough == pytest.approx(10 * math.sqrt(math.pi) / 2)


@given(st.floats(20, 90), st.floats(0, 3), st.floats(0, 3e-4), st.sampled_from(Section))
def test_a_change_and_its_reverse_cancel(turn, ratio, roughness, section):
    stage = computed(roughness=1e-4)
    there = predict(stage, Change(turn, ratio, roughness, section))
    if there.head is None:
        return
    changed = analyse(OperatingPoint(POINT.flow, there.head, there.efficiency), there.geometry)
    back = predict(changed, Change(90, 0.0, 1e-4, Section.RECTANGULAR))
    assert (back.head, back.efficiency) == pytest.approx((5.1, 0.54))


@given(st.floats(5, 90), st.floats(0, 20))
def test_rounding_the_periphery_never_adds_local_resistance(turn, ratio):
    assert predict(computed(turn=turn), Change(oval_ratio=ratio)).local_change <= 0


def test_a_factor_weights_its_own_element_only():
    change = computed(factors=Factors(sharp_turn=1.0)).smooth - computed().smooth
    assert change == pytest.approx(1.188 * (1 - 0.615))


def test_elements_meet_the_handbooks_formulas():
    assert rounded_turn(180, 0.5) == pytest.approx(1.4 * 0.21 * 2**2.5)
    assert rounded_turn(90, 0) == sharp_turn(90)
    assert friction_factor(2e4) == pytest.approx(0.3164 / 2e4**0.25, rel=0.04)


@pytest.mark.parametrize(
    ("rough", "width", "advice", "said"),
    [
        (18, 3, "polish", []),
        (5, 8, "both", []),
        (0.2, 20, "reshape", []),
        (18, 20, "both", ["losses-unlike-zone"]),
        (-1, 20, None, ["losses-negative"]),
    ],
)
def test_the_advice_follows_the_zone_unless_the_figures_disagree(rough, width, advice, said):
    stage = stage_with(rough, width)
    assert (stage.advice, codes(stage.notices)) == (advice, said)
    assert stage.rough == pytest.approx(rough)


def test_losses_above_the_theoretical_head_give_no_head():
    new = predict(stage_with(15, 3), Change(turn=10))
    assert (new.head, new.efficiency) == (None, None)
    assert codes(new.notices) == ["losses-turn-beyond", "losses-no-prediction"]


def test_efficiency_equal_to_the_product_is_refused():
    with pytest.raises(PumpbenchError, match="losses-efficiency"):
        OperatingPoint(1e-3, 5.0, 0.9)
