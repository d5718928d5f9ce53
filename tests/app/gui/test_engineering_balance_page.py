"""Choosing a balance study on the page of hydraulic losses."""

import pytest

from tests.app.engineering.test_from_balance import PRODUCT, store


def test_the_product_comes_from_the_study_chosen(desk, database):
    page = desk.page("losses")
    store(database)
    desk.context.library_changed.emit()
    desk.settle()
    desk.fill(page.inputs, **{"stage.efficiency_product": "0.95", "stage.flow_m3day": "250"})
    desk.fill(page.inputs, **{"stage.balance_study": "Known"})
    lost_head = page.tables[0].table.rows[-1][-1].value
    assert lost_head == pytest.approx(5.1 * (PRODUCT / 0.54 - 1), rel=1e-3)
    desk.fill(page.inputs, **{"stage.flow_m3day": "900"})
    assert "does not cover" in page.problem.text()
