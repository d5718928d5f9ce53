"""Commands for hydraulic losses and seal wear."""

from pathlib import Path

from app.cli.parsing import RUN_ID, Commands, Parser, number, text
from app.wording import _

ORDER = 11


def register(commands: Commands) -> None:
    losses = commands.add(
        "losses", "engineering:losses", _("the structure of a stage's hydraulic losses")
    )
    _study_options(losses)
    losses.add_argument(
        "--compare",
        action="append",
        default=[],
        metavar="CASE",
        help=_("another stage, to compare against channel width; may be repeated"),
    )
    product = losses.add_mutually_exclusive_group()
    product.add_argument(
        "--efficiency-product",
        type=number(0.01, 1),
        metavar="X",
        help=_("volumetric times mechanical efficiency (default: the case's, else 0.9)"),
    )
    product.add_argument(
        "--balance-study",
        type=text,
        metavar="NAME",
        help=_("take that product from a saved balance study"),
    )

    wear = commands.add("wear", "engineering:wear", _("abrasive wear of an interstage seal"))
    _study_options(wear)


def _study_options(parser: Parser) -> None:
    parser.add_argument(
        "case", nargs="?", metavar="CASE", help=_("a case file, a saved study or an example")
    )
    parser.add_argument("--list", action="store_true", help=_("list saved studies and examples"))
    source = parser.add_mutually_exclusive_group()
    source.add_argument(
        "--type", metavar="TYPE", help=_("take the stage from a catalogue type or its file")
    )
    source.add_argument(
        "--run", type=RUN_ID, metavar="ID", help=_("take the stage from a stored run")
    )
    parser.add_argument(
        "--flow", type=number(0.01, 1e6), metavar="M3DAY", help=_("the flow to study the stage at")
    )
    parser.add_argument(
        "--save",
        nargs="?",
        const="",
        type=text,
        metavar="NAME",
        help=_("keep the study in the archive (default name: the case's)"),
    )
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        action="append",
        default=[],
        metavar="FILE",
        help=_("write the report (.pdf, .xlsx), the plots (.png, .svg) or the case (.toml)"),
    )
