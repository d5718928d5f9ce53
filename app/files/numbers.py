"""Numbers as people type them: decimal commas, grouped thousands, dashes for nothing."""

import math
import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache

from app.files.grids import Cell
from app.wording import UserError, _

_NOTHING = re.compile(r"[-–—−]*|n/?a|#n/a|#н/д|н/д|нет|nan|null|none", re.IGNORECASE)
_SPACED = re.compile(r"[-+]?\d{1,3}(?:[ '’]\d{3})+(?:[.,]\d*)?", re.ASCII)
_FAULT = re.compile(r"=|#(?:[A-ZА-Я/0_]{3,}[!?]|N/A|Н/Д|#+$)|(?:Err|Ошибка):\d")
# Most numbers are like this, and need no more thought: a mark before three digits may group them.
_UNMISTAKABLE = re.compile(r"-?\d{1,15}(?:[.,](?:\d{1,2}|\d{4,20}))?", re.ASCII)
_LONGEST = 64
_EXPONENT = r"(?:[eEеЕ][-+]?\d+)?"
_OTHER = {".": ",", ",": "."}
_PLAIN = {m: re.compile(rf"[-+]?(?:\d+[{m}]?\d*|[{m}]\d+){_EXPONENT}", re.ASCII) for m in _OTHER}
_GROUPED = {
    mark: re.compile(rf"[-+]?[1-9]\d{{0,2}}(?:[{group}]\d{{3}})+(?:[{mark}]\d*)?", re.ASCII)
    for mark, group in _OTHER.items()
}
_SHAPE = str.maketrans("23456789", "1" * 8)
_TYPOGRAPHY = str.maketrans({"−": "-", "–": "-", "\xa0": " ", "\u202f": " ", "\u2009": " "})


def is_missing(cell: Cell) -> bool:
    return isinstance(cell, str) and _NOTHING.fullmatch(cell) is not None


def is_number(cell: Cell) -> bool:
    return not isinstance(cell, str) or bool(_UNMISTAKABLE.fullmatch(cell) or _readings(cell))


def is_text(cell: Cell) -> bool:
    return cell != "" and not (is_number(cell) or is_missing(cell))


def is_fault(cell: Cell) -> bool:
    """A spreadsheet's error, or a formula in place of its value."""
    return isinstance(cell, str) and _FAULT.match(cell) is not None


@lru_cache(maxsize=4096)
def _readings(text: str) -> dict[str, float]:
    """What the text means under each decimal mark that can read it."""
    if len(text) > _LONGEST:
        return {}
    text = text.translate(_TYPOGRAPHY).removeprefix("'")
    spaced = _SPACED.fullmatch(text) is not None
    if spaced:
        text = re.sub("[ '’]", "", text)
    return {
        mark: float(re.sub("[еЕ]", "e", text.replace(group, "").replace(mark, ".")))
        for mark, group in _OTHER.items()
        if _PLAIN[mark].fullmatch(text) or (not spaced and _GROUPED[mark].fullmatch(text))
    }


@dataclass(frozen=True)
class NumberStyle:
    """What a table's unambiguous numbers tell about the likes of "2,968"."""

    # The marks that the table is seen to use before decimals, and between thousands.
    decimal: frozenset[str]
    grouping: frozenset[str]

    @classmethod
    def of(cls, cells: Iterable[Cell]) -> "NumberStyle":
        # Only the shape of a number tells of its marks, and a table has few shapes.
        texts = {cell.translate(_SHAPE) for cell in cells if isinstance(cell, str)}
        readable = {text: found for text in texts if (found := _readings(text))}
        sure = {text: next(iter(marks)) for text, marks in readable.items() if len(marks) == 1}
        marks = set(sure.values())
        grouping = frozenset(_OTHER[mark] for text, mark in sure.items() if _OTHER[mark] in text)
        if not marks:
            marks = {mark for mark in _OTHER if any(mark in text for text in readable)}
            marks = marks if len(marks) == 1 else set()
        return cls(frozenset(marks), grouping)

    def number(self, cell: Cell) -> float | None:
        """None for an empty cell or a dash."""
        if is_missing(cell):
            return None
        value = self._parse(cell) if isinstance(cell, str) else cell
        # Nothing on a stand is this large, and its powers would overflow.
        if not math.isfinite(value) or abs(value) > 1e12:
            raise UserError(_('"{text}" is not a number'), text=str(cell))
        return value

    def _parse(self, text: str) -> float:
        if _UNMISTAKABLE.fullmatch(text):
            return float(text.replace(",", "."))
        readings = _readings(text)
        if is_fault(text):
            problem = (
                _('the formula "{text}" has no stored value; open the workbook and save it again')
                if text.startswith("=")
                else _("holds the error {text}; correct it, or drop its column with --column")
            )
            raise UserError(problem, text=text[:_LONGEST])
        if not readings:
            raise UserError(_('"{text}" is not a number'), text=text)
        if len(set(readings.values())) == 1:
            return next(iter(readings.values()))
        mark = "," if "," in text else "."
        if (mark in self.decimal) != (mark in self.grouping):
            return readings[mark if mark in self.decimal else _OTHER[mark]]
        raise UserError(
            _('"{text}" may be {small} or {large}; use one decimal mark and no thousands mark'),
            text=text,
            small=f"{min(readings.values(), key=abs):g}",
            large=f"{max(readings.values(), key=abs):g}",
        )
