"""The editor of stage types, with a preview of their curves."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtWidgets import QPlainTextEdit

from app.acceptance.report.stage_charts import catalogue_charts
from app.archive.access import Actor
from app.archive.importing import Imported, import_catalogue, imported_line
from app.archive.shelves import STAGE_TYPES, named_stage, save_stage, stage_names
from app.files.catalogue_tables import CATALOGUE_COLUMNS
from app.files.catalogues import SUFFIXES, is_table, read_catalogue
from app.files.stages import stage_document, stage_from_document, write_stage
from app.files.tables import TableOptions
from app.gui.context import Context
from app.gui.widgets.basics import button, column, holder, row
from app.gui.widgets.charts_view import ChartsView
from app.gui.widgets.column_dialog import read_or_ask
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Document, Field
from app.gui.widgets.shelf_page import ShelfPage
from app.reports.tables import axis_title, exported_line
from app.wording import _, term
from app.wording.quantities import SPEED
from processing.stage import Rotation, StageType


class Page(ShelfPage):
    GUARDS_EDITS, RETIRES = True, STAGE_TYPES

    def __init__(self, context: Context) -> None:
        super().__init__(context)
        self.fields = FormEditor(
            [
                Field("name", _("Name")),
                Field("maker", _("Maker")),
                Field("rotation", _("Rotation"), "choice", {r.value: term(r) for r in Rotation}),
                Field("speed_rpm", SPEED.heading(_("Speed")), "number"),
                Field("nominal_flow_m3day", _("Nominal flow, m³/day"), "number"),
                Field("range_m3day.0", _("Working range from, m³/day"), "number"),
                Field("range_m3day.1", _("Working range to, m³/day"), "number"),
            ]
        )
        self.points = TableEditor(
            [
                Field("flow_m3day", _("Flow, m³/day"), "number"),
                Field("head_m", axis_title("head"), "number"),
                Field("power_w", axis_title("power"), "number"),
            ]
        )
        self.preview = ChartsView(columns=1, count=3)
        self.remarks = QPlainTextEdit(readOnly=True)
        self.remarks.setMaximumHeight(110)
        self.remarks.hide()
        self.fields.changed.connect(self.check)
        self.points.changed.connect(self.check)
        editor = holder(column(self.fields, (self.points, 1)))
        editor.setFixedWidth(430)
        self.build(
            column((row(editor, (self.preview, 1)), 1), self.remarks),
            button(_("New"), lambda: self.unless_edited(self._new)),
            button(_("Import…"), self._choose_files),
            button(_("Import a folder…"), self._choose_folder),
            button(_("Export…"), lambda: context.attempt(self._export)),
        )

    def list_names(self) -> list[str]:
        return stage_names(self.context.database)

    def fetch(self, name: str) -> Document:
        return stage_document(named_stage(self.context.database, name))

    def load(self, document: Document) -> None:
        self.fields.load(document)
        self.points.load_columns(document)

    def edited(self) -> tuple[str, Callable[[Actor], tuple[int, bool]]]:
        stage = self._stage()
        return stage.name, partial(save_stage, self.context.database, stage=stage)

    def check(self) -> None:
        super().check()
        self.preview.show_charts([] if self.problem.text() else catalogue_charts(self._stage()))

    def import_files(self, paths: list[Path]) -> None:
        path = paths[0]

        def workable(options: TableOptions) -> TableOptions:
            found = list(read_catalogue(path, options))
            if found and not any(one.stage for one in found):
                raise found[0].refusal()
            return options

        if len(paths) == 1 and path.is_file() and is_table(path):
            read_or_ask(
                self.context, path, CATALOGUE_COLUMNS, workable, partial(self._import, paths)
            )
        else:
            self._import(paths, None)

    def _import(self, paths: list[Path], options: TableOptions | None) -> None:
        context, actor = self.context, self.context.actor

        def progress(done: int, count: int) -> None:
            context.said.emit(
                _("Importing: {done} of {count}").format(done=done, count=count), False
            )

        def done(outcomes: list[Imported]) -> None:
            refused = sum(one.found.stage is None for one in outcomes)
            context.said.emit(imported_line(len(outcomes) - refused, refused), bool(refused))
            doubts = [one.line for one in outcomes if one.found.message]
            self.remarks.setPlainText("\n".join(doubts))
            self.remarks.setVisible(bool(doubts))
            context.library_changed.emit()

        context.background(
            lambda: list(import_catalogue(context.database, actor, paths, options, progress)),
            done,
            slow=True,
        )

    def _export(self) -> None:
        stage = self._stage()
        self.context.save_as(
            stage.name,
            (".toml", ".DTA"),
            lambda path: exported_line(path, write_stage(stage, path)),
        )

    def _stage(self) -> StageType:
        return stage_from_document(self.fields.store(self.points.columns()))

    def _new(self) -> None:
        self.names.setCurrentRow(-1)
        self.fields.load({"speed_rpm": 2910})
        self.points.load([{}] * 7)
        self.check()
        self._is_edited = False

    def _choose_files(self) -> None:
        patterns = " ".join(f"*{suffix}" for suffix in SUFFIXES)
        self.context.choose_files(
            f"{_('Stage types')} ({patterns} *.DTA);;{_('All files')} (*)",
            self.import_files,
            many=True,
        )

    def _choose_folder(self) -> None:
        self.context.choose_folder(lambda folder: self.import_files([folder]))
