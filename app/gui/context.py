"""What the pages share: the archive, the user, the live run, and ways to work without blocking."""

import logging
import re
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from app.archive.access import Actor
from app.archive.location import system_user
from app.bench.console import Alarm
from app.bench.live import LiveRun
from app.gui.preferences import Preferences
from app.logs import log_file
from app.reports.tables import capital
from app.wording import UserError, _, word
from db.database import Database
from processing.messages import Message, PumpbenchError, message

_log = logging.getLogger(__name__)
_FRAME_MS = 33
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


class Context(QObject):
    runs_changed = Signal()
    library_changed = Signal()
    actor_changed = Signal()
    # The language or the units have changed, so the window is built anew.
    restyled = Signal()
    # A line for the window's banner, and whether it is an error.
    said = Signal(str, bool)
    run_wanted = Signal(int)
    continue_wanted = Signal(int)
    diagnosis_wanted = Signal(int)
    # A live run: its start, new frames (a list), each event, a beat for redrawing, and its end.
    began = Signal(object)
    frames = Signal(object)
    happened = Signal(object)
    ticked = Signal()
    ended = Signal(object)
    alarmed = Signal(str)
    _call = Signal(object)

    def __init__(self, database: Database, preferences: Preferences) -> None:
        super().__init__()
        self.database, self.preferences = database, preferences
        self.actor = Actor(system_user())
        self.live: LiveRun[Any] | None = None
        self.window: QWidget | None = None
        self.jobs = 0
        self._resources = ExitStack()
        # One worker keeps saves in order; the others let a long sync or report hold up nothing.
        self._workers = {slow: ThreadPoolExecutor(1 + slow, "window") for slow in (False, True)}
        self._call.connect(self.attempt, Qt.ConnectionType.QueuedConnection)
        self._timer = QTimer(self, interval=_FRAME_MS, timerType=Qt.TimerType.PreciseTimer)
        self._timer.timeout.connect(self._follow)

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

    def begin(self, run: LiveRun[Any], resources: ExitStack | None = None) -> None:
        """`resources`, such as a simulator, are closed when the run has ended."""
        with resources or ExitStack() as held:
            if self.live:
                raise UserError(_("a test is already running"))
            self.live, self._resources = run, held.pop_all()
        run.start()
        self._timer.start()
        self.began.emit(run)

    def stop(self, cause: Message | None = None) -> None:
        """From any thread, and with no login."""
        if run := self.live:
            run.console.stop(cause)

    def close(self) -> None:
        self.stop(message("signal"))
        if self.live:
            self.live.wait()
            self._follow()
        for workers in self._workers.values():
            workers.shutdown()
        self.preferences.save()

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

        def selected(names: list[str]) -> None:
            self.preferences.folder = str(Path(names[0]).parent)
            self.attempt(lambda: then([Path(name) for name in names]))

        dialog.filesSelected.connect(selected)
        dialog.show()
        return dialog

    def _follow(self) -> None:
        run = self.live
        if run is None:
            return
        # Asked first, so that nothing said just before the end is missed.
        over = run.wait(0)
        if frames := list(run.console.new_frames()):
            self.frames.emit(frames)
        for event in run.console.new_events():
            if isinstance(event, Alarm):
                self.alarmed.emit(word(event.message))
            self.happened.emit(event)
        self.ticked.emit()
        if over:
            self._timer.stop()
            self.live = None
            self._workers[True].submit(self._resources.close)
            if run.error:
                self.said.emit(explain(run.error), True)
            self.ended.emit(run)
            self.runs_changed.emit()


def safe_file_name(text: str) -> str:
    """Users' text as a name that is legal on Windows and leads to no other folder.

    >>> safe_file_name("../=1+1 <b>"), safe_file_name("con")
    ('1_1_b', '_con')
    """
    name = re.sub(r"[^\w-]+", "_", text).strip("_-")[:80]
    return f"_{name}" if re.fullmatch(r"(?i)|con|prn|aux|nul|com\d|lpt\d", name) else name
