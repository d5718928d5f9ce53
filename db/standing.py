"""Where a run stands after its revisions and decisions, as its log tells it."""

from collections.abc import Sequence
from dataclasses import dataclass

from db.records import Action, Json

REEVALUATED, CORRECTED, APPROVED, REJECTED = "re-evaluated", "corrected", "approved", "rejected"
REVISING, DECIDING = (REEVALUATED, CORRECTED), (APPROVED, REJECTED)


@dataclass(frozen=True)
class Standing:
    # 1 is the original.
    revision: int
    verdict: str | None
    # The last decision on the latest revision.
    review: Action | None
    # The last decision of all, if it is a rejection. A new revision alone does not lift it.
    rejection: Action | None = None
    # Revisions and decisions that do not count here, and that no decision here has answered.
    unsettled: tuple[Action, ...] = ()

    @property
    def is_disputed(self) -> bool:
        return bool(self.unsettled and (self.review or self.revision > 1))

    @property
    def waiting_rejection(self) -> Action | None:
        return next((a for a in reversed(self.unsettled) if a.action == REJECTED), None)

    @property
    def objection(self) -> Action | None:
        """A rejection that stands or waits. Either keeps the section out of the passes."""
        return self.rejection or self.waiting_rejection

    @property
    def awaits_review(self) -> bool:
        return self.verdict is not None and (self.review is None or bool(self.unsettled))


def counted(actions: Sequence[Action], kinds: Sequence[str] = REVISING + DECIDING) -> list[Action]:
    return [action for action in actions if action.action in kinds and not action.held]


def standing(verdict: str | None, actions: Sequence[Action]) -> Standing:
    later, decisions = counted(actions, REVISING), counted(actions, DECIDING)
    review = review_of(actions, len(later) + 1)
    rejection = decisions[-1] if decisions and decisions[-1].action == REJECTED else None
    verdict = verdict_of(later[-1]) if later else verdict
    return Standing(len(later) + 1, verdict, review, rejection, _unsettled(actions, review))


def review_of(actions: Sequence[Action], revision: int) -> Action | None:
    # By UUID, because two databases may number the revisions of one run differently.
    key = [None, *(action.uuid for action in counted(actions, REVISING))][revision - 1]
    reviews = [action for action in counted(actions, DECIDING) if action.details["of"] == key]
    return reviews[-1] if reviews else None


def verdict_of(revision: Action) -> str | None:
    result: Json | None = revision.details["result"]
    return result["verdict"] if result else None


def corrected_job(actions: Sequence[Action]) -> Json | None:
    corrections = counted(actions, [CORRECTED])
    return corrections[-1].details["job"] if corrections else None


def former_serials(actions: Sequence[Action]) -> list[str]:
    """Those that corrections have replaced. Issued protocols may still bear them."""
    changes = (change for a in counted(actions, [CORRECTED]) for change in a.details["changes"])
    return [was for name, was, _now in changes if name == "serial" and was]


def _unsettled(actions: Sequence[Action], review: Action | None) -> tuple[Action, ...]:
    answered = {uuid for a in counted(actions) for uuid in a.details.get("settles", ())}
    found = [a for a in actions if a.held]
    if review:
        # The first format's entries stand in the order of their times. One that was logged after
        # the decision that stands was made by another clock, or by one that had been put back.
        found += [a for a in counted(actions, DECIDING) if a.entry > review.entry]

    def agrees(action: Action) -> bool:
        own = (action.action, action.details.get("of"))
        return review is not None and own == (review.action, review.details["of"])

    return tuple(a for a in found if a.uuid not in answered and not agrees(a))
