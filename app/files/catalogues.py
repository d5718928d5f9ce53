"""Stage types from files and folders of any supported kind. A bad one does not stop the rest."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

from app.files.catalogue_tables import CATALOGUE_COLUMNS, stages_in_table
from app.files.stages import read_stage, stage_from_document
from app.files.tables import TableOptions, table_readers
from app.files.text import read_json
from app.wording import UserError, _
from processing.messages import Message, PumpbenchError, located, message
from processing.stage import StageType

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
SUFFIXES = (".dta", ".toml", ".json", *TABLE_SUFFIXES)
_UNIFLOC_KEYS = {
    "speed_rpm": "slip_nom_rpm",
    "nominal_flow_m3day": "rate_nom_sm3day",
    "flow_m3day": "rate_points",
    "head_m": "head_points",
    "power_w": "power_points",
    "range_m3day[1]": "rate_opt_min_sm3day",
    "range_m3day[2]": "rate_opt_max_sm3day",
}


@dataclass(frozen=True)
class Found:
    """A stage type, or why there is none."""

    path: Path
    stage: StageType | None
    # The reason for a refusal, or a doubt about a curve that went in.
    message: Message | None = None


def catalogue_files(paths: Iterable[Path]) -> list[Path]:
    """A folder stands for the files of known kinds in it and below it."""
    files = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
            continue
        inside = (f for f in path.rglob("*") if f.suffix.lower() in SUFFIXES and f.is_file())
        # Excel keeps a "~$" file beside each open workbook.
        own = sorted(file for file in inside if not file.name.startswith(("~$", ".")))
        if not own:
            problem = _("has no file ending in {names}")
            raise UserError(problem, names=", ".join(SUFFIXES), in_file=str(path))
        files += own
    return files


def read_catalogue(path: Path, options: TableOptions | None = None) -> Iterator[Found]:
    suffix = path.suffix.lower()
    if suffix in (".dta", ".toml"):
        yield _attempt(path, partial(read_stage, path))
    elif suffix == ".json":
        yield from _guarded(path, partial(_unifloc, path))
    else:
        yield from _guarded(path, partial(_tables, path, options or TableOptions()))


def _guarded(path: Path, read: Callable[[], Iterable[Found]]) -> Iterator[Found]:
    try:
        with located(in_file=str(path)):
            yield from read()
    except PumpbenchError as error:
        yield Found(path, None, error.message)


def _attempt(path: Path, make: Callable[[], StageType], **place: str) -> Found:
    try:
        with located(in_file=str(path), **place):
            return Found(path, make())
    except PumpbenchError as error:
        return Found(path, None, error.message)


def _tables(path: Path, options: TableOptions) -> Iterator[Found]:
    def sheet(read: Callable[[], Any]) -> Iterator[Found]:
        for name, make in stages_in_table(read(), path.stem):
            yield _attempt(path, make, in_entry=name)

    for read in table_readers(path, CATALOGUE_COLUMNS, options):
        yield from _guarded(path, partial(sheet, read))


def _unifloc(path: Path) -> Iterator[Found]:
    document = read_json(path)
    if isinstance(document, dict) and "flow_m3day" in document:
        own = {key: value for key, value in document.items() if key != "revision"}
        yield _attempt(path, partial(stage_from_document, own))
        return
    if isinstance(document, list):
        document = {str(number): entry for number, entry in enumerate(document, 1)}
    if not (isinstance(document, dict) and document):
        raise UserError(_("holds no stage types"))
    names: set[str] = set()
    for key, entry in ({"1": document} if "rate_points" in document else document).items():
        entry = entry if isinstance(entry, dict) else {}
        name = " ".join(str(entry.get("name") or key).split())
        # Two entries of one file are two types, not two revisions of one.
        name = f"{name} ({key})" if name in names else name
        names.add(name)
        found = _attempt(path, partial(_unifloc_stage, name, entry), in_entry=name)
        hertz = entry.get("freq_Hz")
        if found.stage and isinstance(hertz, int | float) and entry["slip_nom_rpm"] > 60 * hertz:
            doubt = message("speed-above-synchronous", speed=found.stage.speed, hertz=hertz)
            found = Found(path, found.stage, doubt)
        yield found


def _unifloc_stage(name: str, entry: dict[str, Any]) -> StageType:
    for key in _UNIFLOC_KEYS.values():
        if key not in entry:
            raise PumpbenchError("key-missing", in_key=key)
    ours = {own: entry[key] for own, key in _UNIFLOC_KEYS.items()}
    ours["range_m3day"] = [ours.pop("range_m3day[1]"), ours.pop("range_m3day[2]")]
    if isinstance(kilowatts := ours["power_w"], list):
        ours["power_w"] = [1000 * kw if type(kw) in (int, float) else kw for kw in kilowatts]
    try:
        return stage_from_document(
            ours | {"name": name, "maker": str(entry.get("manufacturer") or "")}
        )
    except PumpbenchError as error:
        values = error.message.values
        for own, key in _UNIFLOC_KEYS.items():
            if str(values.get("in_key", "")).startswith(own):
                values["in_key"] = str(values["in_key"]).replace(own, key)
        raise


def only_stage(path: Path) -> StageType:
    if path.suffix.lower() not in SUFFIXES:
        return read_stage(path)
    first, *others = islice(read_catalogue(path), 2)
    if others:
        problem = _('holds several stage types; add them with "pumpbench catalog import"')
        raise UserError(problem, in_file=str(path))
    if first.stage is None and first.message:
        raise PumpbenchError(first.message.code, **first.message.values)
    assert first.stage is not None
    return first.stage
