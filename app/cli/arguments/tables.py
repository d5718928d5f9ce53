"""Commands that work on a table of readings."""

from pathlib import Path

from app.cli.arguments.testing import add_judging, add_rules, add_section, add_type
from app.cli.parsing import RPM, STAGES, Commands, Parser, number, pair, text, whole
from app.wording import _

ORDER = 2


def register(commands: Commands) -> None:
    reduce = commands.add("reduce", "tables:reduce", _("per-stage curves from a table of readings"))
    _reading_options(reduce)
    reduce.add_argument(
        "--to-speed", type=RPM, required=True, metavar="RPM", help=_("the speed to reduce to")
    )
    reduce.add_argument(
        "--degree", type=whole(1, 10), default=6, metavar="N", help=_("of the polynomials")
    )

    evaluate = commands.add("evaluate", "tables:evaluate", _("the verdict on a table of readings"))
    _reading_options(evaluate)
    add_judging(evaluate)
    evaluate.add_argument("--save", action="store_true", help=_("keep the run in the archive"))

    batch = commands.add(
        "batch", "batch:batch", _("the verdict on every test in folders and workbooks")
    )
    batch.add_argument(
        "paths", type=Path, nargs="+", metavar="PATH", help=_("a folder, a workbook or a CSV file")
    )
    batch.add_argument(
        "--stages", type=STAGES, metavar="N", help=_("default: what each sheet says")
    )
    _test_options(batch)
    add_type(batch, required=False)
    add_rules(batch)
    add_section(batch)
    batch.add_argument(
        "--save",
        action="store_true",
        help=_("keep the runs in the archive, with their own dates and operators"),
    )


def add_table_options(parser: Parser) -> None:
    parser.add_argument("--sheet", metavar="NAME", help=_("the workbook's sheet"))
    parser.add_argument(
        "--column",
        type=pair,
        action="append",
        default=[],
        metavar="NAME=QUANTITY[:UNIT]",
        help=_("say what a column holds, by its heading or letter; NAME=ignore drops it"),
    )
    parser.add_argument(
        "--where",
        type=pair,
        action="append",
        default=[],
        metavar="NAME=VALUE",
        help=_("keep only the rows with this value, or within LOW..HIGH, in a column"),
    )
    parser.add_argument(
        "--test", type=text, metavar="N", help=_("which of the sheet's several tests to read")
    )
    parser.add_argument(
        "--answer",
        type=pair,
        action="append",
        default=[],
        metavar="KEY=CHOICE",
        help=_("answer a question about the table; the question gives the key and the choices"),
    )


def _reading_options(parser: Parser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=_("a CSV file or a workbook"))
    parser.add_argument(
        "--stages", type=STAGES, required=True, metavar="N", help=_("stages in the section")
    )
    _test_options(parser)
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help=_("save the curves as .png, .svg or .pdf")
    )


def _test_options(parser: Parser) -> None:
    parser.add_argument(
        "--speed", type=RPM, metavar="RPM", help=_("the test's speed, if there is no such column")
    )
    parser.add_argument(
        "--density", type=number(500, 2500), metavar="KGM3", help=_("if there is no such column")
    )
    parser.add_argument(
        "--idle-torque",
        type=number(0, 1e5),
        metavar="NM",
        help=_("of the drive head, if there is no such column"),
    )
    parser.add_argument(
        "--inlet-pressure",
        type=number(-100, 1e5),
        metavar="KPA",
        help=_("gauge, if there is no such column"),
    )
    add_table_options(parser)
    parser.add_argument(
        "--gauge-height",
        type=number(-50, 50),
        default=0.0,
        metavar="M",
        help=_("of the outlet gauge above the inlet gauge"),
    )
    parser.add_argument(
        "--bores",
        type=number(1, 5000),
        nargs=2,
        metavar=("INLET_MM", "OUTLET_MM"),
        help=_("pipe diameters at the pressure taps, for the velocity head"),
    )
