"""The account of a sheet: what each filled cell was used for, or why it was set aside."""

from collections.abc import Container
from dataclasses import dataclass, field
from enum import StrEnum

from app.files.sheets.views import View
from app.files.workbook_marks import Place


class Role(StrEnum):
    HEADING = "heading"
    POINT = "point"
    FACT = "fact"
    ASIDE = "aside"


@dataclass(frozen=True)
class Use:
    role: Role
    # The key of a term: the quantity, or the reason.
    term: str = ""


def aside(reason: str) -> Use:
    return Use(Role.ASIDE, f"aside-{reason}")


REMARK = aside("remark")


@dataclass
class Account:
    """A later entry overrides an earlier one, and an entry for one cell overrides them all."""

    areas: list[tuple[View, Container[int], Container[int] | None, Use]] = field(
        default_factory=list
    )
    cells: dict[Place, Use] = field(default_factory=dict)

    def enter(
        self, view: View, rows: Container[int], columns: Container[int] | None, use: Use
    ) -> None:
        """None stands for all the columns that the view has."""
        self.areas.append((view, rows, columns, use))

    def use_of(self, row: int, column: int) -> Use:
        if (row, column) in self.cells:
            return self.cells[row, column]
        for view, rows, columns, use in reversed(self.areas):
            down, across = view.in_view(row, column)
            is_inside = down in rows and across >= 0 and (columns is None or across in columns)
            if is_inside and view.cell(down, across) != "":
                return use
        return REMARK
