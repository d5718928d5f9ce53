"""What a program can rely on in a checkout: its Python names, commands, flags and JSON keys.

To record a release, run this file in a checkout of it: `python surface.py COMMIT.json`.
"""

import argparse
import ast
import dataclasses
import enum
import importlib
import inspect
import io
import json
import sys
import tempfile
from contextlib import redirect_stderr, redirect_stdout
from pathlib import Path
from unittest import mock

PACKAGES = ("app", "db", "drivers", "processing", "simulators")
# Run in this order on one archive; {} is a folder with the examples, and _ a space.
JSON_COMMANDS = (
    "examples {}",
    "reduce {}/good.csv --stages 120 --to-speed 2910",
    "evaluate {}/good.csv --type {}/stage.toml --stages 120 --save --serial A",
    "evaluate {}/low-inlet.csv --type {}/stage.toml --stages 120",
    "evaluate {}/nothing.csv --type {}/stage.toml --stages 120",
    "demo --headless",
    "plan --type {}/stage.toml",
    "catalog import {}/stage.toml",
    "catalog list",
    "rules list",
    "rules show expert-council",
    "stand import {}/stand.toml",
    "stand profiles",
    "runs reevaluate 1 --rules iso9906-2b",
    "runs approve 1 --user QA",
    "runs list",
    "runs show 1",
    "runs show 2",
    "runs log",
    "runs stats --type Example_5-80",
    "runs verify",
    "report 1 -o {}/protocol.csv",
    "backup {}/copy.sqlite",
    "sync {}/centre.sqlite",
    "balance {}/balance.toml",
    "losses {}/losses-radial.toml",
    "wear {}/wear-5a-320.toml",
    "diagnose {}/sweep-new.csv {}/sweep-front-seal.csv",
    "diagnose {}/unit-new.csv {}/unit-front-seal.csv --unit {}/unit.toml",
    "units curves {}/unit.toml",
)
_MARKS = {"VAR_POSITIONAL": "*", "VAR_KEYWORD": "**", "KEYWORD_ONLY": ":", "POSITIONAL_ONLY": "/"}


def parameters(function):
    """Such as `path :sheet=`: a colon marks a keyword-only one, and `=` a default."""
    return " ".join(
        _MARKS.get(p.kind.name, "") + p.name + "=" * (p.default is not p.empty)
        for p in inspect.signature(function).parameters.values()
    )


def _is_ours(value):
    return str(getattr(value, "__module__", "")).split(".")[0] in PACKAGES


def describe(value):
    """A function's parameters, a class's members, or None for anything else."""
    if isinstance(value, (staticmethod, classmethod)):
        value = value.__func__
    if not (inspect.isclass(value) and _is_ours(value)):
        return parameters(value) if inspect.isfunction(inspect.unwrap(value)) else None
    if issubclass(value, enum.Enum):
        return dict.fromkeys(value.__members__)
    members = dict.fromkeys(getattr(value, "model_fields", ()))
    if dataclasses.is_dataclass(value):
        members |= {field.name: None for field in dataclasses.fields(value)}
    for base in filter(_is_ours, reversed(value.__mro__)):
        for name, member in vars(base).items():
            if name == "__init__" or not name.startswith(("_", "model_", "staticMeta")):
                members[name] = None if inspect.isclass(member) else describe(member)
    return members


def defined_names(path):
    for node in ast.parse(path.read_text(encoding="utf-8")).body:
        if isinstance(node, (ast.FunctionDef, ast.ClassDef)):
            yield node.name
        elif isinstance(node, (ast.Assign, ast.AnnAssign)):
            for target in getattr(node, "targets", None) or [node.target]:
                yield from (name.id for name in ast.walk(target) if isinstance(name, ast.Name))


def python_names(root):
    found = {}
    for path in sorted(path for package in PACKAGES for path in (root / package).rglob("*.py")):
        # These two run when they are imported.
        if path.name not in ("__main__.py", "env.py"):
            name = ".".join(path.relative_to(root).with_suffix("").parts).removesuffix(".__init__")
            module = importlib.import_module(name)
            names = [*defined_names(path), *getattr(module, "__all__", ())]
            found[name] = {n: describe(getattr(module, n)) for n in names if n[0] != "_"}
    return found


def commands():
    # By its released name, so that this runs in every release.
    parsing = importlib.import_module("app.cli.parsing")

    with mock.patch.object(parsing.Parser, "parse_args", lambda parser, *_: parser):
        return dict(_commands(parsing.parse([]), "pumpbench"))


def _commands(parser, name):
    """Each option with its choices; `!` marks what is required, and `#` a place."""
    own, places = [], iter(range(99))
    for action in parser._actions:
        if isinstance(action, argparse._SubParsersAction):
            for word, inner in action.choices.items():
                yield from _commands(inner, f"{name} {word}")
            continue
        for flag in action.option_strings or [f"#{next(places)}"]:
            own += [flag, *(f"{flag}={choice}" for choice in action.choices or ())]
            own += [f"!{flag}"] * action.required
    yield name, own


def json_keys(folder):
    from app.cli.main import main

    found = {}
    for command in JSON_COMMANDS:
        words = [
            word.replace("_", " ").replace("{}", str(folder / "examples"))
            for word in command.split()
        ]
        with redirect_stdout(io.StringIO()) as out, redirect_stderr(io.StringIO()):
            code = main([*words, "--json", "--lang", "en", "--db", str(folder / "keys.sqlite")])
        found[command] = [f"exit {code}", *sorted(set(_keys(json.loads(out.getvalue()), "")))]
    header = (folder / "examples/protocol.csv").read_text(encoding="utf-8-sig").splitlines()[0]
    return found | {"protocol.csv": [f"{n} {name}" for n, name in enumerate(header.split(","))]}


def _keys(value, path):
    if isinstance(value, dict):
        for key, inner in value.items():
            yield f"{path}.{key}"
            # The set-up is a copy of the user's files, and has their keys.
            if key not in ("stand", "profiles", "calibrations"):
                yield from _keys(inner, f"{path}.{key}")
    elif isinstance(value, list):
        for inner in value:
            yield from _keys(inner, f"{path}[]")


if __name__ == "__main__":
    sys.path.insert(0, str(Path.cwd()))
    with tempfile.TemporaryDirectory() as scratch:
        parts = {
            "python": python_names(Path.cwd()),
            "commands": commands(),
            "json": json_keys(Path(scratch)),
        }
    tables = (
        f'"{part}": {{\n' + ",\n".join(f'"{k}": {json.dumps(v)}' for k, v in rows.items()) + "\n}"
        for part, rows in parts.items()
    )
    Path(sys.argv[1]).write_text("{\n" + ",\n".join(tables) + "\n}\n", encoding="utf-8")
