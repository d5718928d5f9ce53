"""Stage types from files and folders of any supported kind. A bad one does not stop the rest."""

import re
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any, Literal

from app.files.catalogue_tables import CATALOGUE_COLUMNS, check_efficiency, stages_in_table
from app.files.doubts import Doubt, Inquiry, Question
from app.files.dta import read_dta
from app.files.grids import WORKBOOK_SIGNATURES
from app.files.stages import stage_from_document
from app.files.tables import Source, Table, TableOptions, open_tables
from app.files.text import decode, read_json, read_toml
from app.wording import UserError, _
from processing.messages import Message, PumpbenchError, located, message
from processing.stage import StageType

TABLE_SUFFIXES = (".csv", ".tsv", ".xlsx", ".xls", ".ods")
SUFFIXES = (".dta", ".toml", ".json", *TABLE_SUFFIXES)
_SNIFFED_BYTES, _DTA_LINES = 16_384, 20
_NOT_ASCII = bytes(range(128, 256))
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
    # The question whose answer would lift the refusal.
    doubt: Doubt | None = None

    def refusal(self) -> PumpbenchError:
        said = self.message
        assert said is not None
        error = Question(self.doubt) if self.doubt else PumpbenchError(said.code)
        error.message = said
        return error


def catalogue_format(path: Path) -> Literal["table", "json", "toml", "dta"] | None:
    """By the content. None if its start shows nothing, and then the name decides."""
    try:
        with path.open("rb") as file:
            start = file.read(_SNIFFED_BYTES)
        # Cut at a line's end, so as not to split a letter.
        whole = start if len(start) < _SNIFFED_BYTES else start.rstrip(_NOT_ASCII)
        text = (
            ""
            if start.startswith(WORKBOOK_SIGNATURES)
            else decode(whole[: len(whole) // 2 * 2] if b"\0" in whole else whole)
        )
    except (OSError, PumpbenchError):
        return None
    if not text:
        return "table" if start else None
    if re.match(r'\s*(?:\[\s*)?\{\s*["}]', text):
        return "json"
    if re.search(r"(?m)^\s*(?:flow_m3day|speed_rpm|head_m)\s*=", text):
        return "toml"
    return "dta" if len(re.findall(r"(?m)^.{0,80} _", text)) > _DTA_LINES else None


def catalogue_files(paths: Iterable[Path]) -> list[Path]:
    """A folder stands for the files of known kinds in it and below it."""
    files = []
    for path in paths:
        if not path.is_dir():
            files.append(path)
            continue
        inside = (file for file in path.rglob("*") if file.is_file() and _may_be_catalogue(file))
        # Excel keeps a "~$" file beside each open workbook.
        own = sorted(file for file in inside if not file.name.startswith(("~$", ".")))
        if not own:
            problem = _("has no file ending in {names}")
            raise UserError(problem, names=", ".join(SUFFIXES), in_file=str(path))
        files += own
    return files


def read_catalogue(path: Path, options: TableOptions | None = None) -> Iterator[Found]:
    options = options or TableOptions()
    match _format(path):
        case "dta":
            yield _attempt(path, partial(read_dta, path))
        case "toml":
            yield _attempt(path, lambda: stage_from_document(read_toml(path)))
        case "json":
            yield from _guarded(path, partial(_unifloc, path, options))
        case _:
            yield from _guarded(path, partial(_tables, path, options))


def is_table(path: Path) -> bool:
    return _format(path) not in ("dta", "toml", "json")


def _format(path: Path) -> str:
    found, suffix = catalogue_format(path), path.suffix.lower().removeprefix(".")
    if found is None and suffix in ("dta", "toml", "json"):
        # A table under such a name is still a table; anything else gets that format's errors.
        with suppress(PumpbenchError):
            sheets = open_tables(path, CATALOGUE_COLUMNS, TableOptions())
            found = "table" if len(sheets[0].sheet.main.numeric) > 2 else None
    return found or suffix


def _may_be_catalogue(path: Path) -> bool:
    if path.suffix.lower() in (*SUFFIXES, ".xlsm"):
        return True
    return catalogue_format(path) in ("dta", "toml", "json")


def _refused(path: Path, error: PumpbenchError) -> Found:
    return Found(path, None, error.message, error.doubt if isinstance(error, Question) else None)


def _guarded(path: Path, read: Callable[[], Iterable[Found]]) -> Iterator[Found]:
    try:
        with located(in_file=str(path)):
            yield from read()
    except PumpbenchError as error:
        yield _refused(path, error)


def _attempt(path: Path, make: Callable[[], StageType], **place: str) -> Found:
    try:
        with located(in_file=str(path), **place):
            return Found(path, make())
    except PumpbenchError as error:
        return _refused(path, error)


def _tables(path: Path, options: TableOptions) -> Iterator[Found]:
    def stages(table: Table) -> list[Found]:
        return [
            _attempt(path, make, in_entry=name) for name, make in stages_in_table(table, path.stem)
        ]

    def figures(found: list[Found]) -> list[tuple[float, ...]]:
        curves = [one.stage for one in found if one.stage]
        if not curves:
            # So that a reading under which no curve is possible does not count as plausible.
            raise found[0].refusal()
        return [
            own
            for c in curves
            for own in (c.flows, c.heads, c.powers, (c.speed,), (c.nominal_flow, *c.working_range))
        ]

    def sheet(source: Source) -> list[Found]:
        return source.settled(stages, figures)[0]

    for source in open_tables(path, CATALOGUE_COLUMNS, options):
        yield from _guarded(path, partial(sheet, source))


def _unifloc(path: Path, options: TableOptions) -> Iterator[Found]:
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
        found = _attempt(path, partial(_unifloc_stage, name, entry, options), in_entry=name)
        hertz = entry.get("freq_Hz")
        if found.stage and isinstance(hertz, int | float) and entry["slip_nom_rpm"] > 60 * hertz:
            doubt = message("speed-above-synchronous", speed=found.stage.speed, hertz=hertz)
            found = Found(path, found.stage, doubt)
        yield found


def _unifloc_stage(name: str, entry: dict[str, Any], options: TableOptions) -> StageType:
    for key in _UNIFLOC_KEYS.values():
        if key not in entry:
            raise PumpbenchError("key-missing", in_key=key)
    ours = {own: entry[key] for own, key in _UNIFLOC_KEYS.items()}
    ours["range_m3day"] = [ours.pop("range_m3day[1]"), ours.pop("range_m3day[2]")]
    if isinstance(kilowatts := ours["power_w"], list):
        ours["power_w"] = [1000 * kw if type(kw) in (int, float) else kw for kw in kilowatts]
    try:
        stage = stage_from_document(
            ours | {"name": name, "maker": str(entry.get("manufacturer") or "")}
        )
    except PumpbenchError as error:
        values = error.message.values
        for own, key in _UNIFLOC_KEYS.items():
            if str(values.get("in_key", "")).startswith(own):
                values["in_key"] = str(values["in_key"]).replace(own, key)
        raise
    written = entry.get("eff_points")
    if isinstance(written, list) and len(written) == len(stage.flows):
        pairs = sorted(zip(entry["rate_points"], written, strict=True), key=lambda pair: pair[0])
        shares = [own if type(own) in (int, float) and 0 < own < 100 else 0.0 for _q, own in pairs]
        scale = 0.01 if max(shares) > 1 else 1.0
        check_efficiency(stage, [scale * own for own in shares], Inquiry(options.answers))
    return stage


def only_stage(path: Path) -> StageType:
    first, *others = islice(read_catalogue(path), 2)
    if others:
        problem = _('holds several stage types; add them with "pumpbench catalog import"')
        raise UserError(problem, in_file=str(path))
    if first.stage is None:
        raise first.refusal()
    return first.stage
