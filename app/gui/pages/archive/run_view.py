"""One stored run: its revisions, raw trends and log, and QA's decisions on it."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from app.acceptance.report.journal import events_table, log_table
from app.acceptance.report.protocol import Protocol, integrity_warning, load_protocol, review_text
from app.acceptance.stored import reviews
from app.acceptance.stored.runs import ACCEPTANCE
from app.archive.access import Actor
from app.gui.context import Context
from app.gui.job_fields import Shelves
from app.gui.protocols import save_protocol_as
from app.gui.widgets.basics import Choice, Note, button, column, holder, label, lay_out, row
from app.gui.widgets.record_view import RecordView
from app.gui.widgets.table_view import TableView
from app.gui.widgets.trends import StoredTrends
from app.reports.samples import SAMPLE_FORMATS, save_samples, stand_channels
from app.wording import _, term
from db.records import Run, Samples, Status
from db.runs import load_run, load_samples


@dataclass(frozen=True)
class _Loaded:
    run: Run
    # None for a run that is not an acceptance test.
    protocol: Protocol | None
    samples: Samples
    shelves: Shelves


class RunView(QWidget):
    closed = Signal()
    loaded = Signal()
    continue_wanted = Signal(int)

    def __init__(self, context: Context) -> None:
        super().__init__()
        self._context = context
        self._shown: _Loaded | None = None
        self.record, self.trends = RecordView(verdict_size=28), StoredTrends()
        self.events, self.log = TableView(), TableView()
        self.record.tabs.addTab(self.events, _("Course of the test"))
        self.record.tabs.addTab(self.log, _("Log"))
        self.tabs = QTabWidget()
        self.tabs.addTab(holder(column(self.record), 4), _("Result"))
        self.tabs.addTab(self.trends, _("Raw trends"))
        self.warning, self.review = Note(size=16), label(wrap=True)
        self.revision, self.rules = Choice(), Choice()
        self.revision.activated.connect(self._turn_to_revision)
        self.reviewer = QLineEdit(placeholderText=_("Your name"))
        self.comment = QLineEdit(placeholderText=_("Comment"))
        self.approve = button(_("Approve"), lambda: self._review(approve=True))
        self.reject = button(_("Reject"), lambda: self._review(approve=False))
        self.reevaluate = button(_("Re-evaluate"), self._reevaluate)
        self.protocol = button(_("Save the protocol…"), self._save_protocol)
        self.samples = button(_("Export samples…"), self._save_samples)
        self.go_on = button(_("Continue this test"), self._continue)
        self.back = button("← " + _("Back"), self.closed.emit)
        top = row(
            self.back, (self.revision, 1), (self.review, 2), self.go_on, self.samples, self.protocol
        )
        deciding = (self.reviewer, 1), (self.comment, 2), self.approve, self.reject
        self._judging = holder(row((self.rules, 2), self.reevaluate, *deciding))
        lay_out(self, column(top, self.warning, (self.tabs, 1), self._judging))
        context.actor_changed.connect(self._name_reviewer)
        self._name_reviewer()

    def open_run(self, run_id: int, revision: int | None = None) -> None:
        database = self._context.database

        def load() -> _Loaded:
            run = load_run(database, run_id)
            is_acceptance = run.header.kind == ACCEPTANCE
            protocol = load_protocol(database, run_id, revision) if is_acceptance else None
            return _Loaded(run, protocol, load_samples(database, run_id), Shelves.of(database))

        self._context.background(load, self._show)

    def _show(self, loaded: _Loaded) -> None:
        self._shown = loaded
        run, protocol, summary = loaded.run, loaded.protocol, loaded.run.summary
        now = reviews.standing(summary.verdict, run.actions)
        title = _("Run {id}, revision {number}")
        numbers = range(1, now.revision + 1)
        self.revision.offer({str(n): title.format(id=summary.id, number=n) for n in numbers})
        self.trends.show_samples(stand_channels(run), loaded.samples)
        self.events.show_table(events_table(run))
        self.log.show_table(log_table(run.actions))
        self.rules.offer(loaded.shelves.rule_titles)
        self.comment.clear()
        self.samples.setEnabled(summary.sample_count > 0)
        self.protocol.setEnabled(protocol is not None)
        self.tabs.setTabVisible(0, protocol is not None)
        self.tabs.setTabVisible(1, summary.sample_count > 0)
        self.tabs.setCurrentIndex(0 if protocol else 1)
        unfinished = summary.status in (Status.ABORTED, Status.INTERRUPTED)
        self.go_on.setVisible(bool(protocol and unfinished and self._context.database.path))
        self._judging.setVisible(bool(protocol and protocol.record.result))
        self.review.setText(review_text(protocol.review) if protocol else term(summary.status))
        self.warning.say("".join(integrity_warning(protocol)) if protocol else "")
        if protocol:
            self.revision.choose(str(protocol.revision))
            self.record.show_record(protocol.record)
            for decision in (self.approve, self.reject):
                decision.setEnabled(protocol.revision == now.revision)
        self.loaded.emit()

    def _name_reviewer(self) -> None:
        account = self._context.actor.account
        self.reviewer.setReadOnly(account is not None)
        self.reviewer.setText(account.name if account else "")

    def _actor(self) -> Actor:
        actor = self._context.actor
        return actor if actor.account else Actor(" ".join(self.reviewer.text().split()))

    def _turn_to_revision(self) -> None:
        if self._shown:
            self.open_run(self._shown.run.summary.id, int(self.revision.key))

    def _changed(self, run_id: int) -> None:
        self.open_run(run_id)
        self._context.runs_changed.emit()

    def _review(self, *, approve: bool) -> None:
        if self._shown and (protocol := self._shown.protocol):
            context, run_id = self._context, protocol.run.summary.id
            arguments = (context.database, self._actor(), run_id, self.comment.text())
            context.background(
                lambda: reviews.review(*arguments, approve=approve, seen=protocol.revision),
                lambda _nothing: self._changed(run_id),
            )

    def _reevaluate(self) -> None:
        if shown := self._shown:
            context, run_id, rules = (
                self._context,
                shown.run.summary.id,
                shown.shelves.rules[self.rules.key],
            )
            actor = self._actor() if self._actor().name else context.actor
            context.background(
                lambda: reviews.reevaluate(context.database, actor, run_id, rules),
                lambda _record: self._changed(run_id),
            )

    def _save_protocol(self) -> None:
        if self._shown and (protocol := self._shown.protocol):
            save_protocol_as(self._context, protocol.record, protocol.revision)

    def _save_samples(self) -> None:
        if shown := self._shown:

            def save(path: Path) -> None:
                save_samples(shown.run, shown.samples, path)

            name = f"{shown.run.summary.id}-{shown.run.summary.serial}-samples"
            self._context.save_as(name, SAMPLE_FORMATS, save)

    def _continue(self) -> None:
        if self._shown:
            self.continue_wanted.emit(self._shown.run.summary.id)
