"""The numbers in free text and in rows of cells, each with the words that stand around it."""

import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

from app.files.grids import Cell, cell_text
from app.files.scales import scaled_unit, without_limit
from app.files.vocabulary import ideas_in
from app.files.workbook_marks import Place
from processing.units import Kind, Unit

NUMBER = r"[-+−]?(?:\d{1,3}(?:[ \xa0]\d{3})+|\d+)(?:[.,]\d+)?"
_VALUES = rf"({NUMBER})((?:\s*(?:\.{{2,3}}|[…–—÷/;-]|до|to)\s*{NUMBER})*)(?:\s*±\s*{NUMBER})?"
# One number, a range, or a number for each sensor.
IN_TEXT = re.compile(rf"(?<![\w.,/^-]){_VALUES}(?![\d^]|[.,]\d)")
_DAY_OR_HOUR = re.compile(
    r"\d\d?[./]\d\d?[./]\d{4}|\b\d\d\.20\d\d\b|\d{4}-\d\d-\d\d|\d\d?:\d\d(?::\d\d)?(?![.,]?\d)"
)
# As in "вибрация-5,3" and "плотн.1045", but not in a type's name.
_GLUED = re.compile(r"(?<=[^\W\d_]{4})(?<![A-ZА-Я]{3})[.,-]?(?=\d)")
_OF_A_PAPER = re.compile(r"(?i)(?:[№#]|\b(?:no|гост(?: р)?|gost|iso|api|п|пункт|табл\w*))[\s.]*$")
_OF_A_SENSOR = re.compile(r"(?i)\b(?:точк\w+|т|point|датчик\w*|sensor|опор\w+|bearing)[\s.]*$")
_AROUND = 120


@dataclass(frozen=True)
class Figure:
    numbers: tuple[float, ...]
    place: Place
    # The words since the figure before it, and those up to the next.
    label: str
    tail: str

    @property
    def is_limit(self) -> bool:
        ideas = ideas_in(re.split(r"[;)]", self.label.rstrip(") :="))[-1])
        return "limit" in ideas and "measured" not in ideas

    def unit(self, *kinds: Kind) -> Unit | None:
        """The one that follows it."""
        words = re.split(r"[,;(]|\.\s", self.tail.lstrip(" |"))[0].split("|")[0].split()[:3]
        if len(words) > 1 and words[0] in ("в", "с", "к", "а", "a", "in"):
            return None
        starts = (" ".join(words[:count]) for count in range(len(words), 0, -1))
        units = (scaled_unit(start, *kinds) for start in starts if start.strip(".):=-–—*"))
        return next(filter(None, units), None)


def figures_in(cells: Iterable[tuple[Place, Cell]]) -> Iterator[Figure]:
    """Of one row. Dates, and the numbers of sensors, papers and the like, stay among the words."""
    found: list[tuple[tuple[float, ...], Place]] = []
    words = [""]
    for place, cell in cells:
        text = _GLUED.sub(" ", _DAY_OR_HOUR.sub(" ", without_limit(cell_text(cell))))
        start = 0
        for own in IN_TEXT.finditer(text):
            before = text[max(0, own.start() - 12) : own.start()]
            is_sensor = len(own[1]) == 1 and not own[2] and _OF_A_SENSOR.search(before)
            is_followed = IN_TEXT.search(text, own.end()) or not text[own.end() :].strip()
            if _OF_A_PAPER.search(before) or (is_sensor and is_followed):
                continue
            others = re.findall(NUMBER.removeprefix("[-+−]?"), own[2])
            found.append((tuple(map(_number, [own[1], *others])), place))
            words[-1] += text[start : own.start()]
            words.append("")
            start = own.end()
        words[-1] = f"{words[-1][-4 * _AROUND :]}{text[start:]} | "
    for index, (numbers, place) in enumerate(found):
        yield Figure(
            numbers, place, words[index][-_AROUND:].strip(" |"), words[index + 1][:_AROUND]
        )


def _number(text: str) -> float:
    return float(re.sub(r"\s", "", text).replace(",", ".").replace("−", "-")[:30])
