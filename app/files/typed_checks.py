"""A rule file's typed checks, and the values that an operator gives them."""

import re
from collections.abc import Iterable, Mapping
from typing import Literal

from app.wording import UserError, _, term
from processing.acceptance.rules import TypedCheck
from processing.messages import PumpbenchError, located
from processing.schema import Document, Name, parse_quantity
from processing.units import Kind, Unit, find_unit, symbols

_KINDS = (Kind.LENGTH, Kind.TORQUE, Kind.PRESSURE, Kind.TIME, Kind.POWER, Kind.FLOW, Kind.RATIO)
_NUMBER = re.compile(r"\s*[-+−]?\d+(?:[.,]\d+)?(?:[eE][-+]?\d+)?\s*")
_ANSWERS = {"yes": True, "да": True, "no": False, "нет": False}


class TypedEntry(Document):
    clause: Name
    title: str = ""
    min: str | None = None
    max: str | None = None
    # For a value that is only recorded, or is typed in another unit than its limits.
    unit: str | None = None
    must_be: Literal["yes", "no"] | None = None

    def criterion(self, name: str) -> TypedCheck:
        limits = {"min": self.min, "max": self.max}
        stated = [(key, text) for key, text in ({"unit": self.unit} | limits).items() if text]
        if bool(stated) == (self.must_be is not None):
            raise UserError(_("needs either limits or a unit, or else must_be"))
        if self.must_be:
            return TypedCheck(self.clause, name, self.title, must_be=self.must_be == "yes")
        with located(in_key=f"typed.{name}.{stated[0][0]}"):
            unit = _unit_of(stated[0][1])
        values = {}
        for key, text in limits.items():
            with located(in_key=f"typed.{name}.{key}"):
                values[key] = parse_quantity(unit.kind, text) if text else None
        return TypedCheck(self.clause, name, self.title, unit.symbol, values["min"], values["max"])


def _unit_of(text: str) -> Unit:
    spelling = _NUMBER.sub("", text, count=1) if _NUMBER.match(text) else text
    unit = find_unit(spelling, *_KINDS)
    if unit is None:
        raise PumpbenchError("expected-quantity", text=text, units=symbols(*_KINDS))
    return unit


def check_title(check: TypedCheck) -> str:
    return term(check.term)


def typed_values(checks: Iterable[TypedCheck], texts: Mapping[str, str]) -> dict[str, bool | float]:
    """In SI. A bare number is in the check's own unit."""
    by_name = {check.name: check for check in checks}
    values = {}
    for name, text in texts.items():
        if name not in by_name:
            problem = _('the rule set has no typed check "{name}"; it has: {names}')
            raise UserError(problem, name=name, names=", ".join(by_name) or "—")
        values[name] = _value(by_name[name], text.strip())
    return values


def _value(check: TypedCheck, text: str) -> bool | float:
    title, unit = check_title(check), check.measure.unit
    if check.unit is None:
        if text.lower() not in _ANSWERS:
            raise UserError(_('{name}: answer yes or no, not "{text}"'), name=title, text=text)
        return _ANSWERS[text.lower()]
    text = re.sub(r"^([-+−]?)(?=[.,]\d)", r"\g<1>0", re.sub(r"(?<=\d)[.,]$", "", text))
    # With the unit in view, a comma can only be a decimal mark.
    whole = f"{text.replace(',', '.')} {unit.symbol}" if _NUMBER.fullmatch(text) else text
    try:
        value = parse_quantity(unit.kind, whole)
    except PumpbenchError:
        raise UserError(_('{name}: "{text}" is not a number'), name=title, text=text) from None
    # A stray minus would slip under any upper limit.
    if value < 0 and check.lower is None and (check.upper or 0) > 0:
        raise UserError(_("{name} cannot be negative"), name=title)
    return value
