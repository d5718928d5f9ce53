"""`losses` and `wear`."""

from argparse import Namespace
from collections.abc import Callable
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any

from app.archive.location import open_archive
from app.cli.inputs import actor_of, is_file
from app.cli.printing import print_list, print_table
from app.cli.streams import emit, say
from app.engineering.curves import SOURCE_KEYS
from app.engineering.files import FORMATS, write_study
from app.engineering.tools import (
    LOSSES,
    WEAR,
    Case,
    Tool,
    as_compared,
    with_balance,
    with_curve,
    with_stage,
)
from app.engineering.wear.case import with_fixed_conditions
from app.engineering.worded import Worded
from app.files.output import check_suffix
from app.files.text import read_toml
from app.reports.tables import TextTable
from app.wording import UserError, _
from app.wording.phrases import kept_line
from processing.messages import located

# The archive is imported and opened only when a name needs it.
_PRODUCT_KEYS = ("efficiency_product", "balance_study")


def losses(args: Namespace) -> None:
    def amended(case: Case) -> Case:
        stage = case.get("stage")
        if (args.type or args.run) and isinstance(stage, dict) and "head_m" in stage:
            # The point that the case states belongs to another stage.
            case = with_stage(case, {}, ("flow_m3day", "head_m", "efficiency_pct"))
        if args.flow:
            case = with_stage(case, {"flow_m3day": args.flow})
        if product := {key: getattr(args, key) for key in _PRODUCT_KEYS if getattr(args, key)}:
            case = with_stage(case, product, _PRODUCT_KEYS)
            case.pop("balance", None)
        if others and isinstance(own := case.get("compared", []), list):
            case = case | {"compared": [*own, *(row for row in others if row not in own)]}
        return with_balance(case, archive)

    archive, others = partial(open_archive, args.db), []
    for name in args.compare:
        other = _case(Namespace(db=args.db, case=name, type=None, run=None), LOSSES)
        with located(in_file=name):
            others.append(as_compared(other, Path(name).stem, archive))
    _run(args, LOSSES, amended)


def wear(args: Namespace) -> None:
    def amended(case: Case) -> Case:
        if args.flow and "flow_m3day" in case:
            case = with_fixed_conditions(case)
        return case | ({"flow_m3day": args.flow} if args.flow else {})

    _run(args, WEAR, amended)


def _run(args: Namespace, tool: Tool[Any], amended: Callable[[Case], Case]) -> None:
    if args.list:
        _list(args, tool)
        return
    if args.case is None:
        raise UserError(_("name a CASE; --list shows the saved studies and the examples"))
    for path in args.output:
        check_suffix(path, FORMATS)
        if path.exists() and is_file(args.case) and path.samefile(args.case):
            raise UserError(_("would overwrite the case itself"), in_file=str(path))
    case = _case(args, tool)
    with located(in_file=args.case) if is_file(args.case) else nullcontext():
        case = amended(case)
        if args.save is not None:
            case = case | {"name": args.save or case.get("name") or Path(args.case).stem}
        study = tool.study(case)
    worded = tool.word(study)
    for path in args.output:
        write_study(case, worded, path)
    saved = None if args.save is None else _save(args, tool, case)
    if args.json:
        emit(tool.json(study) | {"saved": saved, "files": [str(path) for path in args.output]})
        return
    _print(worded)
    for path in args.output:
        say(_("Saved {path}").format(path=path))
    if saved:
        say(kept_line(**saved))


def _case(args: Namespace, tool: Tool[Any]) -> Case:
    """With its curve copied in."""
    archive, path = partial(open_archive, args.db), Path(args.case)
    if is_file(args.case) or path.suffix.lower() == ".toml":
        case = read_toml(path)
    else:
        from app.engineering.shelf import named_study

        with archive() as database:
            case = named_study(database, tool, args.case)
    if not (args.type or args.run):
        with located(in_file=args.case):
            return with_curve(case, archive, path.parent)
    if "measured" in case and case.keys() & {"stage", "curve"}:
        # The gaps were measured on the stage that the option is about to replace.
        with located(in_file=args.case):
            case = with_fixed_conditions(with_curve(case, archive, path.parent))
    key = "run" if args.run else "file" if is_file(args.type) else "type"
    return with_curve(with_stage(case, {key: args.run or args.type}, SOURCE_KEYS), archive)


def _save(args: Namespace, tool: Tool[Any], case: Case) -> dict[str, Any]:
    from app.engineering.shelf import save_study

    with open_archive(args.db) as database:
        revision, new = save_study(database, actor_of(args, database), tool, case)
    return {"name": case["name"].strip(), "revision": revision, "new": new}


def _list(args: Namespace, tool: Tool[Any]) -> None:
    from app.engineering.shelf import study_names

    with open_archive(args.db) as database:
        saved = study_names(database, tool)
    if args.json:
        emit({"saved": saved, "examples": list(tool.examples)})
        return
    rows = [[name, _("saved study")] for name in saved]
    rows += [[stem, _(title)] for stem, (title, _note) in tool.examples.items()]
    print_table(TextTable([_("Name"), _("Title")], rows, (0, 1)))


def _print(worded: Worded) -> None:
    say(worded.title)
    for title, table in worded.tables.items():
        say(f"\n{title}")
        print_table(table)
    say("\n" + "\n".join(worded.conclusions))
    print_list(_("Notes:"), worded.notes)
