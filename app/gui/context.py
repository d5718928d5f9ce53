"""What the pages share: the archive, the user, the live run, and ways to work without blocking."""

import logging
import re
import threading
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import ExitStack
from pathlib import Path
from typing import Any, TypeVar

from PySide6.QtCore import QCoreApplication, QObject, Qt, QTimer, Signal
from PySide6.QtWidgets import QFileDialog, QWidget

from app.archive.access import Actor
from app.archive.alarms import AlarmEntry
from app.archive.location import system_user
from app.bench.live import LiveRun
from app.bench.monitor import Connect, Gate, Monitor
from app.files.stands import StandFile
from app.gui.alarms import AlarmBook
from app.gui.preferences import Preferences
from app.gui.stopper import Stopper
from app.logs import log_file
from app.reports.tables import capital
from app.wording import UserError, _, word
from db.accounts import AccountRole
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
    page_wanted = Signal(str)
    stand_chosen = Signal(str)
    # A start is being prepared, or no longer is; or an alarm has come or gone.
    readiness_changed = Signal()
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
        self.gate, self._monitors = Gate(), list[Monitor[Any]]()
        self.alarms = AlarmBook(database, self._workers[False])
        self.alarms.raised.connect(self._tell_alarm)
        self.alarms.changed.connect(self.readiness_changed)
        self._stopper = Stopper(database, self.gate, self.alarms)
        self._stopper.said.connect(self.said)
        self._stops, self._launching = 0, False
        self.stand = ""
        self.library_changed.connect(self._know_stands)
        self.restyled.connect(preferences.save)

    @property
    def operator(self) -> str:
        """Who is at the stand. A reviewer who logs in to approve a run is not."""
        account = self.actor.account
        if account and account.role is not AccountRole.QA:
            return self.actor.name
        return str(self.preferences.last.get("operator", system_user()))

    @property
    def may_start(self) -> bool:
        return not (self.live or self._launching or self.alarms.waiting)

    @property
    def is_stopping(self) -> bool:
        """Outside a run."""
        return self._stopper.is_busy

    def remember(self, **choices: str) -> None:
        """At once, since the program may not be closed in good order."""
        if any(self.preferences.last.get(key) != text for key, text in choices.items()):
            self.preferences.last |= choices
            self.preferences.save()

    def choose_stand(self, name: str) -> None:
        """The one that this PC works at: the live stand shows it, and STOP goes to it."""
        if name != self.stand:
            self.stand = name
            self.remember(stand=name)
            self.stand_chosen.emit(name)
        self._know_stands()

    def _know_stands(self) -> None:
        chosen, driven = self.stand, str(self.preferences.last.get("driven", ""))

        def know() -> None:
            self._stopper.know_stored("chosen", chosen)
            self._stopper.know_stored("driven", driven)

        self.background(know, lambda _: None)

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

    def monitor(self, connect: Connect[T]) -> Monitor[T]:
        self._monitors = [*filter(Monitor.is_running, self._monitors), Monitor(self.gate, connect)]
        return self._monitors[-1]

    def at_stand(
        self,
        work: Callable[[], T],
        done: Callable[[T], object],
        failed: Callable[[str], object] | None = None,
    ) -> None:
        """As `background`, for work that needs the stand's lines to itself."""
        is_driven = self.live is not None

        def alone() -> T:
            if is_driven:
                raise UserError(_("this program is driving the stand; wait until that has ended"))
            with self.gate.taken():
                return work()

        self.background(alone, done, failed, slow=True)

    def launch(
        self,
        make: Callable[[ExitStack], LiveRun[Any]],
        begun: Callable[[Any], object],
        failed: Callable[[], object] = lambda: None,
    ) -> None:
        """Makes a run in another thread and begins it, unless STOP is pressed meanwhile."""
        self._check_may_start()
        stops = self._stops

        def prepare() -> tuple[LiveRun[Any], ExitStack]:
            with ExitStack() as resources:
                resources.enter_context(self.gate.taken())
                return make(resources), resources.pop_all()

        def begin(run: LiveRun[Any], resources: ExitStack) -> None:
            if stops != self._stops:
                resources.close()
                raise UserError(_("STOP was pressed, so nothing was started"))
            self.begin(run, resources)

        def prepared(made: tuple[LiveRun[Any], ExitStack]) -> None:
            self._launching = False
            begun(made[0]) if self.attempt(lambda: begin(*made)) else failed()
            self.readiness_changed.emit()

        def refused(text: str) -> None:
            self._launching = False
            failed()
            self.said.emit(text, True)
            self.readiness_changed.emit()

        self._launching = True
        self.readiness_changed.emit()
        self.background(prepare, prepared, refused)

    def _check_may_start(self) -> None:
        if self.live or self._launching:
            raise UserError(_("a test is already running"))
        if self.alarms.waiting:
            raise UserError(_("acknowledge the alarm first"))
        if self.is_stopping:
            raise UserError(_("wait until the stand has stopped"))

    def begin(self, run: LiveRun[Any], resources: ExitStack | None = None) -> None:
        """`resources`, such as a simulator, are closed when the run has ended."""
        with resources or ExitStack() as held:
            self._check_may_start()
            self.live, self._resources = run, held.pop_all()
        self.alarms.new_run()
        run.start()
        self._timer.start()
        self._note_driven(run.stand_file)
        self.began.emit(run)

    def _note_driven(self, file: StandFile) -> None:
        if not file.settings.simulated:
            self.remember(driven=file.settings.name)
            self._know_stands()

    def stop(self, cause: Message | None = None) -> None:
        """From any thread, and with no login. A `cause` ends a run and does nothing else."""
        self._stops += 1
        run = self.live
        if run:
            run.console.stop(cause)
        # A run that has just ended will send nothing more.
        if cause is None and (run is None or run.wait(0)):
            self._stopper.stop()

    def close(self) -> None:
        self.stop(message("signal"))
        if self.live:
            self.live.wait()
            self._follow()
        self._stopper.wait()
        QCoreApplication.sendPostedEvents(self.alarms)
        for monitor in self._monitors:
            monitor.close(wait=True)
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
        # Qt's own translation lacks these.
        for key, text in (("LookIn", _("Folder:")), ("FileType", _("File type:"))):
            dialog.setLabelText(QFileDialog.DialogLabel[key], text)

        def selected(names: list[str]) -> None:
            self.preferences.folder = str(Path(names[0]).parent)
            self.preferences.save()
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
        events = list(run.console.new_events())
        self.alarms.look_at(run, events, over=over)
        for event in events:
            self.happened.emit(event)
        self.ticked.emit()
        if over:
            self._timer.stop()
            self.live = None
            threading.Thread(target=self._resources.close, name="closing").start()
            if run.error:
                self.said.emit(explain(run.error), True)
            self.ended.emit(run)
            self.runs_changed.emit()
            self.readiness_changed.emit()

    def _tell_alarm(self, entry: AlarmEntry) -> None:
        self.alarmed.emit(word(entry.cause))


def safe_file_name(text: str) -> str:
    """Users' text as a name that is legal on Windows and leads to no other folder.

    >>> safe_file_name("../=1+1 <b>"), safe_file_name("con")
    ('1_1_b', '_con')
    """
    name = re.sub(r"[^\w-]+", "_", text).strip("_-")[:80]
    return f"_{name}" if re.fullmatch(r"(?i)|con|prn|aux|nul|com\d|lpt\d", name) else name
