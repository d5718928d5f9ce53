"""Section models and the job list: what a designation or a scanned serial number stands for."""

from collections.abc import Collection, Iterable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path

from app.archive.access import Actor, engineer
from app.archive.shelves import stage_names
from app.files.job_lists import Row, read_sections
from app.wording import UserError, _
from db import library
from db.database import Database
from processing.messages import located
from processing.spelling import fold, squash

SECTION_MODELS, JOB_LIST = "section-models", "job-list"
# Each is one document, so that an import is one revision.
_NAME = "all"
# A scanner is a keyboard, and types Cyrillic while the Russian layout is on.
_FROM_RUSSIAN_LAYOUT = str.maketrans("йцукенгшщзфывапролдячсмитью.", "qwertyuiopasdfghjklzxcvbnm./")


@dataclass(frozen=True)
class SectionModel:
    designation: str
    type: str
    stages: int
    housing: str = ""

    @property
    def values(self) -> Row:
        return {key: str(value) for key, value in asdict(self).items() if value}


def find_models(models: Iterable[SectionModel], text: str) -> list[SectionModel]:
    """Each word is looked for anywhere in the designation, the type and the stage count."""
    parts = [squash(part) for part in text.split()]
    described = ((m, [squash(own) for own in m.values.values()]) for m in models)
    return [m for m, own in described if all(any(part in o for o in own) for part in parts)]


def models_from(rows: Iterable[Row], types: Collection[str]) -> list[SectionModel]:
    models: dict[str, SectionModel] = {}
    for row in rows:
        name = row.get("designation", "")
        with located(in_entry=name):
            stages = row.get("stages", "")
            if not (name and "type" in row and stages.isdecimal() and int(stages) > 0):
                raise UserError(_("a model needs a designation, a stage type and a stage count"))
            if fold(name) in models:
                raise UserError(_('each row needs a name of its own: "{name}"'), name=name)
            own = _known_type(row["type"], types), int(stages), row.get("housing", "")
            models[fold(name)] = SectionModel(name, *own)
    return list(models.values())


def _known_type(name: str, types: Collection[str]) -> str:
    alike = [name] if name in types else [own for own in types if fold(own) == fold(name)]
    if len(alike) != 1:
        raise UserError(_('there is no stage type "{name}"'), name=name)
    return alike[0]


def save_models(database: Database, actor: Actor, models: Sequence[SectionModel]) -> None:
    document = {"rows": [asdict(model) for model in models]}
    library.save(database, SECTION_MODELS, _NAME, document, engineer(database, actor))


def stored_models(database: Database) -> list[SectionModel]:
    entries = library.latest(database, SECTION_MODELS)
    return [SectionModel(**row) for entry in entries for row in entry.document["rows"]]


class JobList:
    def __init__(self, rows: Sequence[Row] = (), models: Sequence[SectionModel] = ()) -> None:
        self.rows = list(rows)
        # Punctuation counts here: 12-34 and 123-4 are two sections.
        self._by_serial = {fold(row["serial"]): row for row in rows}
        self._models = {fold(model.designation): model for model in models}

    def find(self, serial: str) -> Row | None:
        """The row, with what its model adds."""
        serial = " ".join(serial.split())
        row = self._by_serial.get(fold(serial))
        if row is None and not serial.isascii():
            row = self._by_serial.get(fold(serial.lower().translate(_FROM_RUSSIAN_LAYOUT)))
        if row is None:
            return None
        model = self._models.get(fold(row.get("designation", "")))
        return (model.values if model else {}) | row

    def incomplete(self) -> list[str]:
        """The serial numbers whose stage type or count neither the row nor a model gives."""
        serials = (row["serial"] for row in self.rows)
        return [serial for serial in serials if not is_complete(self.find(serial) or {})]


def is_complete(row: Row) -> bool:
    return bool(row.get("type") and row.get("stages"))


def stored_job_list(database: Database) -> JobList:
    entries = library.latest(database, JOB_LIST)
    rows = [row for entry in entries for row in entry.document["rows"]]
    return JobList(rows, stored_models(database))


def import_job_list(database: Database, actor: Actor, path: Path) -> tuple[int, list[str]]:
    """Replaces the list. Returns how many sections it has, and the headings passed over."""
    rows, unread = read_sections(path, "serial")
    types = stage_names(database)
    models = {fold(model.designation): model for model in stored_models(database)}
    for row in rows:
        with located(in_file=str(path), in_entry=row["serial"]):
            if "type" in row:
                row["type"] = _known_type(row["type"], types)
            model = models.get(fold(row.get("designation", "")))
            if model and any(row.get(k, v) != v for k, v in _build_of(model).items()):
                problem = _('the stage type or count differs from the model "{name}"')
                raise UserError(problem, name=model.designation)
    save_job_list(database, actor, rows)
    return len(rows), unread


def _build_of(model: SectionModel) -> Row:
    return {"type": model.type, "stages": str(model.stages)}


def save_job_list(database: Database, actor: Actor, rows: Sequence[Row]) -> None:
    library.save(database, JOB_LIST, _NAME, {"rows": list(rows)}, actor.name)
