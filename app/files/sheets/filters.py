"""Keeping the rows that `--where` asks for."""

import re

from app.files.grids import cell_text, column_letter, quoted
from app.files.sheets.blocks import Block
from app.wording import UserError, _
from processing.spelling import fold


def filtered(block: Block, rows: list[int], key: str, value: str) -> list[int]:
    column = block.header.required_column(key)
    ends = [end.strip().replace(",", ".") for end in value.split("..", 1)]
    is_range = any(ends) and all(re.fullmatch(r"([-+]?\d+\.?\d*)?", end) for end in ends)
    numbers = block.numbers(column) if is_range else {}
    texts = {row: cell_text(block.view.cell(row, column)) for row in rows}

    def matches(row: int) -> bool:
        if row in numbers:
            return float(ends[0] or "-inf") <= numbers[row] <= float(ends[-1] or "inf")
        return fold(texts[row]) == fold(value)

    kept = list(filter(matches, rows))
    if not kept:
        problem = _('no row has "{value}" in column {letter}; it holds {names}')
        present = quoted(list(dict.fromkeys(texts.values()))[:12])
        raise UserError(problem, value=value, letter=column_letter(column), names=present)
    return kept
