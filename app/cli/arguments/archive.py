"""Commands for stored runs."""

from pathlib import Path

from app.cli.parsing import RUN_ID, Commands, Parser, day, text, whole
from app.wording import _

ORDER = 5
_COUNT = whole(1, 10**9)


def register(commands: Commands) -> None:
    _runs(commands.group("runs", _("the archive")))

    report = _on_run(commands, "report", "save_protocol", _("save a run's protocol"))
    _output(report, ".pdf, .xlsx, .csv, .json")
    _revision(report)

    sync = commands.add("sync", "copying:sync", _("copy finished runs to a central database"))
    sync.add_argument("url", metavar="URL", help=_("postgresql://…, or another SQLite file"))

    backup = commands.add("backup", "copying:backup", _("copy the archive; safe during a test"))
    backup.add_argument("file", type=Path, metavar="FILE")
    backup.add_argument("--force", action="store_true", help=_("replace an existing file"))

    accounts = commands.group("accounts", _("optional accounts and their roles"))
    accounts.add("list", "accounts:list_all", _("list the accounts"))
    change = accounts.add("set", "accounts:set_account", _("add an account, or change one"))
    change.add_argument("name", type=text, metavar="NAME")
    change.add_argument("--role", required=True, choices=["operator", "engineer", "qa"])
    remove = accounts.add("remove", "accounts:remove", _("remove an account"))
    remove.add_argument("name", type=text, metavar="NAME")


def _runs(runs: Commands) -> None:
    listing = runs.add("list", "runs:list_all", _("list the stored runs, newest first"))
    _filters(listing, type_required=False)
    listing.add_argument("--verdict", choices=["PASS", "FAIL", "INVALID"])
    listing.add_argument("--limit", type=_COUNT, metavar="N")
    _revision(_on_run(runs, "show", "show", _("show a stored run")))
    runs.add("verify", "runs:verify_all", _("recompute results and digests; name any edited run"))
    samples = _on_run(runs, "samples", "save_samples", _("export a run's raw samples"))
    _output(samples, ".csv, .xlsx")
    again = _on_run(
        runs, "reevaluate", "reevaluate", _("judge a run by other rules, as a new revision")
    )
    again.add_argument("--rules", required=True, metavar="NAME_OR_FILE")
    for name, summary in (
        ("approve", _("approve a run's latest revision")),
        ("reject", _("reject a run's latest revision")),
    ):
        _on_run(runs, name, name, summary).add_argument("--comment", type=text, default="")
    log = runs.add("log", "runs:show_log", _("the latest actions"))
    log.add_argument("--limit", type=_COUNT, default=100, metavar="N")
    stats = runs.add("stats", "runs:stats", _("yield and control chart of a stage type"))
    _filters(stats, type_required=True)
    stats.add_argument("--simulated", action="store_true", help=_("count simulated runs too"))
    stats.add_argument("--plot", type=Path, metavar="FILE", help=".png, .svg, .pdf")


def _on_run(commands: Commands, name: str, function: str, summary: str) -> Parser:
    parser = commands.add(name, f"runs:{function}", summary)
    parser.add_argument("id", type=RUN_ID, metavar="ID")
    return parser


def _output(parser: Parser, formats: str) -> None:
    parser.add_argument("-o", "--output", type=Path, required=True, metavar="FILE", help=formats)


def _revision(parser: Parser) -> None:
    parser.add_argument("--revision", type=_COUNT, metavar="N", help=_("default: the latest"))


def _filters(parser: Parser, *, type_required: bool) -> None:
    parser.add_argument("--serial", type=text, help=_("its beginning, or *part"))
    parser.add_argument("--type", type=text, required=type_required)
    parser.add_argument("--operator", type=text)
    parser.add_argument("--stand", type=text)
    parser.add_argument("--since", type=day, metavar="YYYY-MM-DD")
    parser.add_argument("--until", type=day, metavar="YYYY-MM-DD")
