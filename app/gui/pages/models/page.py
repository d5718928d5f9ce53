"""The table of section models: a designation, a stage type and a stage count to a row."""

from dataclasses import asdict
from pathlib import Path

from PySide6.QtWidgets import QWidget

from app.acceptance.sections import SectionModel, models_from, save_models, stored_models
from app.archive.shelves import stage_names
from app.files.job_lists import Row, read_sections
from app.gui.context import Context, table_filters
from app.gui.pages.testing.job_list_view import unread_lines
from app.gui.widgets.basics import button, column, label, lay_out, row
from app.gui.widgets.editors import TableEditor
from app.gui.widgets.fields import Field
from app.wording import _, term
from processing.spelling import fold


class Page(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._types: dict[str, str] = {}
        self.table = TableEditor(
            [
                Field("designation", _("Designation")),
                Field("type", _("Stage type"), "choice", self._types),
                Field("stages", _("Stages"), "whole"),
                Field("housing", term("detail-housing")),
            ]
        )
        self.load = button(_("Import…"), self._choose)
        self.save = button(_("Save"), lambda: context.attempt(self._save), primary=True)
        about = _("The operator finds a model by typing any part of it, and it fills in the rest.")
        buttons = row(self.load, self.save, None)
        lay_out(self, column(label(about, wrap=True), (self.table, 1), buttons))
        self.table.grid.horizontalHeader().setMinimumSectionSize(220)
        context.library_changed.connect(self._list_types)
        self._list_types()
        context.background(lambda: stored_models(context.database), self._show)

    def _list_types(self) -> None:
        self._context.background(
            lambda: {name: name for name in stage_names(self._context.database)}, self._types.update
        )

    def _show(self, models: list[SectionModel]) -> None:
        self.table.load([asdict(model) for model in models] or [{}])

    def _rows(self) -> list[Row]:
        return [{key: str(value) for key, value in own.items()} for own in self.table.rows()]

    def _choose(self) -> None:
        self._context.choose_files(table_filters(), lambda paths: self._import(paths[0]))

    def _import(self, path: Path) -> None:
        def add(found: tuple[list[Row], list[str]]) -> None:
            new = models_from(found[0], self._types)
            names = {fold(model.designation) for model in new}
            kept = [
                own for own in self.table.rows() if fold(own.get("designation", "")) not in names
            ]
            self.table.load([*kept, *map(asdict, new)])
            text = _("Models read: {count}. Press Save to keep them.").format(count=len(new))
            self._context.said.emit(" ".join([text, *unread_lines(found[1])]), False)

        self._context.background(lambda: read_sections(path, "designation"), add)

    def _save(self) -> None:
        context, actor = self._context, self._context.actor
        models = models_from(self._rows(), self._types)

        def saved(_nothing: None) -> None:
            context.said.emit(_("Models saved: {count}.").format(count=len(models)), False)
            context.library_changed.emit()

        context.background(lambda: save_models(context.database, actor, models), saved)
