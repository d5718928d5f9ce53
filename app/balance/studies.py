"""Studies in the archive, and a study put together from its runs and its typed-in tables."""

from dataclasses import dataclass, field, replace
from typing import Any

from app.archive.access import Actor, engineer
from app.archive.documents import load
from app.archive.shelves import find_entry
from app.balance.case import Case, case_from
from app.balance.typed import TypedReader, is_typed, rim_of
from app.wording import UserError, _
from db import library
from db.database import Database
from db.records import Status, Summary
from db.runs import load_run, run_id_of
from processing.balance import Point, Step, Study
from processing.balance.takes import Assembly, RunReader, Take
from processing.calibration import Calibration
from processing.messages import Message, message
from processing.units import M3_DAY, MILLIMETRE, PERCENT, RPM

STUDIES, BALANCE_RUN = "balance-study", "balance"


@dataclass(frozen=True)
class RunSetup:
    """All that a run started from. Stored, so its fields are only ever added to."""

    step: Step
    speed: float
    assembly: Assembly
    # The study, the stand file and its profiles, as written.
    study: dict[str, Any]
    stand: dict[str, Any]
    profiles: dict[str, dict[str, Any]]
    calibrations: dict[str, Calibration]
    format: int = 1


@dataclass(frozen=True)
class Gathered:
    case: Case
    study: Study
    # The steps that have a completed run, and those that are typed in instead.
    recorded: dict[Step, Summary] = field(default_factory=dict)
    typed: frozenset[Step] = frozenset()

    @property
    def simulated(self) -> bool:
        return any(run.simulated for run in self.recorded.values())

    @property
    def missing(self) -> list[Step]:
        return [step for step in Step if step not in self.recorded and step not in self.typed]


def study_names(database: Database) -> list[str]:
    return [entry.name for entry in library.latest(database, STUDIES)]


def named_study(database: Database, name: str) -> dict[str, Any]:
    entry = find_entry(database, STUDIES, name)
    if entry is None:
        raise UserError(
            _('there is no file or balance study "{name}"; see "pumpbench study list"'), name=name
        )
    return entry.document


def name_of(case: Case) -> str:
    if not case.name.strip():
        raise UserError(_("the study needs a name"))
    return case.name.strip()


def save_study(database: Database, actor: Actor, document: dict[str, Any]) -> tuple[int, bool]:
    name = name_of(case_from(document))
    stored = document | {"format": 1, "name": name}
    return library.save(database, STUDIES, name, stored, engineer(database, actor))


def gather(case: Case, database: Database | None) -> Gathered:
    """The archive is needed only by a study that has recorded runs."""
    typed, recorded = TypedReader(case), {}
    runs: dict[Step, list[Point]] = {}
    notices: list[Message] = []
    for step in Step:
        found = _read_run(database, step, case.runs[step]) if step in case.runs else None
        if found:
            recorded[step], runs[step], said = found
            notices += [own for own in said if own not in notices]
            continue
        if step in case.runs:
            notices.append(message("balance-run-lost", run=step.term, uuid=case.runs[step]))
        runs[step] = typed.points(step)
    by_hand = frozenset(step for step in Step if step not in recorded and is_typed(case, step))
    stated = case.uncertainty.model_fields_set - {"rebuild_pct"}
    if any(runs[step] for step in by_hand) and not stated:
        notices.append(message("balance-uncertainty-assumed"))
    study = replace(bare_study(case), runs=runs, notices=(*notices, *typed.notices))
    return Gathered(case, study, recorded, by_hand)


def bare_study(case: Case) -> Study:
    """With no runs yet."""
    span, contact = case.working_range_m3day, case.washer_contact_pct
    return Study(
        RPM.to_si(case.speed_rpm),
        case.density_kgm3,
        {},
        seal_diameter=case.seal_diameter_mm and MILLIMETRE.to_si(case.seal_diameter_mm),
        working_range=span and (M3_DAY.to_si(span[0]), M3_DAY.to_si(span[1])),
        washer_contact=None if contact is None else PERCENT.to_si(contact),
        rim=rim_of(case.rim) if case.rim else None,
        rebuild=PERCENT.to_si(case.uncertainty.rebuild_pct),
        lift_flow=case.lift_flow_m3day and M3_DAY.to_si(case.lift_flow_m3day),
    )


def _read_run(
    database: Database | None, step: Step, uuid: str
) -> tuple[Summary, list[Point], list[Message]] | None:
    run_id = run_id_of(database, uuid) if database else None
    if database is None or run_id is None:
        return None
    run = load_run(database, run_id)
    if run.header.kind != BALANCE_RUN or run.summary.status is not Status.COMPLETED:
        return None
    setup = load(RunSetup, run.header.setup)
    if setup.step is not step:
        return None
    takes = [load(Take, point.reading) for point in run.points]
    reader = RunReader(step, takes, setup.assembly, uuid)
    return run.summary, reader.points(), reader.notices
