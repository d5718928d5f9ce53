"""Commands for stage types and rule sets."""

from pathlib import Path

from app.cli.arguments.tables import add_table_options
from app.cli.parsing import RUN_ID, Commands, text
from app.wording import _

ORDER = 3


def register(commands: Commands) -> None:
    catalog = commands.group("catalog", _("stage types"))
    add = catalog.add("import", "stage_types:import_files", _("add stage types from files"))
    add.add_argument(
        "files",
        type=Path,
        nargs="+",
        metavar="FILE",
        help=_("a .DTA, TOML or Unifloc JSON file, a table, or a folder"),
    )
    add_table_options(add)
    export = catalog.add("export", "stage_types:export", _("save a stage type as a file"))
    export.add_argument("name", metavar="NAME")
    export.add_argument(
        "-o", "--output", type=Path, required=True, metavar="FILE", help=".toml, .DTA"
    )
    mean = catalog.add(
        "from-runs", "stage_types:from_runs", _("make a stage type from stored runs")
    )
    mean.add_argument("ids", type=RUN_ID, nargs="+", metavar="ID")
    mean.add_argument("--name", type=text, required=True)
    catalog.add("list", "stage_types:list_types", _("list the stage types"))
    show = catalog.add("show", "stage_types:show", _("show a stage type"))
    show.add_argument("name", metavar="NAME")

    examples = commands.add("examples", "examples:copy", _("copy the example files into a folder"))
    examples.add_argument("folder", type=Path, metavar="FOLDER")

    rules = commands.group("rules", _("rule sets"))
    rules.add("list", "rules:list_rules", _("list the rule sets"))
    keep = rules.add(
        "import", "rules:import_file", _("keep a rule file in the archive, by its name")
    )
    keep.add_argument("file", type=Path, metavar="FILE")
    show = rules.add("show", "rules:show", _("print a rule set as a file to start from"))
    show.add_argument("name", metavar="NAME_OR_FILE")
