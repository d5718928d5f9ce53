"""The editor of pumping units."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QGridLayout, QTabWidget

from app.archive.access import Actor
from app.diagnosis.model import UnitCurves
from app.diagnosis.stored import named_unit, save_unit, unit_names
from app.diagnosis.tables import CURRENT, percent
from app.diagnosis.units import read_unit_document, unit_from_document
from app.gui.context import Context, explain
from app.gui.pages.diagnosis import unit_fields
from app.gui.widgets.basics import button, column, group, label, scrolling
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Document, look_up, put
from app.gui.widgets.shelf_page import ShelfPage
from app.wording import _
from app.wording.quantities import FLOW, HEAD
from processing.messages import PumpbenchError

_CURVE = "motor.load_curve"


class UnitEditor(ShelfPage):
    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self._forms: list[FormEditor] = []
        self._checks = 0
        self.tabs, self.summary = QTabWidget(), label(wrap=True)
        self.curve = TableEditor(unit_fields.load_curve_fields())
        self.curve.changed.connect(self.check)
        self._add_tab(_("Pump's stage"), unit_fields.pump_groups())
        self._add_tab(_("Seals and bearings"), unit_fields.seal_groups())
        motor = self._add_tab(_("Its motor"), unit_fields.motor_groups())
        motor.addWidget(group(_("Load curve, if known"), self.curve), 1, 0, 1, 2)
        self._add_tab(_("Limits of wear"), unit_fields.limit_groups())
        self.inputs = {key: line for form in self._forms for key, line in form.inputs.items()}
        self.new = button(_("New"), self._new)
        self.import_button = button(_("Import…"), self._choose_file)
        self.build(column((self.tabs, 1), self.summary), self.new, self.import_button)

    def _add_tab(self, title: str, groups: list[unit_fields.Group]) -> QGridLayout:
        grid = QGridLayout()
        for index, (name, fields) in enumerate(groups):
            self._forms.append(FormEditor(fields))
            self._forms[-1].changed.connect(self.check)
            grid.addWidget(group(name, self._forms[-1]), *divmod(index, 2))
        grid.setRowStretch(grid.rowCount(), 1)
        self.tabs.addTab(scrolling(grid), title)
        return grid

    def list_names(self) -> list[str]:
        return unit_names(self.context.database)

    def fetch(self, name: str) -> Document:
        return named_unit(self.context.database, name)

    def load(self, document: Document) -> None:
        for form in self._forms:
            form.load(document)
        self.curve.load_columns(look_up(document, _CURVE) or {})

    def edited(self) -> tuple[str, Callable[[Actor], tuple[int, bool]]]:
        document = self._document()
        return document.get("name", ""), partial(
            save_unit, self.context.database, document=document
        )

    def check(self) -> None:
        """In another thread, since it tunes the motor and runs the model."""
        self._checks += 1
        asked = self._checks

        def show(summary: str, problem: str = "") -> None:
            if asked == self._checks:
                self.summary.setText(summary)
                self.problem.say(problem)
                self.save.setEnabled(not problem)

        try:
            document = self._document()
        except PumpbenchError as error:
            show("", explain(error))
            return
        self.context.background(
            lambda: _summary(document) if asked == self._checks else "", show, partial(show, "")
        )

    def _document(self) -> Document:
        document: Document = {}
        for form in self._forms:
            form.store(document)
        put(document, _CURVE, self.curve.columns() or None)
        return document

    def _new(self) -> None:
        self.names.setCurrentRow(-1)
        self.show_document({})

    def _choose_file(self) -> None:
        def read(paths: list[Path]) -> None:
            self.names.setCurrentRow(-1)
            self.context.background(lambda: read_unit_document(paths[0]), self.show_document)

        self.context.choose_files(_("Pumping units") + " (*.toml)", read)


def _summary(document: Document) -> str:
    curves = UnitCurves.of(unit_from_document(document))
    run, best = curves.together, curves.best
    return _("Uncalibrated best point: {flow}; {head}; {current}; {efficiency} %.").format(
        flow=FLOW.text(run.flow[best]),
        head=HEAD.text(run.head[best]),
        current=CURRENT.text(run.motor.current[best] if run.motor else None),
        efficiency=percent(run.efficiency[best]),
    )
