"""The editor of stage types, with a preview of their curves."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from app.archive.access import Actor
from app.archive.shelves import named_stage, save_stage, stage_names
from app.files.stages import read_stage, stage_document, stage_from_document
from app.gui.context import Context
from app.gui.widgets.basics import button, column, holder, row
from app.gui.widgets.charts_view import ChartsView
from app.gui.widgets.editors import FormEditor, TableEditor
from app.gui.widgets.fields import Document, Field
from app.gui.widgets.shelf_page import ShelfPage
from app.reports.stage_charts import catalogue_charts
from app.reports.tables import axis_title, kept_line
from app.wording import _, term, word
from app.wording.quantities import SPEED
from processing.messages import PumpbenchError
from processing.stage import Rotation, StageType


class Page(ShelfPage):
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
        self.fields.changed.connect(self.check)
        self.points.changed.connect(self.check)
        editor = holder(column(self.fields, (self.points, 1)))
        editor.setFixedWidth(430)
        self.build(
            row(editor, (self.preview, 1)),
            button(_("New"), self._new),
            button(_("Import…"), self._choose_files),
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
        database, actor = self.context.database, self.context.actor

        def work() -> tuple[list[str], list[str]]:
            kept, refused = [], []
            for path in paths:
                try:
                    stage = read_stage(path)
                except PumpbenchError as error:
                    refused.append(word(error.message))
                else:
                    kept.append(
                        kept_line(stage.name, *save_stage(database, actor, stage, importing=True))
                    )
            return kept, refused

        def done(outcome: tuple[list[str], list[str]]) -> None:
            kept, refused = outcome
            self.context.said.emit("\n".join([*refused, *kept][:6]), bool(refused))
            self.context.library_changed.emit()

        self.context.background(work, done, slow=True)

    def _stage(self) -> StageType:
        return stage_from_document(self.fields.store(self.points.columns()))

    def _new(self) -> None:
        self.names.setCurrentRow(-1)
        self.fields.load({"speed_rpm": 2910})
        self.points.load([{}] * 7)
        self.check()

    def _choose_files(self) -> None:
        self.context.choose_files(
            _("Stage types") + " (*.toml *.dta *.DTA)", self.import_files, many=True
        )
