"""Open a table of readings, see its verdict, and keep it in the archive."""

from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from PySide6.QtWidgets import QTabWidget, QWidget

from app.acceptance.batch import Entry, Order
from app.acceptance.example_marks import marked_if_example
from app.acceptance.from_table import evaluate_readings
from app.acceptance.job import Job
from app.acceptance.record import Record
from app.acceptance.report.tables import verdict_text
from app.acceptance.stored.runs import save_record
from app.files.doubts import Question
from app.files.readings import READING_COLUMNS, ReadingOptions
from app.files.stages import EXAMPLES
from app.files.tables import TableOptions, preview_of
from app.gui.context import Context, explain, table_filters
from app.gui.job_fields import JobFields, Shelves, bounded, detail_fields, job_from, water_fields
from app.gui.pages.table.batch_view import BatchView
from app.gui.pages.table.reading import Outcome, evaluated, sheet_names
from app.gui.widgets.basics import Note, button, column, holder, label, lay_out, row, scrolling
from app.gui.widgets.editors import FormEditor
from app.gui.widgets.fields import Document, Field
from app.gui.widgets.import_preview import ImportPreview
from app.gui.widgets.question_bar import QuestionBar
from app.gui.widgets.record_view import RecordView
from app.gui.widgets.sheet_view import SheetView
from app.wording import UserError, _
from app.wording.quantities import PRESSURE, SPEED, TORQUE
from processing.messages import PumpbenchError

_EXAMPLE_STAGES = "120"
_OWN_TO_A_TABLE = ("serial", "operator", "customer", "order", "field", "well", "notes")


class Page(QWidget):
    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._shelves = Shelves([], {}, {})
        self._path: Path | None = None
        self._record: Record | None = None
        self._asked = 0
        # What is typed before the first table is meant for that table.
        self._has_shown = False
        # Whether a problem has taken the user from the result to another tab.
        self._was_turned_away = False
        self._pressure_unit = PRESSURE.unit
        # To the questions about this sheet, and from clicks on its cells.
        self.answers: dict[str, str] = {}
        self.fields = FormEditor(
            [
                Field("sheet", _("Sheet"), "choice"),
                Field("where_column", _("Only rows where"), "choice"),
                Field("where_value", _("…has the value"), hint="10..20"),
                Field("type", _("Stage type"), "choice"),
                Field("stages", _("Stages"), "whole"),
                Field("rules", _("Rules"), "choice"),
                Field("speed", SPEED.heading(_("Speed")), "number", hint=_("from the table")),
                Field(
                    "idle_torque",
                    TORQUE.heading(_("Idle torque")),
                    "number",
                    hint=_("from the table"),
                ),
                Field(
                    "inlet_pressure",
                    PRESSURE.heading(_("Inlet")),
                    "number",
                    hint=_("from the table"),
                ),
                Field("serial", _("Serial number")),
                Field("operator", _("Operator"), hint=_("as logged in")),
                *water_fields(),
                *detail_fields(),
            ]
        )
        for key in ("solids", "oil"):
            self.fields.inputs[key].setPlaceholderText("")
        self.judging = JobFields(context.database)
        self.file = label(
            _("Open a CSV file or a workbook with one row for each point."), wrap=True
        )
        self.problem, self.result = Note(), RecordView(verdict_size=28)
        self.open = button(_("Open a table…"), self._choose, primary=True)
        self.example = button(_("Example"), self._open_example)
        self.save = button(_("Keep in the archive"), self._save)
        side = holder(
            column(
                row(self.open, self.example),
                self.file,
                (scrolling(column(self.fields, self.judging, None)), 1),
                self.save,
            )
        )
        side.setFixedWidth(410)
        self.preview, self.tabs = ImportPreview(READING_COLUMNS), QTabWidget()
        self.tabs.addTab(holder(column(self.result), 4), _("Result"))
        self.question, self.sheet = QuestionBar(), SheetView()
        self.batch = BatchView(context, self._order)
        self.tabs.addTab(self.sheet, _("The sheet as read"))
        self.tabs.addTab(self.preview, _("Columns of the file"))
        self.tabs.addTab(self.batch, _("Many tests"))
        self.question.answered.connect(self._answer)
        self.sheet.answered.connect(self._answer)
        self.sheet.column_named.connect(self.preview.name_column)
        self.sheet.undone.connect(self._forget_answers)
        self.batch.chosen.connect(self._open_entry)
        self.fields.inputs["sheet"].currentIndexChanged.connect(self._sheet_changed)
        self.preview.changed.connect(self._evaluate)
        right = column(self.problem, self.question, (self.tabs, 1))
        lay_out(self, row(side, (right, 1)))
        self.fields.changed.connect(self._evaluate)
        self.judging.changed.connect(self._evaluate)
        context.library_changed.connect(self._reload)
        self._show(self._asked, Outcome())
        self._offer(Shelves.of(context.database))

    def open_file(
        self, path: Path, sheet: str | None = None, answers: Mapping[str, str] | None = None
    ) -> None:
        def opened(sheets: list[str]) -> None:
            self.file.setText(path.name)
            self._forget_section()
            self._has_shown = True
            self.fields.inputs["sheet"].offer(sheets)
            self.fields.inputs["sheet"].choose(sheet or next(iter(sheets), ""))
            self.fields.inputs["serial"].setPlaceholderText("")
            self._path, self.answers = path, dict(answers or {})
            self.fields.inputs["where_column"].offer([])
            self.preview.forget()
            self.tabs.setCurrentIndex(0)
            self._evaluate()

        self._asked += 1
        self._show(self._asked, Outcome())
        self._path = None
        self._context.background(
            lambda: sheet_names(path),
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
        self.judging.offer(shelves)
        self._evaluate()

    def _values(self) -> Document:
        return {"operator": self._context.actor.name} | self.fields.store({})

    def _forget_section(self) -> None:
        """What was typed for one table must never pass for the next one's."""
        self.judging.typed.clear()
        if self._has_shown:
            self.fields.blockSignals(True)
            for key in _OWN_TO_A_TABLE:
                self.fields.set_text(key, "")
            self.fields.blockSignals(False)
            self.judging.stand.load(
                self.judging.stand.store({}, leniently=True) | {"tested_on": None}
            )

    def _options(self, values: Document, job: Job | None) -> ReadingOptions:
        idle = bounded(values, "idle_torque", _("Idle torque"), 0, 1e5)
        inlet = values.get("inlet_pressure")
        inlet = inlet if inlet is None else self._pressure_unit.to_si(inlet)
        return ReadingOptions(TableOptions(), job.speed if job else None, idle, inlet)

    def _order(self, has_own_types: bool) -> Order:
        values = self._values()
        has_stages = values.get("stages") is not None
        job = job_from(
            values | {"serial": ""} | ({} if has_stages else {"stages": 1}), self._shelves
        )
        options = self._options(values, job)
        # Typed values are one section's, so a batch takes only the stand.
        stand = self.judging.complete(job)[1]
        return Order(
            job,
            options,
            has_stages,
            not has_own_types,
            self._shelves.stages,
            lambda file, name, own, how: marked_if_example(
                evaluate_readings(file, name, own, how, stand())
            ),
        )

    def _open_entry(self, entry: Entry) -> None:
        if entry.record:
            self.fields.inputs["type"].choose(entry.record.job.stage.name)
        self.open_file(entry.path, entry.sheet, {"test": entry.test} if entry.test else {})

    def _answer(self, key: str, choice: str) -> None:
        self.answers[key] = choice
        self._evaluate()

    def _forget_answers(self) -> None:
        self.answers = {}
        self.preview.undo()

    def _sheet_changed(self) -> None:
        if self._path:
            self._forget_section()
        self.answers = {}
        self.preview.forget()
        self._evaluate()

    def _evaluate(self) -> None:
        path = self._path
        if path is None:
            return
        self._asked += 1
        asked = self._asked
        # What is on the screen is for other inputs now, and must not be saved.
        self.save.setEnabled(False)
        job: Job | PumpbenchError
        stand = None
        try:
            values = self._values()
            job, stand = self.judging.complete(job_from(values, self._shelves))
            options = self._options(values, job)
        except PumpbenchError as error:
            values, job, options = {}, error, ReadingOptions()
        column_key, value = values.get("where_column"), values.get("where_value")
        table = TableOptions(
            self.fields.inputs["sheet"].key or None,
            dict(self.preview.mapping),
            {column_key: value} if column_key and value else {},
            dict(self.answers),
        )
        options = replace(options, table=table)
        self._context.background(
            lambda: (
                evaluated(path, job, options, stand() if stand else None)
                if asked == self._asked
                else Outcome()
            ),
            lambda outcome: self._show(asked, outcome),
            self.problem.say,
        )

    def _show(self, asked: int, outcome: Outcome) -> None:
        if asked != self._asked:
            return
        record, error = outcome.record, outcome.error
        self._record = record
        self.question.ask(error.doubt if isinstance(error, Question) else None)
        self.problem.say(explain(error) if error and not self.question.doubt else "")
        self.result.setVisible(record is not None)
        self.save.setEnabled(record is not None)
        self.sheet.show_sheet(outcome.sheet)
        self.sheet.undo.setEnabled(bool(self.answers or self.preview.mapping))
        if outcome.sheet:
            preview = preview_of(outcome.sheet)
            self.preview.show_preview(preview)
            titles = {f"#{n}": title for n, title in enumerate(preview.header.titles, 1) if title}
            self.fields.inputs["where_column"].offer({"": ""} | titles)
        self.tabs.setTabText(
            0, ": ".join(filter(None, (_("Result"), verdict_text(record) if record else "")))
        )
        if record:
            self.result.show_record(record)
            self.fields.inputs["serial"].setPlaceholderText(record.job.serial)
        if record and self._was_turned_away:
            self.tabs.setCurrentIndex(0)
        is_on_result = self.tabs.currentIndex() == 0
        if error and outcome.sheet and is_on_result:
            is_of_a_column = "--column" in self.problem.text()
            self.tabs.setCurrentWidget(self.preview if is_of_a_column else self.sheet)
        self._was_turned_away = bool(error) and (is_on_result or self._was_turned_away)

    def _save(self) -> None:
        context, record = self._context, self._record
        if record and (day := self.judging.stand.store({}).get("tested_on")):
            facts = replace(record.findings.facts, tested_on=day)
            record = replace(record, findings=replace(record.findings, facts=facts))

        def save() -> int:
            if not (record and record.job.serial):
                raise UserError(_("enter the section's serial number"))
            return save_record(context.database, record).run_id or 0

        def saved(run_id: int) -> None:
            context.runs_changed.emit()
            context.run_wanted.emit(run_id)

        self.save.setEnabled(not (record and record.job.serial))
        context.background(save, saved)
