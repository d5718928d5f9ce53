"""A table as its readers get it: series in SI, and the facts that are written around them."""

from collections.abc import Mapping, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, field

from app.files.columns import Column, Heading
from app.files.doubts import Inquiry
from app.files.grids import Cell, cell_name, quoted
from app.files.headers import IGNORE
from app.files.sheets.stated import Stated
from app.files.sheets.views import View
from app.files.workbook_marks import Place
from app.wording import UserError, _, term
from processing.messages import Message, located
from processing.units import Unit


@dataclass(frozen=True)
class TableOptions:
    sheet: str | None = None
    # A heading, or a column's letter, to "quantity", "quantity:unit", "ignore" or "auto".
    columns: Mapping[str, str] = field(default_factory=dict)
    # A heading or letter, to the value or the range "LOW..HIGH" of the rows to keep.
    where: Mapping[str, str] = field(default_factory=dict)
    # A question's key, such as "test" or "row-17", to the choice.
    answers: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True)
class Series:
    """One recognised column, in SI."""

    column: Column
    title: str
    index: int
    unit: Unit
    values: list[float | None]
    heading: Heading | None = None

    @property
    def marks(self) -> frozenset[str]:
        return self.heading.marks if self.heading else frozenset()

    @property
    def is_reduced(self) -> bool:
        return "reduced" in self.marks or bool(self.heading and self.heading.speed)

    @property
    def stages(self) -> int | None:
        """If the heading says for how many stages the values are."""
        return self.heading.stages if self.heading else None


@dataclass(frozen=True)
class Table:
    place: dict[str, str]
    # Where each row of values stands in the file, from 0.
    rows: list[int]
    series: list[Series]
    # Values written around the table, such as the speed of the whole sheet, where they agree.
    facts: dict[Column, float]
    notices: list[Message]
    # Columns and facts that hold words, such as a stage type's name.
    texts: dict[Column, list[str]]
    inquiry: Inquiry = field(default_factory=Inquiry)
    stated: Stated = field(default_factory=Stated)
    # Which of the sheet's tests it is, if there are several.
    title: str = ""
    view: View | None = None
    # Flow, head and power that the sheet has worked out for the same points, if it has.
    results: dict[Column, list[float | None]] = field(default_factory=dict)
    # The titles of the columns that are not read, by the reason.
    set_aside: dict[str, list[str]] = field(default_factory=dict)
    # The verdict, if the file is one of the program's own protocols.
    recorded: str | None = None
    # The filled cells that belong to no table, row by row.
    around: Sequence[Sequence[tuple[Place, Cell]]] = ()

    def all(self, column: Column) -> list[Series]:
        """Columns with no value at all count as absent."""
        return [series for series in self.series if series.column is column]

    def one(self, column: Column) -> Series | None:
        found = self.all(column)
        if len(found) > 1:
            with located(**self.place):
                raise UserError(
                    _("columns {names} hold the same quantity; drop one with {option}"),
                    names=quoted([series.title for series in found]),
                    option=f'--column "#{found[-1].index + 1}={IGNORE}"',
                )
        return found[0] if found else None

    def require(self, *columns: Column) -> list[Series]:
        found = [self.one(column) for column in columns]
        if missing := [column for column, series in zip(columns, found, strict=True) if not series]:
            raise UserError(
                _("no values of: {names}. If the column has another name, use {option}"),
                names=", ".join(term(column) for column in missing),
                option=f'--column "NAME={missing[0]}"',
            )
        return [series for series in found if series]

    def at(self, row: int, series: Series | None = None) -> AbstractContextManager[None]:
        """Places an error in a row of values, or in one of its cells."""
        if series is None and (self.view is None or self.view.turned_from is None):
            return located(**self.place, in_line=self.rows[row] + 1)
        at = self.rows[row], (series or self.series[0]).index
        return located(
            **self.place, in_cell=cell_name(*(self.view.on_sheet(*at) if self.view else at))
        )

    def required(self, row: int, series: Series) -> float:
        value = series.values[row]
        if value is None:
            with self.at(row, series):
                raise UserError(
                    _('"{name}" has no value; fill it in or remove the row'), name=series.title
                )
        return value

    def filled(self, series: Series) -> list[float]:
        return [self.required(row, series) for row in range(len(self.rows))]

    def check(self, series: Series, low: float, high: float) -> None:
        """A value outside these bounds, in SI, is a mistake in the table."""
        for row, value in enumerate(series.values):
            if value is not None and not low <= value <= high:
                with self.at(row, series):
                    raise UserError(
                        _('"{name}" cannot be {value} {unit}; check the value and its unit'),
                        name=series.title,
                        value=f"{series.unit.from_si(value):g}",
                        unit=series.unit.symbol,
                    )

    def text(self, column: Column) -> str:
        return next(filter(None, self.texts.get(column, ())), "")
