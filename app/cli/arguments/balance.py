"""Commands of balance studies."""

from pathlib import Path

from app.cli.parsing import RPM, RUN_ID, Commands, Parser, number, text
from app.wording import _

ORDER = 10


def register(commands: Commands) -> None:
    balance = commands.add("balance", "balance:balance", _("the power balance of a stage"))
    balance.add_argument(
        "case", metavar="CASE.toml", help=_("a case file, or a study's name in the archive")
    )
    balance.add_argument(
        "-o", "--output", type=Path, metavar="FILE", help=_("save the report as .pdf or .xlsx")
    )
    balance.add_argument(
        "--plot", type=Path, metavar="FILE", help=_("save the curves as .png, .svg or .pdf")
    )

    study = commands.group("study", _("balance studies in the archive"))
    study.add("list", "balance:list_studies", _("list the balance studies"))
    keep = study.add("import", "balance:import_study", _("keep a case file as a study"))
    keep.add_argument("file", type=Path, metavar="CASE.toml")
    _name(study.add("show", "balance:show_study", _("what a study has, and what it still needs")))

    contact = study.add("contact", "balance:record_contact", _("record the washers' contact"))
    _name(contact)
    contact.add_argument("percent", type=number(0, 100), metavar="PERCENT")

    run = study.add("run", "studies:run_step", _("make one run of a study on a stand"))
    _name(run)
    run.add_argument("step", metavar="STEP", help=_('as "pumpbench study show" names it'))
    run.add_argument(
        "--stand", required=True, metavar="STAND.toml", help=_("a file, or a name in the archive")
    )
    run.add_argument("--speed", type=RPM, metavar="RPM", help=_("default: the study's"))
    run.add_argument(
        "--continue",
        dest="continues",
        nargs="?",
        const=0,
        type=RUN_ID,
        metavar="ID",
        help=_("keep the points of an aborted run (default: this step's latest)"),
    )
    run.add_argument("--yes", action="store_true", help=_("answer yes to every confirmation"))


def _name(parser: Parser) -> None:
    parser.add_argument("name", type=text, metavar="NAME", help=_("the study's name"))
