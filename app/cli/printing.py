"""Tables and results in the terminal."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from app.acceptance.record import Record
from app.acceptance.report import tables
from app.acceptance.report.result_json import record_json
from app.cli.exits import Exit
from app.cli.streams import emit, plain, say, write
from app.reports.tables import TextTable
from app.wording import _
from app.wording.phrases import kept_line
from processing.acceptance import Performance

if TYPE_CHECKING:
    from rich.console import RenderableType

_STYLES = {"PASS": "bold green", "FAIL": "bold red", "INVALID": "bold yellow"}
_EXITS = {"PASS": Exit.DONE, "FAIL": Exit.FAIL, "INVALID": Exit.INVALID}
_PIPED_WIDTH = 200


def _print(renderable: "RenderableType") -> None:
    from rich.console import Console

    is_terminal = bool(sys.stdout and sys.stdout.isatty())
    console = Console(width=None if is_terminal else _PIPED_WIDTH)
    if is_terminal:
        console.print(renderable)
        return
    with console.capture() as capture:
        console.print(renderable)
    write(sys.stdout, capture.get())


def print_table(table: TextTable) -> None:
    from rich import box
    from rich.table import Table
    from rich.text import Text

    drawn = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False)
    for index, heading in enumerate(table.headings):
        is_text = index in table.text_columns
        drawn.add_column(Text(heading), justify="left" if is_text else "right", overflow="fold")
    for row in table.rows:
        drawn.add_row(*(Text(plain(cell)) for cell in row))
    _print(drawn)


def print_list(title: str, lines: Iterable[str]) -> None:
    if items := [f"  {line}" for line in lines]:
        say("\n".join(["", title, *items]))


def print_performance(performance: Performance) -> None:
    if performance.points:
        print_table(tables.points_table(performance))
    if best := tables.best_point_line(performance):
        say(f"\n{best}")


def print_record(record: Record) -> None:
    from rich.text import Text

    say(tables.title_line(record) + "\n")
    print_performance(record.performance)
    result = record.result
    if result:
        say()
        print_table(tables.criteria_table(result))
        say("\n".join(["", *tables.section_lines(record), tables.decision_rule()]))
        print_list(
            _("Unverified, because the data do not show it:"), tables.unverified_lines(result)
        )
    print_list(_("Notes:"), tables.remarks(record))
    say()
    _print(Text(tables.verdict_text(record), _STYLES[result.verdict] if result else "bold"))
    for line in tables.reasons(record):
        say(f"  {line}")
    if record.run_id is not None:
        say(_("Stored as run {id}.").format(id=record.run_id))


def report(args: Namespace, record: Record) -> Exit:
    """Shows the run, and gives the exit code that goes with it."""
    if args.json:
        emit(record_json(record))
    else:
        print_record(record)
    if record.result:
        return _EXITS[record.result.verdict]
    defect = record.cause and record.cause.code == "internal-error"
    return Exit.INTERNAL if defect else Exit.ABORTED


def say_saved(args: Namespace, path: Path) -> None:
    if args.json:
        emit({"file": str(path)})
    else:
        say(_("Saved {path}").format(path=path))


def say_kept(args: Namespace, name: str, revision: int, new: bool) -> None:
    if args.json:
        emit({"name": name, "revision": revision, "new": new})
    else:
        say(kept_line(name, revision, new))
