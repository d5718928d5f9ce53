"""Writing a file so that a failure leaves the old one whole."""

import os
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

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
