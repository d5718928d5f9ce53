"""Commands for stored runs."""

from pathlib import Path

from app.cli.parsing import RUN_ID, STAGES, Commands, Parser, day, number, pair, text, whole
from app.wording import _

ORDER = 5
_COUNT = whole(1, 10**9)
_SORTED_BY = (
    *("date", "id", "number", "serial", "type", "verdict", "review", "operator", "stand"),
    *("customer", "order", "well"),
)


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

    restore = commands.add(
        "restore", "copying:restore", _("make a backup the archive; the present one is kept beside")
    )
    restore.add_argument("file", type=Path, metavar="FILE")
    restore.add_argument("--force", action="store_true", help=_("even if some runs are damaged"))

    _plant(commands.group("plant", _("the letterhead, protocol numbers and automatic copies")))

    setup = commands.group("server", _("the central PostgreSQL database")).add(
        "setup", "copying:set_up_server", _("make its tables, and logins with the least rights")
    )
    setup.add_argument(
        "url", metavar="URL", help=_("of an empty or existing database, as its owner")
    )
    for flag, summary in (("--bench", _("a bench's login")), ("--qa", _("a reviewer's login"))):
        setup.add_argument(
            flag, type=text, action="append", default=[], metavar="NAME", help=summary
        )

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
    listing.add_argument("--number", type=text, help=_("any part of the protocol's number"))
    listing.add_argument("--review", choices=["awaiting", "approved", "rejected"])
    listing.add_argument("--sort", choices=_SORTED_BY, metavar="KEY", help=", ".join(_SORTED_BY))
    listing.add_argument("--reverse", action="store_true", help=_("in the opposite order"))
    listing.add_argument("--all", action="store_true", help=_("also the runs that were continued"))
    listing.add_argument("--limit", type=_COUNT, metavar="N")
    listing.add_argument("-o", "--output", type=Path, metavar="FILE", help=".xlsx, .csv")
    batch = runs.add("protocols", "runs:save_protocols", _("save several protocols in a folder"))
    batch.add_argument("ids", type=RUN_ID, nargs="+", metavar="ID")
    batch.add_argument("-o", "--output", type=Path, required=True, metavar="FOLDER")
    batch.add_argument("--format", choices=["pdf", "xlsx", "csv", "json"], default="pdf")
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
        decision = _on_run(runs, name, name, summary)
        decision.add_argument("--comment", type=text, default="")
        decision.add_argument("--settle", action="store_true", help=_("decide a conflict"))
    _corrections(runs)
    log = runs.add("log", "runs:show_log", _("the latest actions"))
    log.add_argument("--limit", type=_COUNT, default=100, metavar="N")
    stats = runs.add("stats", "runs:stats", _("yield and control chart of a stage type"))
    _filters(stats, type_required=True)
    stats.add_argument("--simulated", action="store_true", help=_("count simulated runs too"))
    stats.add_argument("--plot", type=Path, metavar="FILE", help=".png, .svg, .pdf")


def _corrections(runs: Commands) -> None:
    correct = runs.add(
        "correct", "corrections:correct", _("correct what was typed, as a new revision")
    )
    correct.add_argument("id", type=RUN_ID, metavar="ID")
    correct.add_argument("--reason", type=text, required=True, metavar="TEXT")
    correct.add_argument("--serial", type=text, metavar="S")
    correct.add_argument("--stages", type=STAGES, metavar="N")
    correct.add_argument("--type", help=_("stage type: a file, or a name in the catalogue"))
    correct.add_argument("--detail", type=pair, action="append", default=[], metavar="KEY=TEXT")
    correct.add_argument(
        "--clear", action="append", default=[], metavar="KEY", help=_("remove a detail")
    )
    adopt = runs.add(
        "adopt", "corrections:adopt", _("let the revisions made in another archive count here")
    )
    adopt.add_argument("id", type=RUN_ID, metavar="ID")


def _plant(plant: Commands) -> None:
    plant.add("show", "plant:show", _("the settings, and when the backup and the sync last worked"))
    change = plant.add("set", "plant:change", _("change settings; an empty value clears one"))
    for flag, metavar, summary in (
        ("--name", "TEXT", _("the plant's name, for protocols")),
        ("--logo", "FILE", ".png, .jpg"),
        ("--bench", "MARK", _("this bench's mark in protocol numbers")),
        ("--number-pattern", "PATTERN", "{bench}-{year}-{n:4}"),
        ("--backup-folder", "FOLDER", _("back up there after runs and reviews")),
        ("--central", "URL", _("sync there after runs and reviews")),
    ):
        change.add_argument(flag, type=text, metavar=metavar, help=summary)
    change.add_argument("--backups-kept", type=whole(1, 1000), metavar="N")
    change.add_argument(
        "--backup-hours", type=number(0, 1000), metavar="H", help=_("back up no more often")
    )
    change.add_argument("--may-approve-own", choices=["yes", "no"])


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
    for flag in ("--customer", "--order", "--well"):
        parser.add_argument(flag, type=text, help=_("any part of it"))
    parser.add_argument("--since", type=day, metavar="YYYY-MM-DD")
    parser.add_argument("--until", type=day, metavar="YYYY-MM-DD")
