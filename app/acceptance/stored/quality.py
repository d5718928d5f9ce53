"""Yield and deviations of a stage type's sections."""

from dataclasses import dataclass, replace

from app.acceptance.stored.runs import ACCEPTANCE
from app.archive.documents import load
from db.database import Database
from db.records import Summary
from db.search import Filter, count_verdicts, latest_results
from db.standing import REJECTED
from processing.acceptance import Result, Verdict
from processing.acceptance.control import ControlLimits, control_limits, nominal_deviations
from processing.stage import Quantity, StageType

CHARTED_RUNS = 200


@dataclass(frozen=True)
class QualityReport:
    """By the verdicts as tested and corrected. An invalid test says nothing of the pump."""

    passed: int
    failed: int
    invalid: int
    unfinished: int
    deviations: list[tuple[Summary, dict[Quantity, float]]]
    limits: dict[Quantity, ControlLimits | None]
    # They passed the test, but quality control has rejected them. They are not among `passed`.
    rejected: int = 0

    @property
    def share_passed(self) -> float | None:
        judged = self.passed + self.failed + self.rejected
        return self.passed / judged if judged else None

    def out_of_control(self, values: dict[Quantity, float]) -> bool:
        return any(limits and not limits.holds(values[q]) for q, limits in self.limits.items())


def quality_report(database: Database, wanted: Filter) -> QualityReport:
    wanted = replace(wanted, kind=ACCEPTANCE, verdict=None, status=None, whole_tests=True)
    counts = count_verdicts(database, wanted)
    deviations = []
    for summary, setup, document in latest_results(database, wanted, CHARTED_RUNS):
        result, stage = load(Result, document), load(StageType, setup["job"]["stage"])
        found = nominal_deviations(stage, result.performance)
        if found and result.verdict is not Verdict.INVALID:
            deviations.append((summary, found))
    limits = {q: control_limits([found[q] for _run, found in deviations]) for q in Quantity}
    passed, failed, invalid = (counts.get(verdict, 0) for verdict in Verdict)
    unfinished, rejected = counts.get(None, 0), counts.get(REJECTED, 0)
    return QualityReport(passed, failed, invalid, unfinished, deviations, limits, rejected)
