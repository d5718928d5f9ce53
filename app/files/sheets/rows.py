"""Which rows of a table are points, and why each of the others is not."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from itertools import pairwise, takewhile
from statistics import fmean

from app.files.columns import KINDS, Column
from app.files.doubts import Inquiry
from app.files.grids import Cell, cell_name, cell_text
from app.files.headings import describe
from app.files.numbers import is_fault, is_missing, is_number, is_text
from app.files.sheets.blocks import Block
from app.files.sheets.undoubted import STATISTICS, Undoubted
from app.files.vocabulary import ideas_in
from app.wording import UserError, _
from processing.messages import message

POINT, IGNORE = "point", "ignore"
# Reasons why a row is not a point. A remark may hold facts.
REMARK, REPEATED, SPARE, IDLE = "remark", "repeated-header", "spare", "idle-row"
SUMMARY, SPECIFIED, HIDDEN, TOLD = "summary", "specified", "hidden", "told"
_TOTALS = re.compile(r"(?i)\W*(?:total|sum|median|итог|всего|сумма|медиана|σ|Σ)")
_REJECTED = re.compile(
    r"(?i)\b(?:брак|не\s*учит|исключ|ошибоч|промах|недейств|reject|invalid|discard|outlier|exclud)"
)
_NO_POINT = re.compile(r"(?i)по\s+(?:ту|пасп|катал)|пасп|катал|средн|specif|catalog|mean|average")
_BOUND = re.compile(r"[<>≤≥]\s*[\d.,]+")
_MISTYPED_NUMBER = re.compile(r"[-+]?[\d.,]+(?:\s*\w{0,3})")
_DITTO = re.compile(r"""(?i)[-–— ]*(?:["”«»〃]|//|то же|ditto)[-–— ]*""")


@dataclass
class Rows:
    points: list[int] = field(default_factory=list)
    # Every other filled row, with the reason.
    aside: dict[int, str] = field(default_factory=dict)


def is_ditto(cell: Cell) -> bool:
    return isinstance(cell, str) and _DITTO.fullmatch(cell) is not None


def label_of_row(block: Block, row: int) -> str:
    return next((cell_text(cell) for cell in block.view.rows[row] if is_text(cell)), "")[:80]


def sort_rows(block: Block, inquiry: Inquiry) -> Rows:
    sorter, rows = _Sorter(block, inquiry), Rows()
    runs: list[list[int]] = [[]]
    for row in block.body:
        if reason := sorter.plain_reason(row):
            rows.aside[row] = reason
        if runs[-1] and (reason in (REMARK, REPEATED) or row - 1 in block.heading_rows):
            runs.append([])
        if reason is None:
            runs[-1].append(row)
    if runs[-1] and any(runs[:-1]) and sorter.is_another_table(runs[-1]):
        # What follows the remarks under a table, and is not shaped like it, is another table.
        rows.aside |= dict.fromkeys(sorter.not_told(runs[-1]), REMARK)
    for run in runs:
        rows.aside |= sorter.labelled_reasons([row for row in run if row not in rows.aside])
    rows.points = [row for run in runs for row in run if row not in rows.aside]
    # Under the remarks that end a table, a row of a few numbers is part of them.
    after = [row for row in rows.aside if rows.points and row > rows.points[-1]]
    end = min((row for row in after if rows.aside[row] == REMARK), default=len(block.view.rows))
    rows.aside |= {row: REMARK for row in after if row > end and rows.aside[row] == SPARE}
    _set_hidden_aside(block, rows, inquiry)
    return rows


def _set_hidden_aside(block: Block, rows: Rows, inquiry: Inquiry) -> None:
    view = block.view
    hidden = [
        row
        for row in rows.points
        if view.is_row_hidden(row) and inquiry.answers.get(view.row_key(row)) != POINT
    ]
    if not hidden:
        return
    place = cell_name(*view.on_sheet(hidden[0], block.core[0]))
    question = message("doubt-hidden-rows", count=len(hidden), in_cell=place)
    if (
        inquiry.weigh("hidden-rows", question, {IGNORE: "answer-ignore", "use": "answer-use"})
        == IGNORE
    ):
        rows.aside |= dict.fromkeys(hidden, HIDDEN)
        rows.points = [row for row in rows.points if row not in rows.aside]


class _Sorter:
    def __init__(self, block: Block, inquiry: Inquiry) -> None:
        self._block, self._view, self._inquiry = block, block.view, inquiry
        self._heading_rows = [self._view.rows[n] for n in sorted(block.heading_rows)[:5]]
        self._flow = block.first(Column.FLOW)
        self._measured = [column for column in block.core if column != self._flow] or block.core
        self._is_after_header = True

    def not_told(self, rows: list[int]) -> list[int]:
        return [row for row in rows if self._view.row_key(row) not in self._inquiry.answers]

    def is_another_table(self, run: list[int]) -> bool:
        has_header = sum(map(is_text, self._view.rows[run[0] - 1])) > 1
        is_repeated = run[0] - 1 in self._block.heading_rows
        cells = ([self._view.cell(row, column) for column in self._block.core] for row in run)
        return has_header and not is_repeated and not any(all(map(is_number, own)) for own in cells)

    def is_whole(self, row: int) -> bool:
        """Whether it has the flow and most of what is measured at a point."""
        filled = [is_number(self._view.cell(row, column)) for column in self._block.core]
        has_flow = self._flow is None or is_number(self._view.cell(row, self._flow))
        return has_flow and 3 * sum(filled) >= 2 * len(filled)

    def plain_reason(self, row: int) -> str | None:
        """None for what may be a point, and an empty reason for an empty row."""
        cells = self._view.rows[row]
        if all(map(is_missing, cells)):
            return ""
        if self._inquiry.answers and self._view.row_key(row) in self._inquiry.answers:
            return None if self._weigh(row, POINT) else TOLD
        is_first = self._is_after_header or row - 1 in self._block.heading_rows
        self._is_after_header = cells in self._heading_rows
        if self._is_after_header:
            return REPEATED
        if is_first and _counts_columns(cells):
            return "column-numbers"
        own = [self._view.cell(row, column) for column in self._block.numeric]
        if not all(map(is_number, own)) and (reason := self._unfilled_reason(row, own)):
            return reason
        # In a comma-separated file, a decimal comma shifts the rest of its row.
        beyond = cells[len(self._block.header.titles) :]
        if self._view.grid.delimiter == "," and any(map(is_number, beyond)):
            problem = _("has more values than the header has columns; check the decimal marks")
            raise UserError(problem, in_line=row + 1)
        is_zero = all(self._block.numbers(column).get(row) == 0 for column in self._block.core)
        return SPARE if is_zero and self._flow is not None else None

    def _unfilled_reason(self, row: int, own: list[Cell]) -> str | None:
        texts = [
            str(cell) for cell in own if is_text(cell) and not (is_fault(cell) or is_ditto(cell))
        ]
        words = [text for text in texts if not _MISTYPED_NUMBER.fullmatch(text)]
        numbers = sum(map(is_number, own)) + len(texts) - len(words)
        label = self._label(row)
        measured = [self._view.cell(row, column) for column in self._measured]
        is_empty = not any(is_number(c) or c in texts for c in measured if c not in words)
        is_short = not all(is_number(self._view.cell(row, column)) for column in self._block.core)
        names = [*words, label] if is_short else words
        is_named = any((it := describe(name.rstrip(": "))) and KINDS[it.column] for name in names)
        has_flow = self._flow is not None and is_number(self._view.cell(row, self._flow))
        if label.startswith("# ") or is_named:
            return REMARK
        has_load = row in self._block.numbers(self._block.first(Column.TORQUE, Column.POWER))
        if "idle" in ideas_in(label) and has_load and not self.is_whole(row):
            return IDLE
        is_label_alone = ideas_in(label) <= {"min", "max", "mean"} and _kind_of_label(label)
        if is_label_alone and not has_flow and numbers:
            return SUMMARY
        if words and (len(words) >= numbers or 2 * (numbers + len(words)) <= len(own)):
            return REMARK if not (has_flow and numbers > len(self._measured)) else None
        if is_empty or (not has_flow and label and 2 * numbers <= len(own)):
            has_words = any(is_text(c) and not is_fault(c) for c in self._view.rows[row])
            return REMARK if has_words else SPARE
        # A row of zeros that formulas have filled in.
        is_zero = not any(self._block.numbers(column).get(row) for column in self._block.core)
        return SPARE if is_zero and not (has_flow or texts) else None

    def _label(self, row: int) -> str:
        """The words before the values. A remark after them is no label."""
        block, cells = self._block, self._view.rows[row]
        unfilled = takewhile(lambda n: not is_number(self._view.cell(row, n)), block.numeric)
        places = [*range(block.numeric[0]), *unfilled]
        texts = (cells[n] for n in places if n < len(cells) and n != self._name_column)
        words = (str(cell) for cell in texts if is_text(cell) and not is_ditto(cell))
        return " ".join(word for word in words if not _BOUND.fullmatch(word))

    @cached_property
    def _name_column(self) -> int | None:
        return self._block.first(Column.NAME)

    def labelled_reasons(self, run: list[int]) -> dict[int, str]:
        """For the rows of numbers that stand together."""
        open_rows = self.not_told(run) if self._inquiry.answers else run
        labels = {row: label for row in open_rows if (label := self._label(row))}
        kinds = {row: kind for row, label in labels.items() if (kind := _kind_of_label(label))}
        if 2 * len(kinds) > len(run) and len(set(map(labels.get, kinds))) < 3 < len(kinds):
            # A column that says "normal" or "mean" of every point.
            kinds = {}
        if run and 4 * len(labels) < len(run):
            kinds = {row: "other" for row in (run[0], run[-1]) if row in labels} | kinds
        for row in (row for row in run[:1] + run[-1:] if row in open_rows and row not in kinds):
            kinds |= {row: "nominal"} if self._is_remarked_as_no_point(row) else {}
        rejected = list(filter(self._is_rejected, open_rows))
        # Said of every row, it is a verdict on the pump.
        kinds |= dict.fromkeys(rejected if len(rejected) < len(run) else (), "rejected")
        if run and run[-1] in open_rows:
            kinds.setdefault(run[-1], "last")
        plain = Undoubted(self._block, [row for row in run if row not in kinds])
        reasons = {row: self._reason(row, kind, plain) for row, kind in kinds.items()}
        return {row: reason for row, reason in reasons.items() if reason}

    def _is_remarked_as_no_point(self, row: int) -> bool:
        remarks = filter(is_text, self._view.rows[row][self._block.numeric[-1] + 1 :])
        return any(_NO_POINT.match(str(remark)) for remark in remarks)

    def _is_rejected(self, row: int) -> bool:
        return any(
            isinstance(c, str) and len(c) > 3 and _REJECTED.search(c) for c in self._view.rows[row]
        )

    def _reason(self, row: int, kind: str, plain: Undoubted) -> str:
        if kind == "rejected":
            return "" if self._weigh(row, IGNORE) else "rejected"
        if plain.is_statistic(row, (fmean, sum) if kind == "last" else STATISTICS):
            return SUMMARY
        if kind == "last":
            return ""
        is_among = bool(plain.rows) and plain.rows[0] < row < plain.rows[-1]
        fits = self.is_whole(row) and plain.is_on_curve(row)
        if kind in (SUMMARY, SPECIFIED):
            is_point = is_among and fits and (kind == SUMMARY or self._weigh(row, IGNORE))
            return "" if is_point else kind
        if not self.is_whole(row):
            return "" if kind == "other" else SUMMARY
        if kind == "nominal" and not is_among and len(plain.rows) > 2:
            return "" if self._weigh(row, IGNORE) else SPECIFIED
        return "" if fits or self._weigh(row, POINT if is_among else IGNORE) else "off-curve"

    def _weigh(self, row: int, likelier: str) -> bool:
        """Whether it is a point."""
        choices = {likelier: "", POINT: "answer-point", IGNORE: "answer-ignore"}
        place = cell_name(*self._view.on_sheet(row, self._block.core[0]))
        question = message("doubt-row", text=label_of_row(self._block, row), in_cell=place)
        return self._inquiry.weigh(self._view.row_key(row), question, choices) == POINT


def _counts_columns(cells: Sequence[Cell]) -> bool:
    """1, 2, 3 and so on, as forms have under their headings."""
    texts = [cell_text(cell).strip("().") for cell in cells if cell != ""]
    whole = [int(text) for text in texts if text.isascii() and text.isdigit() and len(text) < 4]
    if len(whole) < max(2, len(texts) - 2) or not 1 <= whole[0] <= (3 if len(whole) > 3 else 1):
        return False
    # A form may have lost some of its columns.
    steps = range(1, 4 if len(whole) > 4 else 2)
    return all(after - before in steps for before, after in pairwise(whole))


def _kind_of_label(label: str) -> str:
    ideas = ideas_in(label)
    if "limit" in ideas or re.search(r"(?i)\b(?:гост|gost|iso)\b", label):
        return SPECIFIED
    if ideas & {"mean", "deviation"} or _TOTALS.match(label):
        return SUMMARY
    return "nominal" if "nominal" in ideas else "extreme" if ideas & {"min", "max"} else ""
