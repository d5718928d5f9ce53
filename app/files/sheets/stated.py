"""The value that a sheet states for a quantity, where its facts are doubtful or disagree."""

import math
from contextlib import suppress
from dataclasses import dataclass, field, replace

from app.files.columns import KINDS, Column, Heading
from app.files.doubts import Inquiry
from app.files.grids import cell_name
from app.files.numbers import NumberStyle
from app.files.sheets.account import Account, Role, Use, aside
from app.files.sheets.facts import MENTION, Fact
from app.files.sheets.mentions import ATTACHED, LIKELY
from app.files.sheets.pressure_units import meant_unit
from app.wording import UserError, _, term
from app.wording.quantities import localise, unit_text
from processing import units
from processing.messages import PumpbenchError, Value, located, message
from processing.units import Kind, Unit, symbols

_USUAL = {
    Column.SPEED: units.RPM,
    Column.NOMINAL_SPEED: units.RPM,
    Column.FREQUENCY: units.HERTZ,
    Column.TEMPERATURE: units.CELSIUS,
}
_POSSIBLE = {
    Column.DENSITY: (500.0, 2500.0),
    Column.SPEED: (5.0, 1e4),
    Column.FREQUENCY: (5.0, 500.0),
    Column.TEMPERATURE: (-50.0, 300.0),
    Column.STAGES: (1.0, 2000.0),
    Column.VIBRATION: (0.0, 1.0),
    Column.STAND_VIBRATION: (0.0, 1.0),
    Column.IDLE_TORQUE: (0.0, 1e8),
    Column.IDLE_POWER: (0.0, 1e8),
    Column.VISCOSITY: (1e-8, 1e3),
}
_AGREEMENT = 1e-3
# Every value of these counts, and the highest decides.
_VIBRATIONS = (Column.VIBRATION, Column.STAND_VIBRATION)


@dataclass(frozen=True)
class Claim:
    """One value that a fact gives, in SI."""

    value: float
    unit: Unit
    fact: Fact

    @property
    def text(self) -> str:
        number = localise(f"{self.unit.from_si(self.value):.6g}")
        return f"{number} {unit_text(self.unit.symbol)}".strip()

    @property
    def place(self) -> dict[str, Value]:
        return _place(self.fact)


def _place(fact: Fact) -> dict[str, Value]:
    place: dict[str, Value] = {"in_cell": cell_name(*fact.cells[0])}
    return place | ({"in_sheet": fact.sheet} if fact.sheet else {})


@dataclass
class Stated:
    """A fact is read, and so can be refused or asked about, only when a reader needs it."""

    facts: list[Fact] = field(default_factory=list)
    inquiry: Inquiry = field(default_factory=Inquiry)
    account: Account = field(default_factory=Account)
    # Of the table's columns. A fact with no unit of its own is in these.
    column_units: dict[Column, Unit] = field(default_factory=dict)

    def about(self, column: Column, *, basis: bool = False) -> list[Fact]:
        """The table's own sheet outranks the others, and a plain name a doubtful one."""
        own = [f for f in self.facts if f.heading.column is column and not f.heading.aside]
        own = [f for f in own if _is_basis(f) == basis and MENTION not in f.heading.marks]
        if column in _VIBRATIONS:
            return [fact for fact in own if "motion" not in fact.heading.marks]
        best = max(map(_rank, own), default=None)
        return [fact for fact in own if _rank(fact) == best]

    def claims(self, column: Column, *, basis: bool = False) -> list[Claim]:
        """All that is said of a quantity, less the doubtful facts that are not to be used."""
        kept = [fact for fact in self.about(column, basis=basis) if self._is_to_be_used(fact)]
        claims = [claim for fact in kept for claim in self.claims_of(fact)]
        mentioned = [] if basis else self._mentioned(column, claims)
        return claims + mentioned if column in _VIBRATIONS else mentioned or claims

    def drop_mentions(self, column: Column, up_to: float) -> None:
        """Those that could add nothing to a value that is known."""
        self.facts = [
            fact
            for fact in self.facts
            if fact.heading.column is not column
            or MENTION not in fact.heading.marks
            or max(_in_si(fact)) > up_to
        ]

    def _mentioned(self, column: Column, known: list[Claim]) -> list[Claim]:
        """What the user has confirmed of the numbers that were not understood."""
        values, claims = [claim.value for claim in known[:100]], []
        if column in _VIBRATIONS and known:
            self.drop_mentions(column, max(claim.value for claim in known))
        for fact in self._mentions(column):
            if all(any(agree(own, value) for value in values) for own in _in_si(fact)):
                continue
            choices = {"ignore": "answer-ignore", "use": "answer-use"}
            if LIKELY in fact.heading.marks and not (values or fact.sheet):
                choices = dict(reversed(choices.items()))
            values += _in_si(fact)[: 100 - len(values)]
            name = fact.text[:120]
            question = message("doubt-fact", name=name, quantity=column, **_place(fact))
            key = f"{'other-sheet-' * bool(fact.sheet)}{column}-{cell_name(*fact.cells[0])}"
            if self.inquiry.weigh(key, question, choices) == "use":
                claims += self.claims_of(fact)
            elif self.account.use_of(*fact.cells[0]).role is Role.ASIDE:
                self.enter(fact, aside("doubtful"))
        return claims

    def _mentions(self, column: Column) -> list[Fact]:
        """Also the densities and stages under a doubtful name that a plain one has outranked."""
        own = [fact for fact in self.facts if fact.heading.column is column]
        taken = set(map(id, self.about(column)))
        return [
            fact
            for fact in own
            if MENTION in fact.heading.marks
            or (
                column in (Column.DENSITY, Column.STAGES)
                and id(fact) not in taken
                and _in_si(fact)
                and not (fact.heading.aside or fact.sheet or _is_basis(fact))
            )
        ]

    def claim(self, column: Column, *, basis: bool = False) -> Claim | None:
        distinct: list[Claim] = []
        for claim in self.claims(column, basis=basis):
            if not any(agree(claim.value, other.value) for other in distinct[:100]):
                distinct.append(claim)
        if len(distinct) < 2:
            return next(iter(distinct), None)
        by_choice = {f"{own.unit.from_si(own.value):.6g}": own for own in distinct}
        question = message("doubt-several-values", quantity=column, **distinct[1].place)
        choices = {choice: own.text for choice, own in by_choice.items()}
        return by_choice[self.inquiry.weigh(f"stated-{column}", question, choices)]

    def value(self, column: Column) -> float | None:
        """Says in a notice where it is from."""
        claim = self.claim(column)
        if claim:
            said = message("fact-used", quantity=column, text=claim.text, **claim.place)
            self.inquiry.notices += [] if said in self.inquiry.notices else [said]
        return claim.value if claim else None

    def words(self, column: Column) -> str:
        found = self.about(column)[:1]
        for fact in found:
            self.enter(fact, Use(Role.FACT, column))
        return found[0].text if found else ""

    def quiet_claims(self, column: Column) -> list[Claim]:
        """Without a question or a refusal: what cannot be read is left out."""
        claims, quiet = [], Stated(column_units=self.column_units)
        for fact in self.about(column):
            with suppress(PumpbenchError):
                claims += quiet.claims_of(fact)
        return claims

    def agreed(self) -> dict[Column, float]:
        agreed = {}
        for column in {fact.heading.column for fact in self.facts if fact.numbers}:
            values = [own.value for own in self.quiet_claims(column) if all(_rank(own.fact))]
            if values and agree(min(values), max(values)):
                agreed[column] = values[0]
        return agreed

    def as_torques(self, power: Column, speed: float) -> list[Fact]:
        heading = Heading(Column.IDLE_TORQUE, units.NEWTON_METRE)
        claims = self.claims(power)
        return [replace(own.fact, heading=heading, numbers=(own.value / speed,)) for own in claims]

    def outranked(self, column: Column) -> None:
        for fact in self.about(column):
            self.enter(fact, aside("outranked"))

    def enter(self, fact: Fact, use: Use) -> None:
        is_elsewhere = fact.sheet or ATTACHED in fact.heading.marks
        self.account.cells |= dict.fromkeys(() if is_elsewhere else fact.cells, use)

    def claims_of(self, fact: Fact) -> list[Claim]:
        column = fact.heading.column
        self.enter(fact, Use(Role.FACT, column))
        with located(**_place(fact)):
            if fact.fault:
                NumberStyle(frozenset(), frozenset()).number(fact.fault)
            unit = meant_unit(fact.heading, self.inquiry) or self._unit_of(fact)
            claims = [Claim(unit.to_si(number), unit, fact) for number in fact.numbers]
            low, high = _POSSIBLE.get(column, (-1e12, 1e12))
            for claim in claims:
                if not low <= claim.value <= high:
                    problem = _("{name} cannot be {text}; correct it, or use {option}")
                    option = f"--answer {_key(fact)}=ignore"
                    raise UserError(problem, name=term(column), text=claim.text, option=option)
        return claims

    def _unit_of(self, fact: Fact) -> Unit:
        column, unit = fact.heading.column, None
        if not fact.heading.unit_text:
            unit = self.column_units.get(column) or _USUAL.get(column)
            if column is Column.DENSITY:
                # No liquid can be mistaken between kg/m³ and a relative density.
                scale = 1e3 if max(fact.numbers, default=0) < 10 else 1.0
                unit = Unit("g/cm3" if scale > 1 else "kg/m3", Kind.DENSITY, scale)
        if unit is None:
            problem = _('"{name}" has no unit; write one of {units} after it, or use {option}')
            option = f"--answer {_key(fact)}={column}:UNIT"
            raise UserError(problem, name=fact.text, units=symbols(*KINDS[column]), option=option)
        return unit

    def _is_to_be_used(self, fact: Fact) -> bool:
        if all(_rank(fact)):
            return True
        column = fact.heading.column
        question = message("doubt-fact", name=fact.text[:80], quantity=column, **_place(fact))
        choices = {"use": "answer-use", "ignore": "answer-ignore"}
        return self.inquiry.weigh(_key(fact), question, choices) == "use"


def _in_si(fact: Fact) -> list[float]:
    return list(map(fact.heading.unit.to_si, fact.numbers)) if fact.heading.unit else []


def _key(fact: Fact) -> str:
    return f"{'other-sheet' if fact.sheet else 'cell'}-{cell_name(*fact.cells[0])}"


def _is_basis(fact: Fact) -> bool:
    """Whether it says what the values are reduced to, as opposed to how they were measured."""
    marks, column = fact.heading.marks, fact.heading.column
    return "basis" in marks or ("reduced" in marks and column in (Column.SPEED, Column.DENSITY))


def _rank(fact: Fact) -> tuple[bool, bool]:
    return fact.sheet is None, fact.heading.sure


def agree(one: float, other: float, margin: float = _AGREEMENT) -> bool:
    return math.isclose(one, other, rel_tol=margin)
