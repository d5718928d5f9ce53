"""Ways for a page to work without blocking the window: threads, and file dialogs."""

import logging
import re
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import TypeVar

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from app.gui.preferences import Preferences
from app.logs import log_file
from app.reports.tables import capital
from app.wording import _, word
from processing.messages import PumpbenchError, message

_log = logging.getLogger(__name__)
T = TypeVar("T")


def explain(error: BaseException) -> str:
    if isinstance(error, PumpbenchError):
        text = word(error.message)
        # Only a sentence gets a capital; a file's name or a key stays as it is.
        return text if any(k.startswith("in_") for k in error.message.values) else capital(text)
    _log.error("internal error", exc_info=error)
    details = _("The details are in {path}").format(path=log_file())
    return f"{word(message('internal-error', reason=repr(error)))}. {details}"


def table_filters() -> str:
    return _("Tables") + " (*.csv *.tsv *.txt *.xlsx *.xls *.ods);;" + _("All files") + " (*)"


class Chores(QObject):
    # A line for the window's messages, and whether it is an error.
    said = Signal(str, bool)
    _call = Signal(object)

    def __init__(self, preferences: Preferences) -> None:
        super().__init__()
        self.preferences = preferences
        self.window: QWidget | None = None
        self.jobs = 0
        # One worker keeps saves in order; the others let a long sync or report hold up nothing.
        self._workers = {slow: ThreadPoolExecutor(1 + slow, "window") for slow in (False, True)}
        self._call.connect(self.attempt, Qt.ConnectionType.QueuedConnection)

    def attempt(self, action: Callable[[], object]) -> bool:
        """Runs it here and now; a failure goes to the banner."""
        try:
            action()
        except Exception as error:  # noqa: BLE001 - shown, and logged if it is a defect
            self.said.emit(explain(error), True)
            return False
        return True

    def background(
        self,
        work: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[str], object] | None = None,
        *,
        slow: bool = False,
    ) -> None:
        """`work` runs in another thread and must touch no widget; the other two run in this one."""
        self.jobs += 1

        def deliver(future: Future[T]) -> None:
            self.jobs -= 1
            if (error := future.exception()) is None:
                done(future.result())
            elif failed:
                failed(explain(error))
            else:
                self.said.emit(explain(error), True)

        future = self._workers[slow].submit(work)
        future.add_done_callback(lambda _future: self._call.emit(lambda: deliver(future)))

    def in_window(self, action: Callable[[], object]) -> None:
        """From any thread."""
        self._call.emit(action)

    def choose_files(
        self, filters: str, then: Callable[[list[Path]], object], *, many: bool = False
    ) -> QFileDialog:
        mode = QFileDialog.FileMode
        return self._file_dialog(filters, mode.ExistingFiles if many else mode.ExistingFile, then)

    def choose_folder(self, then: Callable[[Path], object]) -> QFileDialog:
        return self._file_dialog("", QFileDialog.FileMode.Directory, lambda paths: then(paths[0]))

    def save_as(self, name: str, suffixes: tuple[str, ...], save: Callable[[Path], object]) -> None:
        """Asks where, then calls `save` in another thread. It may return what to say."""

        def chosen(paths: list[Path]) -> None:
            def saved(said: object) -> None:
                plain = _("Saved {path}").format(path=paths[0])
                self.said.emit(said if isinstance(said, str) else plain, False)

            self.background(lambda: save(paths[0]), saved, slow=True)

        filters = ";;".join(f"{suffix[1:].upper()} (*{suffix})" for suffix in suffixes)
        dialog = self._file_dialog(filters, QFileDialog.FileMode.AnyFile, chosen)
        dialog.setAcceptMode(QFileDialog.AcceptMode.AcceptSave)
        dialog.setDefaultSuffix(suffixes[0])
        dialog.filterSelected.connect(lambda text: dialog.setDefaultSuffix(text.split()[0].lower()))
        dialog.selectFile(safe_file_name(name))

    def _file_dialog(
        self, filters: str, mode: QFileDialog.FileMode, then: Callable[[list[Path]], object]
    ) -> QFileDialog:
        # Never modal, and so never the system's own: Stop must stay within reach.
        dialog = QFileDialog(self.window)
        dialog.setOption(QFileDialog.Option.DontUseNativeDialog)
        dialog.setAttribute(Qt.WidgetAttribute.WA_DeleteOnClose)
        dialog.setWindowModality(Qt.WindowModality.NonModal)
        dialog.setDirectory(self.preferences.folder or str(Path.home()))
        dialog.setNameFilter(filters)
        dialog.setFileMode(mode)
        # Qt's own translation lacks the details' words, such as "Folder", and these two labels.
        dialog.setViewMode(QFileDialog.ViewMode.List)
        for key, text in (("LookIn", _("Folder:")), ("FileType", _("File type:"))):
            dialog.setLabelText(QFileDialog.DialogLabel[key], text)

        def selected(names: list[str]) -> None:
            self.preferences.folder = str(Path(names[0]).parent)
            self.preferences.save()
            self.attempt(lambda: then([Path(name) for name in names]))

        dialog.filesSelected.connect(selected)
        dialog.show()
        return dialog


def safe_file_name(text: str) -> str:
    """Users' text as a name that is legal on Windows and leads to no other folder.

    >>> safe_file_name("../=1+1 <b>"), safe_file_name("con")
    ('1_1_b', '_con')
    """
    name = re.sub(r"[^\w-]+", "_", text).strip("_-")[:80]
    return f"_{name}" if re.fullmatch(r"(?i)|con|prn|aux|nul|com\d|lpt\d", name) else name
