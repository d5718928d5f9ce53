from dataclasses import replace

import pytest
from pytest import approx

from processing.calibration import Calibration
from processing.messages import PumpbenchError
from processing.units import Kind, find_unit
from tests.support.pumps import DAY, EXACT


def test_the_catalogue_curve_is_a_not_a_knot_spline():
    # Only that end condition gives back a cubic exactly.
    cubic = replace(EXACT, heads=tuple(8 - 1e-6 * flow**3 for flow in (0, 50, 100, 150, 200)))
    assert cubic.head(20 / DAY)[0] == approx(7.992)
    assert EXACT.efficiency(100 / DAY)[0] == approx(0.567514, rel=1e-5)


@pytest.mark.parametrize(
    ("change", "code"),
    [
        ({"heads": (8.0, 7.5)}, "stage-lengths"),
        ({"flows": (0.0, 1.0), "heads": (1.0, 0.0), "powers": (1.0, 1.0)}, "stage-few-points"),
        ({"speed": 0.0}, "stage-numbers"),
        ({"flows": (0, 1e-3, 1e-3, 2e-3, 3e-3)}, "stage-flow-order"),
        ({"working_range": (80 / DAY, 210 / DAY)}, "stage-range"),
        ({"working_range": (120 / DAY, 80 / DAY)}, "stage-range"),
        ({"nominal_flow": 70 / DAY}, "stage-nominal"),
        ({"powers": (120.0, 120.0, 0.0, 120.0, 120.0)}, "stage-power"),
        ({"working_range": (80 / DAY, 200 / DAY)}, "stage-head"),
        ({"powers": (0.12,) * 5}, "stage-efficiency"),
    ],
)
def test_an_impossible_stage_is_refused(change, code):
    with pytest.raises(PumpbenchError, match=code):
        replace(EXACT, **change)


@pytest.mark.parametrize(
    ("text", "kind", "value", "si"),
    [
        ("м³/сут", Kind.FLOW, 86.4, 1e-3),
        ("bbl/day", Kind.FLOW, 543.44, 1e-3),
        ("gpm", Kind.FLOW, 15.8503, 1e-3),
        ("kгс/cм2", Kind.PRESSURE, 1, 98066.5),
        ("psia", Kind.PRESSURE, 29.3919, 101325),
        ("бар (изб.)", Kind.PRESSURE, 2, 2e5),
        ("ата", Kind.PRESSURE, 2, 94808),
        ("H·м", Kind.TORQUE, 3, 3),
        ("lbf·ft", Kind.TORQUE, 10, 13.5582),
        ("мин⁻¹", Kind.SPEED, 3000, 314.159),
        ("°F", Kind.TEMPERATURE, 104, 40),
        ("ºС", Kind.TEMPERATURE, 20, 20),
    ],
)
def test_units_as_people_spell_them(text, kind, value, si):
    assert find_unit(text, kind).to_si(value) == approx(si, rel=1e-5)


def test_a_calibration_line_and_its_residuals_by_hand():
    calibration = Calibration(points=((0.0, 0.0), (1.0, 1.3), (2.0, 2.0)))
    assert calibration.coefficients == approx((0.1, 1.0))
    assert calibration.residuals == approx((0.1, -0.2, 0.1))


@pytest.mark.parametrize(
    ("points", "degree"),
    [
        (((1.0, 1.0), (1.0, 2.0)), 1),
        (((0.0, 1.0), (1.0, 1.0)), 1),
        (((0.0, 0.0), (1.0, 2.0), (2.0, 0.5)), 2),
    ],
)
def test_a_calibration_that_cannot_be_inverted_is_refused(points, degree):
    with pytest.raises(PumpbenchError):
        Calibration(points=points, degree=degree)
