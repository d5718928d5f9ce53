"""What a sheet says of the checks that an operator types in, such as the shaft's run-out."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, replace

from app.files.grids import Cell, cell_name, cell_text
from app.files.sheets.figures import figures_in
from app.files.sheets.table import Table
from app.files.vocabulary import ideas_in
from app.files.workbook_marks import Place
from app.wording.quantities import localise, unit_text
from processing.acceptance.rules import TypedCheck
from processing.messages import message

_NAMES = {
    "runout": r"биени\w*|run.?out",
    "turning_torque": r"момент\w*\s+(?:\w+\s+)?(?:провор|прокру|страгив|вращени)\w*"
    r"|(?:turning|breakaway)\s+torque",
    "projection": r"вылет\w*|заглублени\w*|projection|shaft\s+extension",
    "leak_test": r"\bгерметичность\w*|опрессовк\w*|leak\s*test|(?:leak.?)?tightness",
}
_NO_LEAK = r"(?:теч\w+|утеч\w+)\s+(?:нет|не\s|отсут)|(?:нет|без)\s+(?:теч|утеч)|\bno\s+leak"
_NO = r"\bнет?\b|\bне(?:герм|уд|год)|теч[ьи]|утечк|брак|\bnot?\b|fail|leak"
_YES = r"\bда\b|герметич|выдерж|соотв|норм|\bгод|\bуд|\byes\b|\bok\b|pass"
_AGREEMENT = 0.02


@dataclass(frozen=True)
class _Written:
    value: bool | float
    place: Place


def checked_against_sheet(
    table: Table, check: TypedCheck, typed: bool | float | None
) -> bool | float | None:
    """The typed value, unless the user says that the sheet's is right."""
    others = [own for own in _written(table, check) if not _agree(own.value, typed)]
    if not others or not check.counts:
        return typed
    # The highest of several figures, and a no before a yes.
    own = max(others, key=lambda own: -own.value if check.unit is None else own.value)
    key, cell, written = f"check-{check.name}", cell_name(*own.place), _shown(check, own.value)
    if typed is None:
        question = message("doubt-check", quantity=check.term, written=written, in_cell=cell)
        choices = {"ignore": "answer-ignore", "sheet": "answer-use"}
        return own.value if table.inquiry.weigh(key, question, choices) == "sheet" else None
    given = _shown(check, typed)
    question = message(
        "doubt-check-differs", quantity=check.term, written=written, given=given, in_cell=cell
    )
    choices = {"sheet": "answer-sheet", "option": "answer-option"}
    return own.value if table.inquiry.ask(key, question, choices) == "sheet" else typed


def _agree(written: bool | float, typed: bool | float | None) -> bool:
    return typed is not None and abs(written - typed) <= _AGREEMENT * abs(typed)


def _shown(check: TypedCheck, value: bool | float) -> str:
    if check.unit is None:
        return "answer-yes" if value else "answer-no"
    unit = check.measure.unit
    return f"{localise(format(unit.from_si(value), '.6g'))} {unit_text(unit.symbol)}"


def _written(table: Table, check: TypedCheck) -> Iterator[_Written]:
    own = (_NAMES.get(check.name), re.escape(check.title), re.escape(check.name.replace("_", " ")))
    name = re.compile("|".join(rf"(?<!\w)(?:{text})" for text in own if text), re.IGNORECASE)
    limits: set[int] = set()
    for cells in table.around:
        texts = [cell_text(cell) for _place, cell in cells]
        at = next((n for n, text in enumerate(texts) if name.search(text)), None)
        if at is None:
            # The heading of a table of results, as in "Parameter, Specified, Measured".
            if len(cells) > 2 and not any(map(str.isdigit, "".join(texts))):
                limits = {p[1] for p, cell in cells[1:] if "limit" in ideas_in(cell_text(cell))}
            continue
        rest = [(place, cell) for place, cell in cells[at + 1 :] if place[1] not in limits]
        if check.unit is None:
            yield from _answer([(cells[at][0], name.split(texts[at], 1)[-1]), *rest[:2]])
        else:
            yield from _figures(check, name, [cells[at], *rest])


def _answer(cells: list[tuple[Place, Cell]]) -> Iterator[_Written]:
    for place, cell in cells:
        text = re.sub(r"(?i)\(?(?:да|yes)\s*/\s*(?:нет|no)\)?", "", cell_text(cell)).lower()
        if re.search(f"{_NO}|{_YES}", text):
            yield _Written(bool(re.search(_NO_LEAK, text)) or not re.search(_NO, text), place)
            return


def _figures(
    check: TypedCheck, name: re.Pattern[str], cells: list[tuple[Place, Cell]]
) -> Iterator[_Written]:
    unit, is_ours = check.measure.unit, False
    for figure in figures_in(cells):
        if name.search(figure.label):
            is_ours = True
            parts = re.split(r"[,(|]", figure.label)[1:]
            named = (replace(figure, tail=part).unit(unit.kind) for part in parts)
            unit = next(filter(None, named), unit)
        elif len(figure.label) > 20 or re.search("|".join(_NAMES.values()), figure.label.lower()):
            is_ours = False
        if is_ours and not figure.is_limit:
            own = figure.unit(unit.kind) or unit
            yield from (_Written(own.to_si(number), figure.place) for number in figure.numbers)
