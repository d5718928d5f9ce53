"""Fields that edit one key of a document each: the text shown, and the value it stands for."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from typing import Any, Literal

from app.wording import UserError, _
from app.wording.quantities import localise

Document = dict[str, Any]


@dataclass(frozen=True)
class Field:
    """An empty field leaves its key out. A quantity with its unit is plain text."""

    # Dotted; a whole number in it is a place in a list.
    key: str
    title: str
    # An answer is a flag that may also be left unstated.
    kind: Literal["text", "number", "whole", "numbers", "flag", "answer", "choice", "date"] = "text"
    # For a choice: each value, and the words it is shown under.
    choices: Mapping[str, str] = field(default_factory=dict)
    # Shown greyed while the field is empty.
    hint: str = ""

    def text_of(self, document: Document) -> str:
        value = look_up(document, self.key)
        if isinstance(value, list):
            return "; ".join(map(_shown, value))
        return "" if value is None else _shown(value)

    def value_of(self, text: str) -> Any:
        text = text.strip()
        if not text or self.kind in ("text", "choice"):
            return text or None
        if self.kind in ("flag", "answer"):
            return text == "true"
        if self.kind == "date":
            return self._date(text)
        if self.kind == "numbers":
            return [self._number(part) for part in text.split(";") if part.strip()]
        number = self._number(text)
        return int(number) if self.kind == "whole" and number.is_integer() else number

    def _number(self, text: str) -> float:
        number = parse_number(text)
        if number is None:
            raise UserError(
                _('{name}: "{text}" is not a number'), name=self.title, text=text.strip()
            )
        return number

    def _date(self, text: str) -> date:
        try:
            return date.fromisoformat("-".join(text.split(".")[::-1]))
        except ValueError:
            problem = _('"{text}" is not a date such as 2027-03-31')
            raise UserError("{name}: " + problem, name=self.title, text=text) from None


def parse_number(text: str) -> float | None:
    """Typed by hand, a comma is always a decimal mark."""
    try:
        number = float("".join(text.split()).replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return number if math.isfinite(number) else None


def _shown(value: object) -> str:
    if isinstance(value, bool):
        return str(value).lower()
    return localise(f"{value:.12g}") if isinstance(value, int | float) else str(value)


def look_up(document: Any, key: str) -> Any:
    for part in key.split("."):
        if isinstance(document, list) and part.isdecimal():
            document = document[int(part)] if int(part) < len(document) else None
        else:
            document = document.get(part) if isinstance(document, dict) else None
    return document


def put(document: Document, key: str, value: Any) -> None:
    """None removes the key, and with it any table or list that it leaves empty."""
    name, _dot, rest = key.partition(".")
    if rest.isdecimal():
        items = list(document.get(name, []))
        items += [None] * (int(rest) + 1 - len(items))
        items[int(rest)] = value
        value = items if any(item is not None for item in items) else None
    elif rest:
        inner = dict(document.get(name, {}))
        put(inner, rest, value)
        value = inner or None
    if value is None:
        document.pop(name, None)
    else:
        document[name] = value
