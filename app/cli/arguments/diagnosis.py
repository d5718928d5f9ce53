"""Commands that diagnose a pump's wear."""

from pathlib import Path

from app.cli.arguments.tables import add_table_options
from app.cli.parsing import Commands, Parser, day, number, text, whole
from app.wording import _

ORDER = 12


def register(commands: Commands) -> None:
    source = _("a table of flow, head and current, or run:ID for a stored run")
    diagnose = commands.add(
        "diagnose", "diagnosis:diagnose", _("name the worn part, from two sweeps of a pump")
    )
    diagnose.add_argument(
        "baseline",
        metavar="BASELINE",
        help=_("a table, run:ID, catalog:NAME_OR_FILE, or catalog for a run's own stage type"),
    )
    diagnose.add_argument("now", metavar="NOW", help=_("a later sweep of the same pump"))
    _add_unit(diagnose)
    _add_reading(diagnose)
    diagnose.add_argument(
        "--baseline-sheet", metavar="NAME", help=_("the baseline's sheet, if it is another")
    )
    diagnose.add_argument(
        "--baseline-frequency",
        type=number(5, 500),
        metavar="HZ",
        help=_("the baseline's supply frequency, if it is another"),
    )
    diagnose.add_argument(
        "--baseline-level",
        type=number(0, 10_000),
        metavar="M",
        help=_("the baseline's level; needed if it has wellhead pressures"),
    )
    diagnose.add_argument(
        "--baseline-casing-pressure",
        type=number(0, 50),
        metavar="MPA",
        help=_("the baseline's; needed with --casing-pressure"),
    )
    diagnose.add_argument("--serial", type=text, help=_("of the pump, for the report"))
    _add_outputs(diagnose)

    sweeps = commands.group("sweeps", _("a pump's sweeps over time"))
    add = sweeps.add("add", "diagnosis:add_sweep", _("keep a sweep under the pump's serial number"))
    add.add_argument("serial", type=text, metavar="SERIAL")
    add.add_argument("source", metavar="SWEEP", help=source)
    add.add_argument("--date", type=day, help=_("when it was taken (default: today, or the run's)"))
    _add_reading(add)
    listing = sweeps.add("list", "diagnosis:list_sweeps", _("list the pumps, or one pump's sweeps"))
    listing.add_argument("serial", type=text, nargs="?", metavar="SERIAL")
    remove = sweeps.add("remove", "diagnosis:remove_sweep", _("take a sweep out of a pump's list"))
    remove.add_argument("serial", type=text, metavar="SERIAL")
    remove.add_argument("number", type=whole(1, 10_000), metavar="N")
    trend = sweeps.add("trend", "diagnosis:trend", _("diagnose each sweep against the first"))
    trend.add_argument("serial", type=text, metavar="SERIAL")
    _add_unit(trend)
    _add_outputs(trend)

    units = commands.group("units", _("pumps with their motors, described for a diagnosis"))
    units.add("list", "diagnosis_units:list_units", _("list the pumping units"))
    keep = units.add("import", "diagnosis_units:import_file", _("keep a unit file in the archive"))
    keep.add_argument("file", type=Path, metavar="FILE")
    show = units.add("show", "diagnosis_units:show", _("print a unit as a file to start from"))
    show.add_argument("unit", metavar="NAME_OR_FILE")
    curves = units.add("curves", "diagnosis_units:curves", _("a unit's curves and losses"))
    curves.add_argument("unit", metavar="NAME_OR_FILE")
    curves.add_argument("--frequency", type=number(5, 500), metavar="HZ", help=_("of the supply"))
    _add_outputs(curves)


def _add_unit(parser: Parser) -> None:
    parser.add_argument(
        "--unit",
        metavar="NAME_OR_FILE",
        help=_('the geometry and the motor, to rate the wear; "example" comes with the program'),
    )
    parser.add_argument(
        "--same-pump",
        action="store_true",
        help=_("compare sweeps whose serial numbers, stage counts or dates disagree"),
    )


def _add_reading(parser: Parser) -> None:
    parser.add_argument(
        "--frequency",
        type=number(5, 500),
        metavar="HZ",
        help=_("of the supply, for a table that states none"),
    )
    parser.add_argument(
        "--density", type=number(500, 2500), metavar="KGM3", help=_("if there is no such column")
    )
    for flag, (low, high), metavar, summary in (
        ("--viscosity", (0.1, 5000), "MM2S", _("if there is no such column")),
        ("--accuracy", (0.01, 20), "PCT", _("of each instrument (default: the stand's, or 1)")),
        ("--flow-accuracy", (0.01, 20), "PCT", _("of the flowmeter, if it is another")),
        ("--head-accuracy", (0.01, 20), "PCT", _("of the pressure gauges, if it is another")),
        ("--load-accuracy", (0.01, 20), "PCT", _("of current or power, if it is another")),
        ("--depth", (1, 10_000), "M", _("of the pump, for a table of wellhead pressures")),
        ("--level", (0, 10_000), "M", _("the dynamic level, below the wellhead")),
        ("--tubing-bore", (10, 300), "MM", _("the tubing's inner diameter (default: 62)")),
        ("--casing-pressure", (0, 50), "MPA", _("of the gas in the annulus (default: 0)")),
    ):
        parser.add_argument(flag, type=number(low, high), metavar=metavar, help=summary)
    parser.set_defaults(tubing_bore=62.0, casing_pressure=0.0)
    parser.add_argument(
        "--stages", type=whole(1, 2000), metavar="N", help=_("if the sweep states none")
    )
    add_table_options(parser)


def _add_outputs(parser: Parser) -> None:
    parser.add_argument(
        "-o", "--report", type=Path, metavar="FILE", help=_("save a report as .pdf or .xlsx")
    )
    parser.add_argument(
        "--plot", type=Path, metavar="FILE", help=_("save the curves as .png, .svg or .pdf")
    )
