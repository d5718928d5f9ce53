"""Commands for stage types and rule sets."""

from pathlib import Path

from app.cli.parsing import Commands
from app.wording import _

ORDER = 3


def register(commands: Commands) -> None:
    catalog = commands.group("catalog", _("stage types"))
    add = catalog.add("import", "stage_types:import_files", _("add stage types from files"))
    add.add_argument("files", type=Path, nargs="+", metavar="FILE")
    catalog.add("list", "stage_types:list_types", _("list the stage types"))
    show = catalog.add("show", "stage_types:show", _("show a stage type"))
    show.add_argument("name", metavar="NAME")

    rules = commands.group("rules", _("rule sets"))
    rules.add("list", "rules:list_rules", _("list the rule sets"))
    keep = rules.add(
        "import", "rules:import_file", _("keep a rule file in the archive, by its name")
    )
    keep.add_argument("file", type=Path, metavar="FILE")
    show = rules.add("show", "rules:show", _("print a rule set as a file to start from"))
    show.add_argument("name", metavar="NAME_OR_FILE")
