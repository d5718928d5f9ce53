"""Writing a file so that a failure leaves the old one whole."""

import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

import tomli_w

from app.files.text import reason
from app.wording import UserError, _


@contextmanager
def replacing(path: Path) -> Iterator[Path]:
    """Yields a path to write to, which takes the place of `path` only on success."""
    draft = path.parent / f".{os.getpid()}.draft{path.suffix}"
    try:
        yield draft
        draft.replace(path)
    except OSError as error:
        raise UserError(
            _("cannot be written: {reason}"), reason=reason(error), in_file=str(path)
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()


def check_suffix(path: Path, allowed: tuple[str, ...]) -> str:
    if path.suffix.lower() not in allowed:
        raise UserError(
            _("the name must end in one of {names}"), names=", ".join(allowed), in_file=str(path)
        )
    return path.suffix.lower()


def write_toml(path: Path, document: Mapping[str, Any]) -> None:
    with replacing(path) as draft:
        draft.write_text(tomli_w.dumps(document), encoding="utf-8")
