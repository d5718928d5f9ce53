"""Rule sets in TOML: those that come with the program, and a customer's own."""

import re
from functools import cache, partial
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field

from app.files.text import read_toml
from app.files.typed_checks import TypedEntry
from app.wording import UserError, _
from processing.acceptance.checks import RULES
from processing.acceptance.performance import DEFAULT_DEGREE
from processing.acceptance.rules import (
    Band,
    BestFlow,
    Check,
    ClassBorder,
    Criterion,
    Cross,
    EfficiencyPoints,
    RuleSet,
    Subject,
    VibrationLimit,
    Where,
)
from processing.messages import PumpbenchError, located
from processing.schema import (
    Document,
    Flow,
    Name,
    PositiveShare,
    Share,
    Velocity,
    Whole,
    parse_quantity,
    validate,
)
from processing.spelling import fold
from processing.stage import Quantity
from processing.units import Kind

DEFAULT_RULES = "expert-council"
_SHIPPED = Path(__file__).parents[1] / "rules"
_TABLES = ("criteria", "checks", "typed")
_POINTS = re.compile(r"(points?|p\.? ?p\.?|п\.? ?п\.?|пункт\w*)\s*$")


def _percentage_points(text: object) -> float:
    return parse_quantity(Kind.RATIO, _POINTS.sub("%", text) if isinstance(text, str) else text)


_Points = Annotated[float, BeforeValidator(_percentage_points)]


class _Band(Document):
    clause: Name
    min: Share | None = None
    max: Share | None = None
    where: Where = Where.RANGE

    def criterion(self, name: str) -> Criterion:
        _check_limits(self.min, self.max)
        return Band(self.clause, Quantity(name), self.min, self.max, self.where)


class _EfficiencyPoints(Document):
    clause: Name
    min: _Points | None = None
    max: _Points | None = None
    where: Where = Where.RANGE

    def criterion(self, _name: str) -> Criterion:
        _check_limits(self.min, self.max)
        return EfficiencyPoints(self.clause, self.min, self.max, self.where)


class _BestFlow(Document):
    clause: Name
    min: Share | None = None
    max: Share | None = None

    def criterion(self, _name: str) -> Criterion:
        _check_limits(self.min, self.max)
        return BestFlow(self.clause, self.min, self.max)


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
    where: Literal["everywhere", "range"] = "everywhere"

    def criterion(self, _name: str) -> Criterion:
        return VibrationLimit(self.clause, self.max, range_only=self.where == "range")


class _Criteria(Document):
    cross: _Cross | None = None
    head: _Band | None = None
    efficiency: _Band | None = None
    efficiency_points: _EfficiencyPoints | None = None
    best_flow: _BestFlow | None = None
    vibration: _Vibration | None = None
    power: _Band | None = None


# Those that are a clause with limits; the cross has a form of its own.
LIMIT_CRITERIA = tuple(name for name in _Criteria.model_fields if name != "cross")


class _Check(Document):
    clause: Name
    # Their unit depends on the subject.
    min: object = None
    max: object = None


class _Border(Document):
    name: Name
    housing: Name
    flow_over: Annotated[
        float, Field(ge=0), BeforeValidator(partial(parse_quantity, Kind.FLOW))
    ] = 0.0
    flow_up_to: Flow
    min: Annotated[PositiveShare, Field(lt=1)]


class _RulesFile(Document):
    name: Name
    title: str = ""
    degree: Annotated[Whole, Field(ge=2, le=10)] = DEFAULT_DEGREE
    unconfirmed: tuple[str, ...] = ()
    criteria: _Criteria
    checks: dict[Subject, _Check] = Field(default_factory=dict)
    typed: dict[Name, TypedEntry] = Field(default_factory=dict)
    # By the name of a criterion or a typed check: the keys that differ for a repaired section.
    repaired: dict[str, dict[str, Any]] = Field(default_factory=dict)
    energy_classes: tuple[_Border, ...] = ()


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
    assert isinstance(document, dict)
    rules = RuleSet(
        file.name,
        file.title or file.name,
        _criteria(file),
        tuple(_check(subject, entry) for subject, entry in file.checks.items()),
        file.degree,
        file.unconfirmed,
        _repaired(document, file) if file.repaired else (),
        _borders(file.energy_classes),
    )
    if not rules.deciding:
        raise PumpbenchError("no-criteria", in_key="criteria")
    return rules


def _criteria(file: _RulesFile) -> tuple[Criterion, ...]:
    criteria = []
    for name, entry in file.criteria:
        with located(in_key=f"criteria.{name}"):
            criteria += [entry.criterion(name)] if entry else []
    for name, typed in file.typed.items():
        with located(in_key=f"typed.{name}"):
            # The name is a key on the command line and in the table of repaired sections.
            if name in _Criteria.model_fields or not re.fullmatch(r"[\w-]+", name):
                raise UserError(_("needs a one-word name that no criterion has"))
            check = typed.criterion(name)
            if check.lower is not None:
                _check_limits(check.lower, check.upper)
            criteria.append(check)
    return tuple(criteria)


def _repaired(document: dict[str, Any], file: _RulesFile) -> tuple[Criterion, ...]:
    changes: dict[str, Any] = {"criteria": {}, "typed": {}}
    for name, entry in file.repaired.items():
        changes["typed" if name in file.typed else "criteria"][name] = entry
    try:
        return _criteria(validate(_RulesFile, _merged(document, changes)))
    except PumpbenchError as error:
        # All was well without the changes, so the mistake is in them.
        values = error.message.values
        values["in_key"] = "repaired." + str(values["in_key"]).partition(".")[2]
        raise


def _borders(entries: tuple[_Border, ...]) -> tuple[ClassBorder, ...]:
    borders: list[ClassBorder] = []
    for number, entry in enumerate(entries, 1):
        flows = entry.flow_over, entry.flow_up_to
        with located(in_key=f"energy_classes[{number}]"):
            _check_limits(*flows)
            for place, other in enumerate(borders, 1):
                alike = fold(other.housing) == fold(entry.housing) and other.name == entry.name
                if alike and max(flows[0], other.flows[0]) < min(flows[1], other.flows[1]):
                    raise UserError(_("its flows overlap those of row {number}"), number=place)
        borders.append(ClassBorder(entry.name, entry.housing, flows, entry.min))
    return tuple(borders)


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
