"""`calibration`."""

import sys
from argparse import ArgumentTypeError, Namespace
from typing import Any, Literal

from app.archive import calibrations
from app.archive.location import open_archive
from app.bench import calibrating
from app.bench.tables import channel_value, history_table, own_unit, residuals_table, stored_line
from app.cli.inputs import actor_of, stand_of
from app.cli.parsing import number
from app.cli.printing import print_table
from app.cli.streams import emit, say, tell
from app.cli.tables import table_options
from app.files.calibration_tables import read_calibration_points
from app.files.stands import StandFile
from app.reports.result_json import in_unit
from app.wording import UserError, _, word
from drivers.config import ChannelConfig
from processing.calibration import Calibration
from processing.units import PERCENT


def add(args: Namespace) -> None:
    convert = number(-1e12, 1e12)
    try:
        points = [(convert(indicated), convert(true)) for indicated, true in args.point]
    except ArgumentTypeError as error:
        raise UserError("--point: {problem}", problem=str(error)) from None
    file = stand_of(args)
    if args.file:
        unit = calibrating.channel_config(file, args.channel).measured_in
        points += read_calibration_points(args.file, unit, table_options(args))
    if not points:
        raise UserError(_("give at least two points with --point"))
    _question_scale(calibrating.channel_config(file, args.channel), points, args.degree)
    with open_archive(args.db) as database:
        calibration = calibrating.calibrate(
            database,
            file,
            args.channel,
            points,
            actor_of(args, database),
            degree=args.degree,
            due=args.due,
            error=args.error and PERCENT.to_si(args.error),
            serial=args.serial,
            reading_error=args.reading_error and PERCENT.to_si(args.reading_error),
        )
    _show(args, file, calibration)


def _question_scale(channel: ChannelConfig, points: list[tuple[float, float]], degree: int) -> None:
    """A script cannot be asked, so it is only warned."""
    doubt = calibrating.scale_doubt(channel, calibrating.fitted(channel, points, degree=degree))
    if doubt is None:
        return
    tell(word(doubt))
    if sys.stdin and sys.stdin.isatty():
        tell(_("Save it all the same? Type yes or no."))
        if sys.stdin.readline().strip().casefold() not in ("y", "yes", "д", "да"):
            raise UserError(_("the calibration was not saved"))


def reset(args: Namespace) -> None:
    file = stand_of(args)
    with open_archive(args.db) as database:
        _show(
            args,
            file,
            calibrating.calibrate(database, file, args.channel, [], actor_of(args, database)),
        )


def zero(args: Namespace) -> None:
    _offset(args, "zero")


def tare(args: Namespace) -> None:
    _offset(args, "tare")


def _offset(args: Namespace, which: Literal["zero", "tare"]) -> None:
    file = stand_of(args)
    with open_archive(args.db) as database:
        calibration = calibrating.set_offset(
            database, file, args.channel, which, actor_of(args, database)
        )
    _show(args, file, calibration)


def read(args: Namespace) -> None:
    file = stand_of(args)
    value = calibrating.read_indicated(file, args.channel)
    channel = file.settings.channels[args.channel]
    if args.json:
        emit({"indicated": channel.measured_in.from_si(value), "unit": channel.unit})
    else:
        say(f"{channel_value(channel, value)} {own_unit(channel).symbol}")


def history(args: Namespace) -> None:
    settings = stand_of(args).settings
    with open_archive(args.db) as database:
        entries = calibrations.history(database, settings.name)
    if not args.json:
        print_table(history_table(settings, entries))
        return
    emit(
        [
            {"channel": e.channel, "created_at": e.created_at.isoformat(), "author": e.author}
            | _json(settings.channels[e.channel], e.calibration)
            for e in entries
            if e.channel in settings.channels
        ]
    )


def _json(channel: ChannelConfig, calibration: Calibration) -> dict[str, Any]:
    unit = channel.measured_in
    points = zip(calibration.points, calibration.residuals, strict=True)
    return {
        "unit": channel.unit,
        "serial": calibration.serial,
        "error_pct": calibration.error and PERCENT.from_si(calibration.error),
        "reading_error_pct": in_unit(PERCENT, calibration.reading_error),
        "due": calibration.due.isoformat() if calibration.due else None,
        "zero": calibration.zero / unit.scale,
        "tare": calibration.tare / unit.scale,
        "points": [
            {"indicated": unit.from_si(x), "reference": unit.from_si(y), "residual": r / unit.scale}
            for (x, y), r in points
        ],
    }


def _show(args: Namespace, file: StandFile, calibration: Calibration) -> None:
    channel = file.settings.channels[args.channel]
    if args.json:
        emit(_json(channel, calibration))
        return
    if calibration.points:
        print_table(residuals_table(channel, calibration))
    say(stored_line(args.channel, channel, calibration))
