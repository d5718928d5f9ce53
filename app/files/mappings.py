"""What a user has said their columns hold, remembered for files with the very same header."""

import json
from contextlib import suppress
from pathlib import Path

from platformdirs import user_config_path

from app.files.headers import Header
from app.files.output import replacing
from processing.messages import PumpbenchError


def _file() -> Path:
    return user_config_path("pumpbench", appauthor=False) / "columns.json"


def _key(header: Header) -> str:
    return "\t".join([*header.titles, *header.units]).casefold()


def _all() -> dict[str, dict[str, str]]:
    """A damaged file is as good as none: the reader will ask again."""
    with suppress(OSError, ValueError, AttributeError, RecursionError):
        stored = json.loads(_file().read_text(encoding="utf-8"))
        return {key: {str(int(n)): str(to) for n, to in own.items()} for key, own in stored.items()}
    return {}


def recall(header: Header) -> dict[int, str]:
    own = _all().get(_key(header), {})
    return {int(n): mapping for n, mapping in own.items() if 0 <= int(n) < len(header.titles)}


def remember(header: Header, mapped: dict[int, str]) -> None:
    stored = _all() | {_key(header): {str(n): mapping for n, mapping in mapped.items()}}
    text = json.dumps(
        {key: own for key, own in stored.items() if own}, ensure_ascii=False, indent=2
    )
    with suppress(OSError, PumpbenchError):
        _file().parent.mkdir(parents=True, exist_ok=True)
        with replacing(_file()) as draft:
            draft.write_text(text, encoding="utf-8")
