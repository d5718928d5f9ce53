"""Against figures that others published for real pumps."""

import csv

import pytest
from pytest import approx

from app.files.readings import ReadingOptions, read_readings
from app.files.tables import TableOptions
from processing.acceptance import Conditions, Reading, characterise, reduce_reading
from tests.support.catalogue import perfect_pump, sound_stages
from tests.support.pumps import RPM


@pytest.mark.parametrize(
    ("pump", "efficiency", "head", "flow"), [("P47", 8.5, 7.3, 9.6), ("P100", 12.5, 6.8, 19.3)]
)
def test_viscous_best_efficiency_points(reference_data, pump, efficiency, head, flow):
    """Monte Verde et al., SPE-210603, table 6."""
    path, conditions = reference_data / "unicamp" / f"{pump}_viscous.xlsx", Conditions(3)
    file = read_readings(path, conditions, ReadingOptions(TableOptions("3000 rpm")))
    thickest = [reading for reading in file.readings if reading.viscosity * reading.density > 1.2]
    best = characterise(thickest, conditions, 3000 * RPM, degree=5).best_efficiency
    assert (100 * best.efficiency, best.head, 3600 * best.flow) == approx(
        (efficiency, head, flow), rel=0.02
    )


def test_the_api_610_worked_example(reference_data):
    conditions = Conditions(1, density=1000, bores=(8 * 0.0254, 6 * 0.0254))
    with (reference_data / "api610" / "example1.csv").open() as file:
        rows = [{name: float(text) for name, text in row.items()} for row in csv.DictReader(file)]
    assert len(rows) == 7
    for row in rows:
        speed = row["rpm"] * RPM
        inlet, outlet = (row[name] * 98066.5 for name in ("p_in_kgfcm2", "p_out_kgfcm2"))
        reading = Reading(row["q_m3h"] / 3600, inlet, outlet, speed, row["power_kW"] * 1e3 / speed)
        point = reduce_reading(reading, conditions, 3550 * RPM)
        # The example takes g as 9.81.
        assert point.head * 9.80665 / 9.81 == approx(row["out_head_3550_m"], abs=0.01)
        assert point.flow * 3600 == approx(row["out_q_3550_m3h"], abs=0.01)
        assert point.power / 1e3 == approx(row["out_power_3550_kW"], abs=0.01)
        assert 100 * point.efficiency == approx(row["out_eff_pct"], abs=0.01)


def test_a_perfect_pump_of_every_sound_stage_type_passes(reference_data):
    stages = sound_stages(reference_data)
    assert len(stages) == 46
    assert [stage.name for stage in stages if perfect_pump(stage).verdict != "PASS"] == []
