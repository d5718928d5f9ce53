"""The verdict on every test in folders and workbooks, so that a plant can bring in its history."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from datetime import datetime, time
from pathlib import Path
from typing import Any

from app.acceptance.from_table import evaluate_readings
from app.acceptance.job import Job
from app.acceptance.questions import Judged, settled_verdict
from app.acceptance.record import Record
from app.acceptance.report.tables import reasons
from app.acceptance.stored.runs import ACCEPTANCE, ending_of, header_of, load_record
from app.archive.documents import dump
from app.files.circumstances import About, about, written_stages
from app.files.doubts import Question
from app.files.readings import READING_COLUMNS, ReadingOptions, ReadingsFile
from app.files.stages import stage_from_document
from app.files.tables import Source, Table, open_tables
from app.reports.tables import TextTable
from app.wording import UserError, _, term, word
from db.database import Database
from db.recorder import Recorder
from db.records import PointRecord
from db.search import Filter, find_runs
from processing.messages import Message, PumpbenchError, located, message
from processing.spelling import squash
from processing.stage import StageType

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsm", ".xls", ".ods")
_OUTCOMES = ("PASS", "FAIL", "INVALID", "question", "refused")


@dataclass(frozen=True)
class Order:
    """What the tests have in common. What it does not have is taken from each sheet."""

    job: Job
    options: ReadingOptions
    has_stages: bool = True
    has_type: bool = True
    # The stage types that a sheet may name, as documents.
    catalogue: Mapping[str, dict[str, Any]] = field(default_factory=dict)
    judge: Callable[[ReadingsFile, str, Job, ReadingOptions], Record] = evaluate_readings


@dataclass(frozen=True)
class Entry:
    """One test, or a file that holds none."""

    path: Path
    sheet: str | None = None
    # Its number, if the sheet has several.
    test: str | None = None
    about: About = field(default_factory=About)
    record: Record | None = None
    # Why it has no verdict, or was not stored.
    problem: Message | None = None
    is_question: bool = False
    run_id: int | None = None
    is_new: bool = False

    @property
    def outcome(self) -> str:
        if self.record and self.record.result:
            return self.record.result.verdict.value
        return "question" if self.is_question else "refused"

    @property
    def name(self) -> str:
        return ", ".join(filter(None, (self.path.name, self.sheet, self.test and f"№ {self.test}")))

    @property
    def remark(self) -> str:
        if self.problem:
            own = {k: v for k, v in self.problem.values.items() if k not in ("in_file", "in_sheet")}
            return word(Message(self.problem.code, own))
        return " ".join(reasons(self.record)) if self.record else ""


def table_files(paths: Sequence[Path]) -> list[Path]:
    """A folder stands for the tables in it and below it."""
    files = []
    for path in paths:
        inside = sorted(path.rglob("*")) if path.is_dir() else []
        # Excel keeps a "~$" file beside each open workbook.
        own = [
            f
            for f in inside
            if f.suffix.lower() in _SUFFIXES and not f.name.startswith(("~$", "."))
        ]
        if path.is_dir() and not own:
            raise UserError(
                _("has no file ending in {names}"), names=", ".join(_SUFFIXES), in_file=str(path)
            )
        files += own or [path]
    return list(dict.fromkeys(files))


def evaluate_all(
    paths: Sequence[Path], order: Order, progress: Callable[[int, int], None] | None = None
) -> Iterator[Entry]:
    """A bad file or test does not stop the rest. Progress is counted in files."""
    files = table_files(paths)
    types = {squash(name): document for name, document in order.catalogue.items()}
    for done, path in enumerate(files, 1):
        try:
            sources = open_tables(path, READING_COLUMNS, order.options.table)
        except PumpbenchError as error:
            sources = []
            yield Entry(path, problem=error.message)
        for source in sources:
            entry = Entry(path, source.sheet.grid.sheet, source.answers.get("test"))
            try:
                table = source.read({})
                entry = replace(entry, about=about(table))
                with located(**table.place):
                    job = _job(table, entry.about, order, types)
                entry = replace(entry, record=_judged(source, entry, job, order).record)
            except PumpbenchError as error:
                entry = replace(
                    entry, problem=error.message, is_question=isinstance(error, Question)
                )
            yield entry
        if progress:
            progress(done, len(files))


def _judged(source: Source, entry: Entry, job: Job, order: Order) -> Judged:
    options = order.options
    return settled_verdict(
        source, job, options, lambda file, own: order.judge(file, entry.name, own, options)
    )


def _job(table: Table, said: About, order: Order, types: Mapping[str, dict[str, Any]]) -> Job:
    job, conditions = order.job, order.job.conditions
    if not order.has_stages:
        counts = {count for count, _place in written_stages(table)}
        if len(counts) != 1:
            raise UserError(
                _("the sheet does not give one number of stages; give it with --stages")
            )
        conditions = replace(conditions, stages=counts.pop())
    return replace(
        job,
        stage=_stage(table, said.stage_type, order, types.get(squash(said.stage_type))),
        conditions=conditions,
        serial=said.serial or job.serial,
        operator=said.operator or job.operator,
    )


def _stage(table: Table, name: str, order: Order, known: dict[str, Any] | None) -> StageType:
    given = order.job.stage
    if not order.has_type and known is None:
        problem = (
            _('the catalogue has no stage type "{name}"; import it, or use --type')
            if name
            else _("the sheet does not name its stage type; give it with --type")
        )
        raise UserError(problem, name=name)
    if known is None or (order.has_type and squash(name) == squash(given.name)):
        return given
    if order.has_type:
        question = message("doubt-contradiction", quantity="name", written=name, given=given.name)
        choices = {"sheet": "answer-sheet", "option": "answer-option"}
        if table.inquiry.ask("type", question, choices) == "option":
            return given
    return stage_from_document(known)


def keep(database: Database, entry: Entry) -> Entry:
    """Stores a test under its own date, unless the archive has these readings of the section."""
    record, day = entry.record, entry.about.day
    if record is None:
        return entry
    if not record.job.serial:
        return replace(entry, problem=message("batch-no-serial"))
    for run in find_runs(database, Filter(record.job.serial)):
        is_ours = run.serial == record.job.serial and run.kind == ACCEPTANCE
        if is_ours and load_record(database, run.id).readings == record.readings:
            return replace(entry, run_id=run.id)
    # At noon, so that the day stays the same in the time zone of a central database.
    started = datetime.combine(day, time(12)).astimezone() if day else None
    recorder = Recorder(database, header_of(record.setup, []), started=started)
    for step, reading in record.readings.items():
        recorder.add_point(PointRecord(step, None, dump(reading)))
    recorder.finish(ending_of(record))
    problem = None if day else message("batch-no-date")
    return replace(entry, run_id=recorder.run_id, is_new=True, problem=problem)


def batch_json(entries: Sequence[Entry]) -> dict[str, Any]:
    counts = Counter(entry.outcome for entry in entries)
    tests = [
        {
            "file": str(entry.path),
            "sheet": entry.sheet,
            "test": entry.test,
            "serial": entry.record.job.serial or None
            if entry.record
            else entry.about.serial or None,
            "date": entry.about.day.isoformat() if entry.about.day else None,
            "operator": entry.about.operator or None,
            "type": entry.record.job.stage.name if entry.record else None,
            "outcome": entry.outcome,
            "verdict": entry.outcome if entry.record else None,
            "message": entry.remark or None,
            "notices": list(map(word, entry.record.notices)) if entry.record else [],
            "run_id": entry.run_id,
            "new": entry.is_new,
        }
        for entry in entries
    ]
    return {"tests": tests, "summary": {outcome: counts[outcome] for outcome in _OUTCOMES}}


def batch_table(entries: Sequence[Entry]) -> TextTable:
    headings = [_("File"), _("Serial number"), _("Date"), _("Operator"), _("Verdict")]
    rows = [
        [
            *(
                entry.name,
                entry.about.serial,
                entry.about.day.isoformat() if entry.about.day else "",
            ),
            *(entry.about.operator, term(entry.outcome), str(entry.run_id or ""), entry.remark),
        ]
        for entry in entries
    ]
    return TextTable([*headings, _("Run"), _("Remarks")], rows, (0, 1, 2, 3, 4, 6))


def summary_line(entries: Sequence[Entry]) -> str:
    counts = Counter(entry.outcome for entry in entries)
    parts = "; ".join(f"{term(own)}: {counts[own]}" for own in _OUTCOMES if counts[own])
    line = _("Tests: {count}. {parts}.").format(count=len(entries), parts=parts)
    if stored := sum(entry.run_id is not None for entry in entries):
        new = sum(entry.is_new for entry in entries)
        line += " " + _("Stored: {new}; already in the archive: {old}.").format(
            new=new, old=stored - new
        )
    return line
