"""The product of efficiencies from a saved balance study."""

import pytest

from app.archive.access import Actor
from app.balance.studies import save_study
from app.engineering.from_balance import efficiency_product, study_names
from app.files.stages import EXAMPLES
from app.files.text import read_toml
from processing.messages import PumpbenchError
from tests.support.pumps import DAY, RPM

# The example's known truth at 250 m³/day: ρ·g·Q·H_T over the floating assembly's power.
PRODUCT = 998.2 * 9.80665 * 250 / DAY * 7.725 / 259.507899


def store(database, name="Known", without=(), **changes):
    document = read_toml(EXAMPLES / "balance.toml") | {"name": name} | changes
    save_study(database, Actor("Lab"), {k: v for k, v in document.items() if k not in without})


def test_the_product_is_read_at_the_similar_flow(database):
    store(database)
    assert study_names(database) == ["Known"]
    for flow, speed in ((250, None), (500, 5820 * RPM)):
        found = efficiency_product(database, "Known", flow / DAY, speed)
        assert found == (pytest.approx(PRODUCT, rel=1e-4), False)


def test_fixed_impellers_give_volumetric_times_mechanical_efficiency(database):
    store(database, without=("floating", "moments"))
    power, leakage = 243.430919, 18.835264
    expected = 240 / (240 + leakage) * (power - 26.7) / power
    assert efficiency_product(database, "Known", 240 / DAY, None)[0] == pytest.approx(expected)


def test_a_flow_that_was_not_tested_is_refused(database):
    store(database)
    with pytest.raises(PumpbenchError, match="does not cover"):
        efficiency_product(database, "Known", 450 / DAY, None)


def test_a_saved_study_keeps_its_product_until_it_is_asked_for_again(database, pumpbench):
    def product(case, *options):
        return pumpbench("losses", case, *options, "--json").json["efficiency_product"]

    store(database)
    first = product("losses-radial", "--flow", 250, "--balance-study", "Known", "--save", "Mine")
    assert first == pytest.approx(PRODUCT, rel=1e-4)
    store(database, friction={"dry_w": 8.6, "dummy_disk_w": 40.0})
    assert product("Mine") == first
    assert product("Mine", "--balance-study", "Known") < first - 0.03
    assert product("Mine", "--efficiency-product", 0.88) == 0.88
