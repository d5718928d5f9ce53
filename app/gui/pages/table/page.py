"""Open a table of readings, see its verdict, and keep it in the archive."""

from pathlib import Path

from PySide6.QtWidgets import QTabWidget, QWidget

from app.acceptance.from_table import evaluate_file
from app.acceptance.record import Record
from app.acceptance.stored.runs import save_record
from app.files.grids import read_grids
from app.files.readings import READING_COLUMNS, ReadingOptions
from app.files.stages import EXAMPLES
from app.files.tables import Preview, TableOptions, preview_table
from app.gui.context import Context, explain, table_filters
from app.gui.job_fields import Shelves, detail_fields, job_from, water_fields
from app.gui.widgets.basics import Note, button, column, holder, label, lay_out, row, scrolling
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Field
from app.gui.widgets.import_preview import ImportPreview
from app.gui.widgets.record_view import RecordView
from app.wording import UserError, _
from app.wording.quantities import SPEED
from processing.messages import PumpbenchError

_EXAMPLE_STAGES = "120"


class Page(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._shelves = Shelves([], {}, {})
        self._path: Path | None = None
        self._record: Record | None = None
        self._asked = 0
        self.fields = FormEditor(
            [
                Field("sheet", _("Sheet"), "choice"),
                Field("where_column", _("Only rows where"), "choice"),
                Field("where_value", _("…has the value"), hint="10..20"),
                Field("type", _("Stage type"), "choice"),
                Field("stages", _("Stages"), "whole"),
                Field("rules", _("Rules"), "choice"),
                Field("speed", SPEED.heading(_("Speed")), "number", hint=_("from the table")),
                Field("serial", _("Serial number")),
                *water_fields(),
                *detail_fields(),
            ]
        )
        for key in ("solids", "oil"):
            self.fields.inputs[key].setPlaceholderText("")
        self.file = label(
            _("Open a CSV file or a workbook with one row for each point."), wrap=True
        )
        self.problem, self.result = Note(), RecordView(verdict_size=28)
        self.open = button(_("Open a table…"), self._choose, primary=True)
        self.example = button(_("Example"), self._open_example)
        self.save = button(_("Keep in the archive"), self._save)
        side = holder(
            column(row(self.open, self.example), self.file, (scrolling(self.fields), 1), self.save)
        )
        side.setFixedWidth(410)
        self.preview, self.tabs = ImportPreview(READING_COLUMNS), QTabWidget()
        self.tabs.addTab(holder(column(self.result), 4), _("Result"))
        self.tabs.addTab(self.preview, _("Columns of the file"))
        self.preview.changed.connect(self._evaluate)
        right = column(self.problem, (self.tabs, 1))
        lay_out(self, row(side, (right, 1)))
        self.fields.changed.connect(self._evaluate)
        context.library_changed.connect(self._reload)
        self._show(self._asked, None)
        self._offer(Shelves.of(context.database))

    def open_file(self, path: Path) -> None:
        def opened(sheets: list[str]) -> None:
            self._path = path
            self.file.setText(path.name)
            self.fields.inputs["sheet"].offer(sheets)
            self.fields.inputs["where_column"].offer([])
            self.preview.forget()
            self.tabs.setCurrentIndex(0)
            self._evaluate()

        self._show(self._asked, None)
        self._path = None
        self._context.background(
            lambda: [grid.sheet for grid in read_grids(path) if grid.sheet],
            opened,
            self.problem.say,
        )

    def _choose(self) -> None:
        self._context.choose_files(table_filters(), lambda paths: self.open_file(paths[0]))

    def _open_example(self) -> None:
        self.fields.inputs["stages"].setText(_EXAMPLE_STAGES)
        self.fields.inputs["type"].choose(list(self._shelves.stages)[-1])
        self.open_file(EXAMPLES / "good.csv")

    def _reload(self) -> None:
        self._context.background(lambda: Shelves.of(self._context.database), self._offer)

    def _offer(self, shelves: Shelves) -> None:
        self._shelves = shelves
        self.fields.inputs["type"].offer(list(shelves.stages))
        self.fields.inputs["rules"].offer(shelves.rule_titles)
        self._evaluate()

    def _evaluate(self) -> None:
        path = self._path
        if path is None:
            return
        self._asked += 1
        asked = self._asked
        # What is on the screen is for other inputs now, and must not be saved.
        self.save.setEnabled(False)
        sheet = self.fields.inputs["sheet"].key or None
        self._context.background(
            lambda: preview_table(path, READING_COLUMNS, TableOptions(sheet)),
            self._show_preview,
            lambda _problem: self.preview.forget(),
        )
        try:
            values = self.fields.store({"operator": self._context.actor.name})
            job = job_from(values, self._shelves)
        except PumpbenchError as error:
            self._show(asked, None, explain(error))
            return
        column_key, value = values.get("where_column"), values.get("where_value")
        where = {column_key: value} if column_key and value else {}
        options = ReadingOptions(TableOptions(sheet, dict(self.preview.mapping), where), job.speed)
        self._context.background(
            lambda: evaluate_file(path, job, options) if asked == self._asked else None,
            lambda record: self._show(asked, record),
            lambda problem: self._show(asked, None, problem),
        )

    def _show_preview(self, preview: Preview) -> None:
        self.preview.show_preview(preview)
        titles = {f"#{n}": title for n, title in enumerate(preview.header.titles, 1) if title}
        self.fields.inputs["where_column"].offer({"": ""} | titles)

    def _show(self, asked: int, record: Record | None, problem: str = "") -> None:
        if asked == self._asked:
            self._record = record
            self.problem.say(problem)
            self.result.setVisible(record is not None)
            self.save.setEnabled(record is not None)
            if record:
                self.result.show_record(record)
            elif problem and self.preview.rowCount():
                self.tabs.setCurrentWidget(self.preview)

    def _save(self) -> None:
        context, record = self._context, self._record

        def save() -> int:
            if not (record and record.job.serial):
                raise UserError(_("enter the section's serial number"))
            return save_record(context.database, record).run_id or 0

        def saved(run_id: int) -> None:
            context.runs_changed.emit()
            context.run_wanted.emit(run_id)

        self.save.setEnabled(not (record and record.job.serial))
        context.background(save, saved)
