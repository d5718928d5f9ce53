"""A report as worded blocks, which the PDF and the spreadsheet each lay out their way."""

from dataclasses import dataclass, field

from app.reports.charts import Chart
from app.reports.tables import TextTable


@dataclass(frozen=True)
class Pairs:
    """Names with their values."""

    rows: list[tuple[str, str]]


@dataclass(frozen=True)
class Plots:
    charts: list[Chart]
    # With one column, the charts share their horizontal axis if its titles agree.
    columns: int = 1
    # In points, on a page; by default, by the number of rows.
    height: float | None = None


@dataclass(frozen=True)
class Banner:
    """A conclusion in large letters."""

    text: str
    colour: str = "#000000"


@dataclass(frozen=True)
class Signatures:
    # The role, and the name if it is known.
    people: list[tuple[str, str]]


# A plain string is a paragraph.
Block = str | Pairs | TextTable | Plots | Banner | Signatures


@dataclass(frozen=True)
class Section:
    title: str
    blocks: list[Block]


@dataclass(frozen=True)
class Letterhead:
    name: str = ""
    # A PNG picture.
    logo: bytes | None = None


@dataclass(frozen=True)
class Report:
    title: str
    sections: list[Section] = field(default_factory=list)
    # On every page of the PDF.
    footer: str = ""
    # On every page.
    header: str = ""
    letterhead: Letterhead = Letterhead()
    # So many sections make up the first page, which can be issued alone.
    first_page: int = 0
