"""The program's Python interface. Any other name that is new since release 0.1.0 is internal.

Values are in SI, with speed in rad/s and temperature in °C. Results are the JSON documents of the
matching commands, whose keys name their units. Bad input raises `PumpbenchError`,
and an argument of the wrong type may raise `TypeError`. Messages name the options of the commands.

`EXAMPLES` is the folder of the example files that come with the program. `Database`, `RuleSet`,
`StageType` and `Table` are the types of what the functions return, for annotations.
"""

import os
from collections.abc import Iterable, Mapping
from contextlib import nullcontext
from dataclasses import dataclass, replace
from functools import cached_property
from operator import index
from os import PathLike
from pathlib import Path
from typing import Any

from app import wording
from app.acceptance import batch
from app.acceptance.from_table import evaluate_readings
from app.acceptance.job import Job
from app.acceptance.questions import settled_verdict
from app.acceptance.report import exports
from app.acceptance.report.journal_json import runs_json
from app.acceptance.report.protocol import load_protocol
from app.acceptance.report.result_json import record_json
from app.acceptance.stored.namesakes import namesakes_by_run
from app.acceptance.stored.runs import save_record
from app.archive import location
from app.archive.access import Actor, engineer
from app.balance.case import case_from, read_case
from app.balance.result_json import balance_json
from app.balance.studies import gather
from app.diagnosis.result_json import diagnosis_json
from app.diagnosis.sweeps import read_sweep
from app.diagnosis.units import read_unit
from app.engineering import tools
from app.files import catalogues, rules
from app.files.doubts import Question
from app.files.reading_fields import DENSITIES
from app.files.readings import ReadingOptions, open_readings, readings_in, settled_readings
from app.files.stages import EXAMPLES
from app.files.tables import Source, TableOptions
from app.files.text import read_toml
from app.wording import UserError, _, word
from db.database import Database
from db.search import Filter, actions_by_run, find_runs
from processing import diagnosis
from processing.acceptance import Conditions, Reading, RuleSet
from processing.balance import analyse
from processing.messages import PumpbenchError, located
from processing.stage import SLOWEST_SPEED, StageType

__all__ = [
    "EXAMPLES",
    "Database",
    "PumpbenchError",
    "Question",
    "RuleSet",
    "StageType",
    "Table",
    "balance",
    "diagnose",
    "evaluate",
    "evaluate_all",
    "explain",
    "list_runs",
    "load_run",
    "losses",
    "open_archive",
    "read_rules",
    "read_table",
    "read_type",
    "save_protocol",
    "set_language",
    "wear",
]
_File = str | PathLike[str]


def read_type(file: _File) -> StageType:
    """The one stage type in a TOML, DTA or catalogue file.

    >>> stage = read_type(EXAMPLES / "stage.toml")
    >>> stage.name, round(stage.nominal_flow * 86400)
    ('Example 5-80', 80)
    """
    return catalogues.only_stage(Path(file))


def read_rules(name_or_file: _File = rules.DEFAULT_RULES) -> RuleSet:
    """A rule set that comes with the program, or one in a file.

    >>> [criterion.clause for criterion in read_rules("expert-council").criteria]
    ['4.3', '4.4', '4.5', '4.6']
    """
    return rules.load_rules(str(name_or_file))


@dataclass(frozen=True)
class Table:
    """A table of readings, as `evaluate` takes it."""

    name: str
    conditions: Conditions
    options: ReadingOptions
    source: Source

    @cached_property
    def readings(self) -> tuple[Reading, ...]:
        return settled_readings(self.source, self.conditions, self.options).readings


def read_table(
    file: _File,
    stages: int,
    *,
    sheet: str | None = None,
    speed: float | None = None,
    density: float | None = None,
    columns: Mapping[str, str] | None = None,
    idle_torque: float | None = None,
    inlet_pressure: float | None = None,
    answers: Mapping[str, str] | None = None,
) -> Table:
    """A section's readings from a CSV file or a workbook, in the order of rising flow.

    `speed`, `density`, `idle_torque` and `inlet_pressure` serve where the table has no such column.
    `columns` says what a heading means, as `--column` does. A doubt that matters raises `Question`,
    here or from `evaluate` or `readings`; `answers` maps its `doubt.key` to one of `doubt.choices`.

    >>> table = read_table(EXAMPLES / "good.csv", stages=120)
    >>> len(table.readings), table.readings[0].flow
    (16, 0.0)
    """
    _check(density=(density, *DENSITIES), speed=(speed, SLOWEST_SPEED, 1e4))
    _check(idle_torque=(idle_torque, 0.0, 1e6), inlet_pressure=(inlet_pressure, -1e5, 1e8))
    path, conditions = Path(file), Conditions(index(stages), density and float(density))
    told = TableOptions(
        None if sheet is None else str(sheet), dict(columns or {}), answers=dict(answers or {})
    )
    options = ReadingOptions(told, speed, idle_torque, inlet_pressure)
    source = open_readings(path, options)
    with located(**source.sheet.place):
        readings_in(source.read({}), conditions, options)
    return Table(path.name, conditions, options, source)


def evaluate(
    table: Table,
    stage: StageType,
    rules: RuleSet | None = None,
    *,
    serial: str = "",
    save_to: Database | None = None,
) -> dict[str, Any]:
    """The verdict on a table, as `pumpbench evaluate` gives it, by default by the Council's rules.

    `save_to` stores the run under its `serial`. An archive that has accounts refuses it.

    >>> table = read_table(EXAMPLES / "low-head.csv", stages=120)
    >>> result = evaluate(table, read_type(EXAMPLES / "stage.toml"))
    >>> result["verdict"], [c["clause"] for c in result["criteria"] if not c["ok"]][0]
    ('FAIL', '4.3')
    """
    operator = location.system_user()
    job = Job(stage, table.conditions, rules or read_rules(), str(serial).strip(), operator)
    record = settled_verdict(
        table.source,
        job,
        table.options,
        lambda file, job: evaluate_readings(file, table.name, job, table.options),
    ).record
    if save_to:
        if not record.job.serial:
            raise UserError(_("enter the section's serial number"))
        # The caller brings its own type and rules, which only an engineer may do.
        engineer(save_to, Actor(operator))
        record = save_record(save_to, record)
    return record_json(record)


def evaluate_all(
    paths: Iterable[_File],
    stage: StageType,
    rules: RuleSet | None = None,
    *,
    stages: int | None = None,
    answers: Mapping[str, str] | None = None,
    save_to: Database | None = None,
) -> dict[str, Any]:
    """The verdict on every test in folders and workbooks, as `pumpbench batch` gives them.

    >>> files = [EXAMPLES / "good.csv", EXAMPLES / "low-head.csv"]
    >>> found = evaluate_all(files, read_type(EXAMPLES / "stage.toml"), stages=120)
    >>> [test["verdict"] for test in found["tests"]]
    ['PASS', 'FAIL']
    """
    operator = location.system_user()
    if save_to:
        engineer(save_to, Actor(operator))
    job = Job(
        stage,
        Conditions(index(1 if stages is None else stages)),
        rules or read_rules(),
        operator=operator,
    )
    options = ReadingOptions(TableOptions(answers=dict(answers or {})))
    order = batch.Order(job, options, has_stages=stages is not None)
    entries = batch.evaluate_all(list(map(Path, paths)), order)
    return batch.batch_json([batch.keep(save_to, own) if save_to else own for own in entries])


def open_archive(path_or_url: _File | None = None, *, create: bool = False) -> Database:
    """The archive, to be used in a `with` block. The default is the one that the commands use.

    Unless `create` is set, it is not created or changed until something is saved to it. A missing
    one reads as empty, and its `exists` is false.

    >>> with open_archive("new.sqlite") as archive:
    ...     list_runs(archive), archive.exists, Path("new.sqlite").exists()
    ([], False, False)
    """
    place = None if path_or_url is None else os.fspath(path_or_url)
    return location.open_archive(place, lazy=not create)


def list_runs(archive: Database, serial: str = "") -> list[dict[str, Any]]:
    """The stored runs whose serial number starts so, newest first, as `pumpbench runs list`.

    >>> table, stage = read_table(EXAMPLES / "good.csv", 120), read_type(EXAMPLES / "stage.toml")
    >>> with open_archive("runs.sqlite") as archive:
    ...     _ = evaluate(table, stage, serial="A-1", save_to=archive)
    ...     [(run["id"], run["serial"], run["latest_verdict"]) for run in list_runs(archive)]
    [(1, 'A-1', 'PASS')]
    """
    runs = find_runs(archive, Filter(serial))
    actions = actions_by_run(archive, runs)
    return runs_json(runs, actions, namesakes_by_run(archive, runs, actions))


def load_run(archive: Database, run_id: int, revision: int | None = None) -> dict[str, Any]:
    """A stored acceptance run as its JSON protocol gives it, by default in its latest revision.

    >>> table, stage = read_table(EXAMPLES / "good.csv", 120), read_type(EXAMPLES / "stage.toml")
    >>> with open_archive("runs.sqlite") as archive:
    ...     run = load_run(archive, evaluate(table, stage, serial="A-1", save_to=archive)["run_id"])
    >>> run["verdict"], run["intact"], len(run["readings"])
    ('PASS', True, 16)
    """
    return exports.protocol_json(load_protocol(archive, index(run_id), revision))


def save_protocol(archive: Database, run_id: int, file: _File, revision: int | None = None) -> None:
    """Writes a run's protocol as .pdf, .xlsx, .csv or .json.

    >>> table, stage = read_table(EXAMPLES / "good.csv", 120), read_type(EXAMPLES / "stage.toml")
    >>> with open_archive("runs.sqlite") as archive:
    ...     run_id = evaluate(table, stage, serial="A-1", save_to=archive)["run_id"]
    ...     save_protocol(archive, run_id, "protocol.pdf")
    >>> Path("protocol.pdf").read_bytes()[:4]
    b'%PDF'
    """
    exports.save_protocol(load_protocol(archive, index(run_id), revision), Path(file))


def balance(case: _File, archive: Database | None = None) -> dict[str, Any]:
    """A stage's energy balance, as `pumpbench balance`. Recorded runs are taken from the archive.

    >>> round(balance(EXAMPLES / "balance.toml")["friction"]["disk_loss_w"], 1)
    18.1
    """
    with located(in_file=str(case)):
        study = case_from(read_case(Path(case)))
        with _opener(archive)() if study.runs else nullcontext() as database:
            gathered = gather(study, database)
        return balance_json(gathered, analyse(gathered.study))


def losses(case: _File, archive: Database | None = None) -> dict[str, Any]:
    """The structure of a stage's hydraulic losses, as `pumpbench losses`.

    >>> losses(EXAMPLES / "losses-radial.toml")["zone"]
    'intermediate'
    """
    with located(in_file=str(case)):
        whole = tools.with_balance(_with_curve(Path(case), archive), _opener(archive))
        return tools.LOSSES.json(tools.LOSSES.study(whole))


def wear(case: _File, archive: Database | None = None) -> dict[str, Any]:
    """A forecast of an interstage seal's abrasive wear, as `pumpbench wear`.

    >>> round(wear(EXAMPLES / "wear-5a-320.toml")["jamming_ends_h"], 1)
    2.3
    """
    with located(in_file=str(case)):
        return tools.WEAR.json(tools.WEAR.study(_with_curve(Path(case), archive)))


def diagnose(
    baseline: _File, now: _File, unit: _File | None = None, *, same_pump: bool = False
) -> dict[str, Any]:
    """Which part is worn, from two sweeps of one pump, as `pumpbench diagnose`.

    >>> diagnose(EXAMPLES / "sweep-new.csv", EXAMPLES / "sweep-front-seal.csv")["finding"]
    'front-seal'
    """
    described = None if unit is None else read_unit(Path(unit))
    density = described.liquid.density if described else None
    (first, first_notices), (later, later_notices) = (
        read_sweep(Path(file), density=density) for file in (baseline, now)
    )
    found = diagnosis.diagnose(first, later, described, same_pump=same_pump)
    return diagnosis_json(replace(found, notices=(*first_notices, *later_notices, *found.notices)))


def explain(error: PumpbenchError) -> str:
    """The place and the cause of an error, in words. `error.message.code` is for programs.

    >>> try:
    ...     read_table(EXAMPLES / "good.csv", stages=0)
    ... except PumpbenchError as error:
    ...     print(error.message.code, explain(error), sep=": ")
    stages-count: the number of stages must be at least 1, not 0
    """
    return word(error.message)


def set_language(code: str) -> None:
    """The language of messages and protocols from now on: "en", as at the start, or "ru".

    >>> set_language("ru")
    >>> table, stage = read_table(EXAMPLES / "good.csv", 120), read_type(EXAMPLES / "stage.toml")
    >>> evaluate(table, stage)["unverified"][0]["message"][:15]
    'Не подтверждено'
    >>> set_language("en")
    """
    if code not in wording.LANGUAGES:
        raise PumpbenchError("expected-choice", text=code, choices=", ".join(wording.LANGUAGES))
    wording.set_language(code)


def _check(**bounded: tuple[float | None, float, float]) -> None:
    for name, (value, low, high) in bounded.items():
        if value is not None and not low <= value <= high:
            raise PumpbenchError("expected-bound", bound=f"{low:.4g}…{high:.4g}", in_key=name)


def _opener(archive: Database | None) -> tools.Opener:
    return lambda: nullcontext(archive) if archive else open_archive()


def _with_curve(path: Path, archive: Database | None) -> tools.Case:
    return tools.with_curve(read_toml(path), _opener(archive), path.parent)
