"""What is to be tested, and how."""

from dataclasses import dataclass, field

from processing.acceptance import Conditions, Facts, RuleSet
from processing.messages import PumpbenchError
from processing.stage import Rotation, StageType

# What may be said of a section and its order; where there are choices, the keys of their terms.
DETAILS: dict[str, tuple[str, ...]] = {
    "designation": (),
    "state": ("new", "repaired"),
    "purpose": ("acceptance", "delivery", "incoming"),
    "housing": (),
    "customer": (),
    "order": (),
    "field": (),
    "well": (),
    "notes": (),
}


def checked_details(details: dict[str, str]) -> dict[str, str]:
    for key, value in details.items():
        choices = DETAILS.get(key)
        if choices is None or (choices and value not in choices):
            wrong, known = (key, DETAILS) if choices is None else (value, choices)
            raise PumpbenchError("expected-choice", text=wrong, choices=", ".join(known))
    return details


@dataclass(frozen=True)
class Job:
    stage: StageType
    conditions: Conditions
    rules: RuleSet
    serial: str = ""
    operator: str = ""
    # These three default to the stage type's and the stand's own.
    rotation: Rotation | None = None
    speed: float | None = None
    delay: float | None = None
    # Today's water analysis, in place of the stand file's.
    solids: float | None = None
    oil: float | None = None
    # The operator sets each flow and takes each point.
    manual: bool = False
    # By the keys of DETAILS.
    details: dict[str, str] = field(default_factory=dict)
    # The values of the rule set's typed checks, by name.
    typed: dict[str, bool | float] = field(default_factory=dict)
    # Who gave the command, where that is known. The operator's name is only typed.
    login: str = field(default="", compare=False)

    @property
    def facts(self) -> Facts:
        """What the job itself tells the rules."""
        state = self.details.get("state")
        return Facts(
            solids=self.solids,
            oil=self.oil,
            repaired=None if state is None else state == "repaired",
            housing=self.details.get("housing"),
            typed=self.typed,
        )

    @property
    def section_rules(self) -> RuleSet:
        """With the criteria that hold for this section, new or repaired."""
        return self.rules.for_section(repaired=self.facts.repaired)

    @property
    def test_speed(self) -> float:
        return self.speed or self.stage.speed

    @property
    def turns_left(self) -> bool:
        return (self.rotation or self.stage.rotation) is Rotation.LEFT
