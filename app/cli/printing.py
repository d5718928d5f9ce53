"""Tables and results in the terminal."""

import sys
from argparse import Namespace
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING

from app.acceptance.record import Record
from app.acceptance.report import tables
from app.acceptance.report.result_json import record_json
from app.cli.exits import Exit
from app.cli.streams import emit, plain, say, write
from app.reports.result_json import message_json
from app.reports.tables import TextTable
from app.wording import _, word
from app.wording.phrases import kept_line
from processing.acceptance import Performance
from processing.messages import Message

if TYPE_CHECKING:
    from rich.console import RenderableType

    from app.acceptance.report.protocol import Protocol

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


def print_record(record: Record, *, is_final: bool = True) -> None:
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
    _print(
        Text(
            tables.verdict_text(record), _STYLES[result.verdict] if result and is_final else "bold"
        )
    )
    for line in tables.reasons(record):
        say(f"  {line}")
    if record.run_id is not None:
        say(_("Stored as run {id}.").format(id=record.run_id))


def print_protocol(protocol: "Protocol") -> None:
    from rich.text import Text

    from app.acceptance.report.protocol import integrity_warning

    is_final = protocol.intact and not (protocol.is_rejected or protocol.cautions)
    print_record(replace(protocol.record, run_id=None), is_final=is_final)
    if protocol.is_rejected:
        _print(Text(_("REJECTED BY QUALITY CONTROL"), _STYLES["FAIL"]))
    summary = protocol.run.summary
    title = _("Run {id}, protocol № {number}, revision {revision}.").format(
        id=summary.id, number=summary.number, revision=protocol.revision
    )
    say("\n  ".join([title, *protocol.decision_lines, *integrity_warning(protocol)]))


def report(args: Namespace, record: Record, unstored: Message | None = None) -> Exit:
    """Shows the run, and gives the exit code that goes with it. `unstored` says why it is so."""
    if unstored:
        record = replace(record, run_id=None)
    if args.json:
        emit(record_json(record) | ({"not_stored": message_json(unstored)} if unstored else {}))
    else:
        print_record(record)
        if unstored:
            say(_("NOT STORED. {why}").format(why=word(unstored)))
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
