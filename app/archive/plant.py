"""What a plant sets once for an archive: its letterhead, numbers, policy and copies."""

import base64
import io
from dataclasses import dataclass, replace
from pathlib import Path

from app.archive.access import Actor, engineer
from app.archive.documents import dump, load
from app.archive.location import check_target
from app.files.text import reason
from app.wording import UserError, _
from db import library, numbering, postgres
from db.database import Database
from db.numbering import PLANT

_LARGEST_LOGO = 600, 300


@dataclass(frozen=True)
class Plant:
    name: str = ""
    # A PNG picture in base64.
    logo: str = ""
    # This bench's mark in its protocols' numbers.
    bench: str = ""
    number_pattern: str = numbering.DEFAULT_PATTERN
    may_approve_own: bool = True
    # After runs and reviews; empty for none.
    backup_folder: str = ""
    backups_kept: int = 5
    # The least time between two such backups.
    backup_hours: float = 0.0
    central: str = ""

    @property
    def logo_picture(self) -> bytes | None:
        return base64.b64decode(self.logo) if self.logo else None


def plant_of(database: Database) -> Plant:
    revisions = library.latest(database, PLANT)
    return load(Plant, revisions[-1].document) if revisions else Plant()


def save_plant(database: Database, actor: Actor, plant: Plant) -> Plant:
    author, before = engineer(database, actor), plant_of(database)
    numbering.check_pattern(plant.number_pattern, plant.bench)
    if not 1 <= plant.backups_kept <= 1000 or plant.backups_kept % 1 or plant.backup_hours < 0:
        raise UserError(_("keep from 1 to 1000 backups, at least 0 hours apart"))
    if plant.backup_folder or plant.central:
        database.local_path()
    if plant.backup_folder not in ("", before.backup_folder):
        folder = Path(plant.backup_folder).expanduser().resolve()
        if not folder.is_dir():
            raise UserError(_("there is no such folder"), in_file=str(folder))
        plant = replace(plant, backup_folder=str(folder))
    if plant.central not in ("", before.central):
        plant = replace(plant, central=_kept_address(plant.central))
    library.save(database, PLANT, PLANT, dump(plant), author)
    return plant


def _kept_address(location: str) -> str:
    if not postgres.is_url(location):
        return str(check_target(location).resolve())
    if postgres.secrets(postgres.parse(location)):
        raise UserError(
            _("a password is never saved: leave it out, and put it in the user's pgpass file")
        )
    return location


def read_logo(path: Path) -> str:
    """Scaled down to what a letterhead needs, on white."""
    from PIL import Image

    try:
        with Image.open(path) as picture:
            picture.thumbnail(_LARGEST_LOGO)
            coloured = picture.convert("RGBA")
    except (OSError, ValueError, SyntaxError, Image.DecompressionBombError) as error:
        problem = _("is not a picture such as a PNG or JPEG file")
        is_absent = isinstance(error, OSError) and error.errno
        said = reason(error) if isinstance(error, OSError) and is_absent else problem
        raise UserError("{said}", said=said, in_file=str(path)) from None
    white, packed = Image.new("RGBA", coloured.size, "white"), io.BytesIO()
    Image.alpha_composite(white, coloured).convert("RGB").save(packed, "PNG")
    return base64.b64encode(packed.getvalue()).decode()
