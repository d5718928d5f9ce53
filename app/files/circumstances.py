"""What holds for a whole test. A measured column outranks a stated value, and a sheet that
contradicts an option is asked about."""

from dataclasses import dataclass, replace
from datetime import date
from statistics import median

from app.files.columns import Column
from app.files.labels import date_in, rotation_in
from app.files.sheets.stated import agree
from app.files.tables import Table
from app.wording import UserError, _
from processing.messages import message
from processing.stage import Rotation
from processing.units import HERTZ, RPM

# A typed value is taken to be the written one if it is this close.
_MARGINS = {Column.IDLE_TORQUE: 0.02, Column.INLET_PRESSURE: 0.02, Column.STAGES: 0.0}
_USUAL_MARGIN = 0.001
# The speed of an induction motor, as a share of its synchronous one.
_LOADED = (0.88, 1.002)


@dataclass(frozen=True)
class About:
    """What a sheet says of its test, beside the readings."""

    # Tells it from the sheet's other tests.
    title: str = ""
    serial: str = ""
    operator: str = ""
    day: date | None = None
    stage_type: str = ""
    rotation: Rotation | None = None


def about(table: Table) -> About:
    def text(column: Column) -> str:
        return "".join(c for c in " ".join(table.text(column).split()) if c.isprintable())[:100]

    days = (date_in(table.text(column)) for column in (Column.DATE, Column.TIME))
    serials = set(filter(None, table.texts.get(Column.SERIAL, ())))
    return About(
        table.title,
        text(Column.SERIAL) if len(serials) < 2 else "",
        text(Column.OPERATOR),
        next(filter(None, days), None),
        text(Column.NAME),
        rotation_in(table.text(Column.ROTATION)),
    )


def one_value(table: Table, column: Column, given: float | None) -> float | None:
    """For a quantity that has no column: the option's value, or else the sheet's."""
    if given is None:
        return table.stated.value(column)
    claims = table.stated.claims(column)
    margin = _MARGINS.get(column, _USUAL_MARGIN)
    if not claims or any(agree(claim.value, given, margin) for claim in claims):
        return given
    claim = claims[0]
    typed = replace(claim, value=given).text
    question = message(
        "doubt-contradiction", quantity=column, written=claim.text, given=typed, **claim.place
    )
    choices = {"sheet": "answer-sheet", "option": "answer-option"}
    is_typed = table.inquiry.ask(column, question, choices) == "option"
    return given if is_typed else table.stated.value(column)


def each_row(table: Table, column: Column, given: float | None = None) -> list[float | None]:
    """A column's values. Only where there is no column does a single value serve."""
    series = table.one(column)
    if series is None:
        return [one_value(table, column, given)] * len(table.rows)
    table.stated.outranked(column)
    if given is not None:
        code = "speed-option-unused" if column is Column.SPEED else "option-unused"
        table.notices.append(message(code, quantity=column))
    return series.values


def written_stages(table: Table) -> list[tuple[int, dict[str, str | int | float]]]:
    """Each number of stages that the sheet gives for the section, with its place."""
    found = [(round(own.value), own.place) for own in table.stated.claims(Column.STAGES)]
    for series in table.all(Column.STAGES):
        found += [(round(value), {}) for value in dict.fromkeys(series.values) if value]
    return found


def check_stages(
    table: Table, stages: int, written: list[tuple[int, dict[str, str | int | float]]]
) -> None:
    if written and all(count != stages for count, _place in written):
        count, place = written[0]
        question = message("doubt-stages", written=count, given=stages, **place)
        table.inquiry.ask("stages", question, {"option": "answer-option"})


def stated_speed(table: Table, given: float | None) -> float:
    """For a table with no speed column."""
    facts = table.stated.about(Column.SPEED)
    if facts and not facts[0].heading.sure and facts[0].sheet is None:
        # It may be the drive's nameplate, and nothing could show that it is not.
        [claim, *_others] = table.stated.claims_of(facts[0])
        question = message("doubt-fact", name=facts[0].text, quantity=Column.SPEED, **claim.place)
        is_typed = given is not None or not table.inquiry.ask(
            "speed", question, {"sheet": "answer-use"}
        )
        speed = given if is_typed else claim.value
    else:
        speed = one_value(table, Column.SPEED, given)
    if speed is None:
        raise UserError(_("there is no speed column; give the test's speed with --speed"))
    _check_supply(table, speed)
    return speed


def _check_supply(table: Table, speed: float) -> None:
    columns = [v for series in table.all(Column.FREQUENCY) for v in series.values if v]
    sure = [fact for fact in table.stated.about(Column.FREQUENCY) if fact.heading.sure]
    claims = [] if columns else [own for fact in sure for own in table.stated.claims_of(fact)]
    hertz = [median(columns)] if columns else [claim.value for claim in claims]
    shares = (RPM.from_si(speed) * pairs / (60 * own) for own in hertz for pairs in (1, 2, 3, 4))
    if hertz and not any(_LOADED[0] <= share <= _LOADED[1] for share in shares):
        place = claims[0].place if claims else {}
        question = message("doubt-supply", speed=speed, hertz=HERTZ.to_si(hertz[0]), **place)
        table.inquiry.ask("frequency", question, {"ignore": "answer-ignore"})
