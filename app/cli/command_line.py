"""The whole command line, put together from the modules of `arguments`."""

import argparse
import importlib
import pkgutil
from collections.abc import Sequence

from app import __version__
from app.cli import arguments
from app.cli.parsing import Commands, Parser, add_common
from app.wording import _


def parse(argv: Sequence[str]) -> argparse.Namespace:
    argparse._ = _  # type: ignore[attr-defined]
    parser = Parser(
        prog="pumpbench",
        description=_(
            "Test bench for electric submersible pumps. With no command, opens the window."
        ),
        allow_abbrev=False,
    )
    parser.add_argument(
        "--version",
        action="version",
        version=f"pumpbench {__version__}",
        help=_("show the version"),
    )
    add_common(parser)
    parser.set_defaults(handler="window:open_window")
    commands = Commands(parser, required=False)
    names = [module.name for module in pkgutil.iter_modules(arguments.__path__)]
    modules = [importlib.import_module(f"{arguments.__name__}.{name}") for name in names]
    for module in sorted(modules, key=lambda module: module.ORDER):
        module.register(commands)
    return parser.parse_args(argv, argparse.Namespace(db=None, user=None, lang=None, json=False))
