"""Units and pumps' sweeps kept in the archive by name, and sweeps out of stored runs."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from app.acceptance.record import Record
from app.acceptance.stored.runs import ACCEPTANCE, record_of
from app.archive.access import Actor, engineer
from app.archive.documents import dump, load
from app.archive.shelves import find_entry
from app.diagnosis.units import EXAMPLE_UNIT, unit_from_document
from app.files.text import read_toml
from app.wording import UserError, _
from db import library
from db.database import Database
from db.library import Entry
from db.records import Json, Status, Summary
from db.runs import load_run
from db.search import Filter, find_runs
from processing import water
from processing.acceptance import Reading, reduce_reading
from processing.acceptance.readings import liquid_density
from processing.diagnosis import Sweep
from processing.diagnosis.catalogue import catalogue_sweep
from processing.diagnosis.sweep import Accuracy

UNITS, HISTORIES = "diagnosis-unit", "diagnosis-sweeps"
# The short name of the unit that comes with the program.
EXAMPLE = "example"
_FORMAT = 1


@dataclass(frozen=True)
class History:
    """One pump's sweeps, the baseline first."""

    sweeps: tuple[Sweep, ...] = ()
    # The name of a kept unit.
    unit: str = ""

    def extended(self, later: "History") -> "History":
        if not self.sweeps:
            return History(later.sweeps, later.unit or self.unit)
        # An older program kept the same points with less said about them.
        known = [(own.name, own.taken_on, own.flow, own.head) for own in self.sweeps]
        new = [s for s in later.sweeps if (s.name, s.taken_on, s.flow, s.head) not in known]
        return History(in_order([*self.sweeps, *new]), later.unit or self.unit)


def _contents(entry: Entry, key: str) -> Json:
    if entry.document.get("format") != _FORMAT:
        raise UserError(_('"{name}" was saved by a newer version of the program'), name=entry.name)
    contents: Json = entry.document[key]
    return contents


def save_unit(database: Database, actor: Actor, document: dict[str, Any]) -> tuple[int, bool]:
    name, stored = unit_from_document(document).name, {"format": _FORMAT, "unit": document}
    return library.save(database, UNITS, name, stored, engineer(database, actor))


def unit_names(database: Database) -> list[str]:
    names = [entry.name for entry in library.latest(database, UNITS)]
    return list(dict.fromkeys([*names, read_toml(EXAMPLE_UNIT)["name"]]))


def named_unit(database: Database, name: str) -> dict[str, Any]:
    if entry := find_entry(database, UNITS, name):
        return _contents(entry, "unit")
    if name in (EXAMPLE, (example := read_toml(EXAMPLE_UNIT))["name"]):
        return example
    raise UserError(_('there is no file or unit "{name}"; see "pumpbench units list"'), name=name)


def in_order(sweeps: Sequence[Sweep]) -> tuple[Sweep, ...]:
    """By date, once every sweep has one."""
    if all(sweep.taken_on for sweep in sweeps):
        return tuple(
            sorted(sweeps, key=lambda sweep: (str(sweep.taken_on), str(sweep.taken_at or "")))
        )
    return tuple(sweeps)


def save_history(
    database: Database, author: str, serial: str, history: History
) -> tuple[int, bool]:
    if not serial.strip():
        raise UserError(_("enter the section's serial number"))
    entry = find_entry(database, HISTORIES, serial)
    document = {"format": _FORMAT, "history": dump(history)}
    name = entry.name if entry else serial.strip()
    return library.save(database, HISTORIES, name, document, author)


def kept_history(database: Database, serial: str) -> History:
    entry = find_entry(database, HISTORIES, serial)
    return load(History, _contents(entry, "history")) if entry else History()


def history_names(database: Database) -> list[str]:
    return [entry.name for entry in library.latest(database, HISTORIES)]


def finished_runs(database: Database, serial: str = "", limit: int = 200) -> list[Summary]:
    """Newest first."""
    wanted = Filter(serial, bool(serial), ACCEPTANCE, status=Status.COMPLETED)
    return find_runs(database, wanted, limit)


def history_of(database: Database, serial: str) -> History:
    """The sweeps kept for this pump; if there are none, its completed acceptance runs."""
    kept = kept_history(database, serial)
    if kept.sweeps:
        return kept
    runs = finished_runs(database, serial) if serial.strip() else []
    if not runs:
        raise UserError(_('there are no sweeps or runs of the pump "{serial}"'), serial=serial)
    return History(tuple(sweep_of_run(database, run.id) for run in reversed(runs)), kept.unit)


def sweep_of_run(database: Database, run_id: int) -> Sweep:
    run = load_run(database, run_id)
    record = record_of(run)
    readings, conditions = record.ordered_readings, record.job.conditions
    heads = (reduce_reading(r, conditions, r.speed).head * conditions.stages for r in readings)
    currents = tuple(reading.current or 0.0 for reading in readings)
    return Sweep(
        name=f"run:{run_id}",
        flow=tuple(reading.flow for reading in readings),
        head=tuple(heads),
        current=currents if all(current > 0 for current in currents) else None,
        power=tuple(reading.net_torque * reading.speed for reading in readings),
        speed=tuple(reading.speed for reading in readings),
        density=tuple(
            liquid_density(r.density, conditions.density, r.temperature) for r in readings
        ),
        taken_on=run.summary.started_at.astimezone().date(),
        simulated=run.summary.simulated,
        viscosity=_viscosities(record),
        serial=run.summary.serial,
        stages=conditions.stages,
        accuracy=_accuracy(readings, record.job.stage.nominal_flow),
        taken_at=run.summary.started_at,
    )


def catalogue_of_run(database: Database, run_id: int) -> Sweep:
    """The curves that the run was judged against."""
    job = record_of(load_run(database, run_id)).job
    return catalogue_sweep(job.stage, job.conditions.stages)


def history_for_run(database: Database, run_id: int) -> History:
    """The run after its baseline: the section's last passed test before it, else the catalogue."""
    run, now = load_run(database, run_id).summary, sweep_of_run(database, run_id)
    earlier = finished_runs(database, run.serial) if run.serial.strip() else []
    passed = (
        sweep_of_run(database, own.id)
        for own in earlier
        if own.started_at < run.started_at
        and (own.verdict, own.stage_type, own.simulated) == ("PASS", run.stage_type, run.simulated)
    )
    baseline = next((sweep for sweep in passed if sweep.stages == now.stages), None)
    unit = kept_history(database, run.serial).unit if run.serial.strip() else ""
    return History((baseline or catalogue_of_run(database, run_id), now), unit)


def _viscosities(record: Record) -> tuple[float, ...] | None:
    """A stand pumps water. A table may be of any liquid."""
    low, high = water.LIQUID_TEMPERATURES
    found = []
    for reading in record.ordered_readings:
        heat = reading.temperature
        if reading.viscosity:
            found.append(reading.viscosity)
        elif record.setup.stand and heat is not None and low <= heat <= high:
            found.append(water.viscosity(heat))
        else:
            return None
    return tuple(found)


def _accuracy(readings: Sequence[Reading], nominal_flow: float) -> Accuracy | None:
    """The stand's limits of error, as shares of what it reads at the nominal flow."""
    reading = min(readings, key=lambda own: abs(own.flow - nominal_flow), default=None)
    if reading is None or (errors := reading.instrument_errors) is None:
        return None
    rise = reading.outlet_pressure - reading.inlet_pressure
    if min(reading.flow, rise) <= 0:
        return None
    return Accuracy(
        errors.flow / reading.flow,
        math.hypot(errors.inlet_pressure, errors.outlet_pressure) / rise,
        errors.torque / reading.net_torque,
    )
