"""What the hydraulic losses take from balance studies, which this build cannot store yet."""

from app.wording import UserError, _
from db.database import Database


def study_names(database: Database) -> list[str]:
    return []


def efficiency_product(
    database: Database, name: str, flow: float, speed: float | None
) -> tuple[float, bool]:
    raise UserError(_('there is no balance study "{name}"'), name=name)
