"""Where the user's data live."""

import getpass
import os
from pathlib import Path
from typing import TYPE_CHECKING

from platformdirs import user_data_path

if TYPE_CHECKING:
    from db.database import Database


def data_folder() -> Path:
    return user_data_path("pumpbench", appauthor=False)


def open_archive(location: str | None = None) -> "Database":
    from db.database import Database

    return Database(location or os.environ.get("PUMPBENCH_DB") or data_folder() / "runs.sqlite")


def system_user() -> str:
    try:
        return getpass.getuser()
    except (OSError, KeyError, ImportError):
        return ""
