"""Buyers' criteria and a stand's fitness, in the window."""

from datetime import date

from pytest import approx

from app.acceptance.job import Job
from app.archive.access import Actor
from app.archive.shelves import named_rules, named_stand, save_rules, save_stand
from app.files.rules import load_rules, rules_document, rules_from_document
from app.files.stages import EXAMPLES
from app.files.stands import read_stand
from app.gui.job_fields import JobFields, Shelves
from processing.acceptance import Conditions
from tests.support.pumps import EXAMPLE

BUYER = str(EXAMPLES / "buyer-rules.toml")


def test_a_buyers_rules_are_edited_and_saved(desk, database):
    page = desk.page("rules")
    page.show_document(rules_document(BUYER))
    desk.click(page.save)
    assert rules_from_document(named_rules(database, "buyer-example")) == load_rules(BUYER)
    page.typed.grid.item(0, 4).setText("0,15")
    assert "typed.runout.max" in page.problem.text()
    page.typed.grid.item(0, 4).setText("0,15 мм")
    page.repaired.grid.item(0, 2).setText("-7 %")
    page.classes.grid.item(2, 4).setText("61 %")
    desk.click(page.save)
    saved = rules_from_document(named_rules(database, "buyer-example"))
    edited = saved.typed_checks[0].upper, saved.repaired[0].lower, saved.energy_classes[2].lowest
    assert edited == approx((0.15e-3, -0.07, 0.61))


def test_typed_values_go_into_the_job_and_never_into_the_next_one(desk, database):
    save_rules(database, Actor("E"), rules_document(BUYER))
    desk.context.library_changed.emit()
    setup = desk.page("testing").setup
    assert not setup.typed.isVisible()
    desk.fill(setup.inputs, serial="A", stages="120", rules="buyer-example")
    desk.fill(setup.typed.inputs, runout="0,12", leak_test="no")
    desk.fill(setup.inputs, state="repaired")
    assert setup.request().job.typed == {"runout": approx(0.12e-3), "leak_test": False}
    assert desk.clipped() == []
    setup.next_section()
    desk.fill(setup.inputs, serial="B")
    assert setup.request().job.typed == {}


def test_a_table_gets_its_stand_and_typed_values(desk, database):
    save_stand(database, Actor("E"), read_stand(EXAMPLES / "stand.toml"))
    fields, job = JobFields(database), Job(EXAMPLE, Conditions(120), load_rules(BUYER))
    fields.offer(Shelves.of(database))
    assert fields.complete(job)[1]() is None
    desk.fill(fields.stand.inputs, stand="Stand 1", tested_on="2026-03-01")
    desk.fill(fields.typed.inputs, turning_torque="3")
    job, stand = fields.complete(job)
    assert (job.typed, stand().tested_on) == ({"turning_torque": 3.0}, date(2026, 3, 1))


def test_a_stands_design_and_what_it_is_fit_for(desk, database):
    page = desk.page("stands")
    desk.fill(page.editor.inputs, **{"design.sealed_head": "true", "design.sight_glass": "false"})
    desk.click(page.save)
    design = named_stand(database, "Stand 1").settings.design
    assert (design.sealed_head, design.sight_glass, design.even_cradles) == (True, False, None)
    page.editor.setCurrentWidget(page.fitness)
    desk.settle()
    model = page.fitness.table.model()
    row = [model.index(0, column).data() for column in range(4)]
    assert row == ["Example 5-80", "80.0", "4.38", "no"]


def test_the_table_page_judges_by_them(desk, database):
    save_stand(database, Actor("E"), read_stand(EXAMPLES / "stand.toml"))
    save_rules(database, Actor("E"), rules_document(BUYER))
    page = desk.page("table")
    desk.click(page.example)
    desk.fill(page.fields.inputs, rules="buyer-example")
    desk.fill(page.judging.typed.inputs, runout="0,1", turning_torque="3", leak_test="yes")
    assert page.result.verdict.text().endswith("PASS")
    desk.fill(page.judging.stand.inputs, stand="Stand 1")
    assert page.result.reasons.text().startswith("4.1")
    desk.click(page.example)
    assert page.judging.typed.values() == {}
