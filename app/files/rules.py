"""Rule sets in TOML: those that come with the program, and a customer's own."""

from functools import cache
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field

from app.files.text import read_toml
from app.wording import UserError, _
from processing.acceptance.checks import RULES
from processing.acceptance.performance import DEFAULT_DEGREE
from processing.acceptance.rules import (
    Band,
    Check,
    Criterion,
    Cross,
    RuleSet,
    Subject,
    VibrationLimit,
    Where,
)
from processing.messages import PumpbenchError, located
from processing.schema import Document, Name, Share, Velocity, Whole, parse_quantity, validate
from processing.stage import Quantity

DEFAULT_RULES = "expert-council"
_SHIPPED = Path(__file__).parents[1] / "rules"
_TABLES = ("criteria", "checks")


class _Band(Document):
    clause: Name
    min: Share | None = None
    max: Share | None = None
    where: Where = Where.RANGE

    def criterion(self, name: str) -> Criterion:
        _check_limits(self.min, self.max)
        return Band(self.clause, Quantity(name), self.min, self.max, self.where)


class _Cross(Document):
    clause: Name
    flow: tuple[Share, Share]
    head: tuple[Share, Share]
    where: Literal["range", "nominal", "best"] = "nominal"

    def criterion(self, _name: str) -> Criterion:
        _check_limits(*self.flow)
        _check_limits(*self.head)
        return Cross(self.clause, self.flow, self.head, Where(self.where))


class _Vibration(Document):
    clause: Name
    max: Velocity

    def criterion(self, _name: str) -> Criterion:
        return VibrationLimit(self.clause, self.max)


class _Criteria(Document):
    cross: _Cross | None = None
    head: _Band | None = None
    efficiency: _Band | None = None
    vibration: _Vibration | None = None
    power: _Band | None = None


# Those that are a clause with limits; the cross has a form of its own.
LIMIT_CRITERIA = tuple(name for name in _Criteria.model_fields if name != "cross")


class _Check(Document):
    clause: Name
    # Their unit depends on the subject.
    min: object = None
    max: object = None


class _RulesFile(Document):
    name: Name
    title: str = ""
    degree: Annotated[Whole, Field(ge=2, le=10)] = DEFAULT_DEGREE
    unconfirmed: tuple[str, ...] = ()
    criteria: _Criteria
    checks: dict[Subject, _Check] = Field(default_factory=dict)


class _Inheritance(Document):
    extends: str | None = None
    drop: tuple[str, ...] = ()


@cache
def shipped_rules() -> tuple[str, ...]:
    return tuple(sorted(path.stem for path in _SHIPPED.glob("*.toml")))


def rules_document(name_or_file: str) -> dict[str, Any]:
    """The keys of a rule file, with what it extends merged in."""
    shipped = name_or_file.lower() in shipped_rules()
    path = _SHIPPED / f"{name_or_file.lower()}.toml" if shipped else Path(name_or_file)
    if not shipped and path.suffix.lower() != ".toml" and not path.is_file():
        raise _unknown(name_or_file)
    with located(in_file=str(path)):
        own = {"name": path.stem} | read_toml(path)
        # A file may have begun as a copy of a shipped set, and must not pass for it.
        if not shipped and str(own["name"]).lower() in shipped_rules():
            own["name"] = path.name
        keys = {key: own.pop(key) for key in _Inheritance.model_fields if key in own}
        document = _inherit(own, validate(_Inheritance, keys))
        rules_from_document(document)
        return document


def load_rules(name_or_file: str = DEFAULT_RULES) -> RuleSet:
    return rules_from_document(rules_document(name_or_file))


def _unknown(name: str) -> UserError:
    return UserError(
        _('there is no rule set "{name}"; give a file or one of {names}'),
        name=name,
        names=", ".join(shipped_rules()),
    )


def _inherit(own: dict[str, Any], inheritance: _Inheritance) -> dict[str, Any]:
    base: dict[str, Any] = {}
    if inheritance.extends is not None:
        with located(in_key="extends"):
            if inheritance.extends not in shipped_rules():
                raise _unknown(inheritance.extends)
        base = rules_document(inheritance.extends)
        del base["title"]
    for key in inheritance.drop:
        table, _dot, entry = key.partition(".")
        if table not in _TABLES or base.get(table, {}).pop(entry, None) is None:
            raise UserError(_('there is no "{name}" to drop'), name=key, in_key="drop")
    return _merged(base, own)


def _merged(base: dict[str, Any], own: dict[str, Any]) -> dict[str, Any]:
    merged = base | own
    for key in base.keys() & own.keys():
        if isinstance(base[key], dict) and isinstance(own[key], dict):
            merged[key] = _merged(base[key], own[key])
    return merged


def rules_from_document(document: object) -> RuleSet:
    file = validate(_RulesFile, document)
    criteria = tuple(_criterion(name, entry) for name, entry in file.criteria if entry)
    if not criteria:
        raise PumpbenchError("no-criteria", in_key="criteria")
    checks = tuple(_check(subject, entry) for subject, entry in file.checks.items())
    return RuleSet(
        file.name, file.title or file.name, criteria, checks, file.degree, file.unconfirmed
    )


def _criterion(name: str, entry: _Band | _Cross | _Vibration) -> Criterion:
    with located(in_key=f"criteria.{name}"):
        return entry.criterion(name)


def _check(subject: Subject, entry: _Check) -> Check:
    rule = RULES[subject]
    limits: dict[str, float] = {}
    for side in ("min", "max"):
        if (text := getattr(entry, side)) is not None:
            with located(in_key=f"checks.{subject}.{side}"):
                if rule.kind is None or side not in rule.sides:
                    raise PumpbenchError("key-unknown")
                limits[side] = parse_quantity(rule.kind, text)
                if limits[side] <= 0:
                    raise PumpbenchError("expected-bound", bound="> 0")
    if rule.kind is not None:
        with located(in_key=f"checks.{subject}"):
            _check_limits(limits.get("min"), limits.get("max"))
    return Check(entry.clause, subject, limits.get("min"), limits.get("max"))


def _check_limits(lower: float | None, upper: float | None) -> None:
    if lower is None and upper is None:
        raise UserError(_("needs a limit: min or max"))
    if lower is not None and upper is not None and lower >= upper:
        raise UserError(_("the lower limit must be below the upper one"))
