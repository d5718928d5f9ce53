"""One title and one unit for each column, from a header of several rows."""

from collections.abc import Mapping, Sequence
from functools import lru_cache

from app.files.columns import name_part
from app.files.grids import Cell, cell_text
from app.files.headings import describe
from app.files.numbers import is_missing
from app.files.scales import scaled_unit, split_stages
from app.files.vocabulary import QUANTITIES, UNKNOWN, ideas_in
from processing.spelling import squash
from processing.units import Kind

# The first column of each merged cell in a row, and its last.
Spans = Mapping[int, int]
# Unknown words over more columns than this are a caption, and name none of them.
_WIDEST_GROUP = 3


@lru_cache(maxsize=4096)
def is_unit(text: str) -> bool:
    return bool(squash(text)) and scaled_unit(split_stages(text)[0], *Kind) is not None


def titles_of(
    rows: Sequence[Sequence[Cell]], spans: Sequence[Spans]
) -> tuple[list[str], list[str]]:
    """
    >>> titles_of([["Q", "Давление, кПа", ""], ["м3/сут", "вход", "выход"]], [{}, {}])
    (['Q', 'Давление вход, кПа', 'Давление выход, кПа'], ['м3/сут', '', ''])
    """
    width = max(map(len, rows))
    width = max([width, *(last + 1 for own in spans for last in own.values())])
    levels = [
        ["" if is_missing(cell) else cell_text(cell) for cell in row] + [""] * (width - len(row))
        for row in rows
    ]
    for level, own in zip(levels, spans, strict=True):
        for first, last in own.items():
            is_caption = last - first >= _WIDEST_GROUP and _says_nothing(level[first])
            level[first : last + 1] = ["" if is_caption else level[first]] * (last + 1 - first)
    of_units = [n > 0 and _holds_units(level, levels[n - 1]) for n, level in enumerate(levels)]
    grouped = _grouped(levels, of_units)
    titles, units = [], []
    for column in range(width):
        own_title = _title([level[column] for level in levels], of_units)
        title = _title([level[column] for level in grouped], of_units)
        if title != own_title and _stands_alone(own_title, title):
            title = own_title
        titles.append(title[0])
        units.append(title[1])
    return titles, units


def _says_nothing(text: str) -> bool:
    return ideas_in(text) == {UNKNOWN} and not is_unit(text) and describe(text) is None


def _holds_units(level: list[str], above: list[str]) -> bool:
    own = [text for text, upper in zip(level, above, strict=True) if text and text != upper]
    return 2 * sum(map(is_unit, own)) > len(own)


def _grouped(levels: list[list[str]], of_units: list[bool]) -> list[list[str]]:
    """A text file has no merged cells: a group's name stands over the first of its columns."""
    grouped: list[list[str]] = []
    for number, level in enumerate(levels):
        spread = list(level)
        for column in range(1, len(level)):
            is_same_group = all(upper[column] == upper[column - 1] for upper in grouped)
            has_more = any(lower[column] for lower in levels[number + 1 :])
            # One unit may stand under "Pressure", past its "inlet" and "outlet".
            is_one_quantity = (
                number > 1
                and grouped[-2][column] == grouped[-2][column - 1]
                and ideas_in(grouped[-2][column]) & QUANTITIES
                and not ideas_in(grouped[-1][column]) & QUANTITIES
            )
            is_shared_unit = (
                of_units[number] and (is_same_group or is_one_quantity) and grouped[0][column]
            )
            if not level[column] and ((is_same_group and has_more) or is_shared_unit):
                spread[column] = spread[column - 1]
        grouped.append(spread)
    return grouped


def _stands_alone(own: tuple[str, str], in_group: tuple[str, str]) -> bool:
    """Whether a column is beyond the reach of a group that names another quantity."""
    alone, together = describe(*own), describe(*in_group)
    if alone is None or not (alone.sure and (alone.unit or together is None)):
        return False
    group = ideas_in(in_group[0].removesuffix(own[0]))
    is_other = together is None or not together.sure or together.unit != alone.unit
    return is_other or (together is not None and bool(group & QUANTITIES) and not together.aside)


def _title(parts: list[str], of_units: list[bool]) -> tuple[str, str]:
    names, tail, unit = [], "", ""
    for number, part in enumerate(parts):
        if not part or part in parts[:number]:
            continue
        is_plain_unit = is_unit(part) and (of_units[number] or len(squash(part)) > 1 or "°" in part)
        if number and (is_plain_unit or (of_units[number] and ideas_in(part) <= {UNKNOWN})):
            unit = part
            continue
        name = name_part(part)
        if not name or not is_unit(part[len(name) :]):
            name = part
        names.append(name)
        tail = part[len(name) :] or tail
    return " ".join(names) + tail, unit
