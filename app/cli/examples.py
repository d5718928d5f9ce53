"""`examples`."""

from argparse import Namespace

from app.cli.printing import say_saved
from app.files.stages import EXAMPLES
from app.files.text import reason
from app.wording import UserError, _


def copy(args: Namespace) -> None:
    """A file that is already there may have been edited, and is left alone."""
    try:
        for source in (path for path in EXAMPLES.rglob("*") if path.is_file()):
            target = args.folder / source.relative_to(EXAMPLES)
            if not target.exists():
                target.parent.mkdir(parents=True, exist_ok=True)
                target.write_bytes(source.read_bytes())
    except OSError as error:
        problem = _("cannot be written: {reason}")
        raise UserError(problem, reason=reason(error), in_file=str(args.folder)) from None
    say_saved(args, args.folder)
