"""Whether the database under an archive is sound, whatever its runs say."""

from sqlalchemy import select

from db import tables
from db.database import Database
from db.records import UNREADABLE
from processing.messages import Message, PumpbenchError, message

_MOST_FAULTS = 3


def file_damage(database: Database) -> Message | None:
    if not database.exists:
        return message("file-empty")
    try:
        with database.reading() as connection:
            if database.path:
                check = f"PRAGMA main.integrity_check({_MOST_FAULTS})"
                faults = connection.exec_driver_sql(check).scalars().all()
                if faults != ["ok"]:
                    return message("file-damaged", reason=" ".join("; ".join(faults).split()))
            # No digest covers these, and the last page of a long value is in no structure.
            for table in (tables.library, tables.calibrations, tables.accounts):
                for _row in connection.execute(select(table)):
                    pass
    except (PumpbenchError, *UNREADABLE) as error:
        return as_damage(error)
    return None


def as_damage(error: Exception) -> Message:
    """A login's lack of rights says nothing of the archive, and is raised again."""
    if isinstance(error, PumpbenchError) and error.message.code == "database-rights":
        raise error
    return message("file-damaged", reason=reason_of(error))


def reason_of(error: Exception) -> str:
    values = error.message.values if isinstance(error, PumpbenchError) else {}
    return str(values.get("reason", error))


def is_broken(error: PumpbenchError) -> bool:
    """Whether the archive failed to open because of what is in its file."""
    return bool(error.message.values.get("broken"))
