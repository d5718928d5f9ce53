"""One stored run: its revisions, raw trends and log, and QA's decisions on it."""

from dataclasses import dataclass
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QTabWidget, QWidget

from app.acceptance.instruments import stand_accuracy
from app.acceptance.report.journal import events_table, log_table
from app.acceptance.report.protocol import Protocol, integrity_warning, load_protocol, review_text
from app.acceptance.stored import corrections, reviews
from app.acceptance.stored.runs import ACCEPTANCE
from app.archive.access import Actor
from app.archive.shelves import stage_names
from app.gui.context import Context
from app.gui.job_fields import Shelves
from app.gui.pages.archive.correction_view import CorrectionView, correction_of
from app.gui.protocols import print_protocols, save_protocol_as
from app.gui.widgets.basics import Choice, Note, button, column, holder, label, lay_out, row
from app.gui.widgets.diagnose_button import DiagnoseButton
from app.gui.widgets.record_view import RecordView
from app.gui.widgets.table_view import TableView
from app.gui.widgets.trends import StoredTrends
from app.reports.samples import SAMPLE_FORMATS, save_samples, stand_channels
from app.reports.tables import shortened
from app.wording import _, term
from db.records import Run, Samples, Status
from db.runs import load_run, load_samples
from db.standing import REVISING

_MOST_CAUTIONS = 3


@dataclass(frozen=True)
class _Loaded:
    run: Run
    # None for a run that is not an acceptance test.
    protocol: Protocol | None
    samples: Samples
    shelves: Shelves
    stage_names: list[str]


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
        self.correction, self.cautions = CorrectionView(), Note()
        self.tabs.addTab(self.correction, _("Correction"))
        self.correction.wanted.connect(lambda: context.attempt(self._correct))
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
        self.print = button(_("Print…"), self._print)
        self.adopt = button(_("Adopt the waiting revisions"), self._adopt)
        self.diagnose = DiagnoseButton(context)
        taking = self.go_on, self.diagnose, self.samples, self.protocol, self.print
        top = row(self.back, (self.revision, 1), *taking)
        deciding = (self.comment, 2), self.approve, self.reject
        self._judging = holder(row((self.rules, 2), self.reevaluate, *deciding))
        notes = self.warning, self.review, row((self.cautions, 1), self.adopt)
        bottom = row((self.reviewer, 1), (self._judging, 6))
        lay_out(self, column(top, *notes, (self.tabs, 1), bottom))
        context.actor_changed.connect(self._name_reviewer)
        self._name_reviewer()

    def open_run(self, run_id: int, revision: int | None = None) -> None:
        database = self._context.database

        def load() -> _Loaded:
            run = load_run(database, run_id)
            is_acceptance = run.header.kind == ACCEPTANCE
            protocol = load_protocol(database, run_id, revision) if is_acceptance else None
            samples = load_samples(database, run_id)
            return _Loaded(run, protocol, samples, Shelves.of(database), stage_names(database))

        self._context.background(load, self._show)

    def _show(self, loaded: _Loaded) -> None:
        self._shown = loaded
        run, protocol, summary = loaded.run, loaded.protocol, loaded.run.summary
        now = reviews.standing(summary.verdict, run.actions)
        title = _("Run {id}, protocol № {number}, revision {revision}.").rstrip(".")
        named = {"id": summary.id, "number": summary.number}
        numbers = range(1, now.revision + 1)
        self.revision.offer({str(n): title.format(revision=n, **named) for n in numbers})
        self.trends.show_samples(stand_channels(run), loaded.samples)
        self.events.show_table(events_table(run))
        self.log.show_table(log_table(run.actions))
        self.rules.offer(loaded.shelves.rule_titles)
        self.comment.clear()
        self.samples.setEnabled(summary.sample_count > 0)
        self.protocol.setEnabled(protocol is not None)
        self.print.setEnabled(protocol is not None)
        self.diagnose.offer(protocol.record if protocol else None)
        may_correct = bool(protocol and summary.digest and protocol.revision == now.revision)
        self.tabs.setTabVisible(2, may_correct)
        self.reviewer.setVisible(protocol is not None)
        self.adopt.setVisible(any(action.action in REVISING for action in now.unsettled))
        cautions = protocol.decision_lines[bool(protocol.record.result) :] if protocol else []
        if len(cautions) > _MOST_CAUTIONS:
            cautions[_MOST_CAUTIONS - 1 :] = [_("More under Log.")]
        self.cautions.say("\n".join(shortened(line, 300) for line in cautions), "warning")
        self.tabs.setTabVisible(0, protocol is not None)
        self.tabs.setTabVisible(1, summary.sample_count > 0)
        self.tabs.setCurrentIndex(0 if protocol else 1)
        unfinished = summary.status in (Status.ABORTED, Status.INTERRUPTED)
        is_open = unfinished and not summary.continued_by
        self.go_on.setVisible(bool(protocol and is_open and self._context.database.path))
        self._judging.setVisible(bool(protocol and protocol.record.result))
        review = review_text(protocol.review) if protocol else term(summary.status)
        self.review.setText(shortened(review, 400))
        self.warning.say("".join(integrity_warning(protocol)) if protocol else "")
        if protocol:
            self.revision.choose(str(protocol.revision))
            self.record.show_protocol(protocol)
            self.correction.show_job(protocol.record.job, loaded.stage_names)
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
                lambda: reviews.review(
                    *arguments,
                    approve=approve,
                    seen=protocol.revision,
                    settles=protocol.standing.unsettled,
                ),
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

    def _correct(self) -> None:
        if self._shown and (protocol := self._shown.protocol):
            database, actor, run_id = self._context.database, self._actor(), protocol.run.summary.id
            changes, reason = self.correction.changes(), self.correction.reason.text()

            def correct() -> None:
                correction = correction_of(database, changes)
                corrections.correct(
                    database, actor, run_id, correction, reason, stand_accuracy, protocol.revision
                )

            self._context.background(correct, lambda _nothing: self._changed(run_id))

    def _adopt(self) -> None:
        if self._shown:
            context, actor, run_id = self._context, self._actor(), self._shown.run.summary.id
            context.background(
                lambda: corrections.adopt(context.database, actor, run_id, stand_accuracy),
                lambda _record: self._changed(run_id),
            )

    def _print(self) -> None:
        if self._shown and (protocol := self._shown.protocol):
            print_protocols(self._context, self, [protocol.run.summary.id], protocol.revision)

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
