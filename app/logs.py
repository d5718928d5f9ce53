"""The log file: where a defect's traceback goes, in place of the user's screen."""

import atexit
import logging
from logging.handlers import QueueHandler, QueueListener, RotatingFileHandler
from pathlib import Path
from queue import SimpleQueue

from platformdirs import user_log_path

_MOST_BYTES = 2 * 2**20
_OLD_FILES = 4


def log_file() -> Path:
    return user_log_path("pumpbench", appauthor=False) / "pumpbench.log"


class _Handler(RotatingFileHandler):
    def emit(self, record: logging.LogRecord) -> None:
        try:
            Path(self.baseFilename).parent.mkdir(parents=True, exist_ok=True)
        except OSError:
            return
        super().emit(record)

    def handleError(self, record: logging.LogRecord) -> None:  # noqa: N802
        """A full disk must not put a traceback on the screen."""


def start_logging() -> None:
    """Records are written by a thread of their own, so a stuck disk holds up no procedure."""
    root = logging.getLogger()
    if any(isinstance(handler, QueueHandler) for handler in root.handlers):
        return
    handler = _Handler(log_file(), "a", _MOST_BYTES, _OLD_FILES, encoding="utf-8", delay=True)
    handler.setFormatter(logging.Formatter("%(asctime)s %(levelname)s %(name)s: %(message)s"))
    queue: SimpleQueue[logging.LogRecord] = SimpleQueue()
    listener = QueueListener(queue, handler)
    listener.start()
    atexit.register(listener.stop)
    root.addHandler(QueueHandler(queue))
    logging.getLogger("app").setLevel(logging.INFO)
