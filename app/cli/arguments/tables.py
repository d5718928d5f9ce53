"""Commands that work on a table of readings."""

from pathlib import Path

from app.cli.arguments.testing import add_judging
from app.cli.parsing import RPM, STAGES, Commands, Parser, number, pair, whole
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


def _reading_options(parser: Parser) -> None:
    parser.add_argument("file", type=Path, metavar="FILE", help=_("a CSV file or a workbook"))
    parser.add_argument(
        "--stages", type=STAGES, required=True, metavar="N", help=_("stages in the section")
    )
    parser.add_argument(
        "--speed", type=RPM, metavar="RPM", help=_("the test's speed, if there is no such column")
    )
    parser.add_argument(
        "--density", type=number(500, 2500), metavar="KGM3", help=_("if there is no such column")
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
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help=_("save the curves as .png, .svg or .pdf")
    )
