"""A stand's check and its calibrations as worded tables."""

from collections import Counter
from collections.abc import Iterable, Mapping

from app.archive.calibrations import HistoryEntry
from app.bench.checkup import Checkup
from app.bench.interlocks import quality_name
from app.files.stand_settings import StandSettings
from app.reports.tables import TextTable
from app.wording import _, term
from app.wording.phrases import fill
from app.wording.quantities import (
    NOTHING,
    Shown,
    decimals_for,
    error_text,
    fixed,
    local_time,
    localise,
)
from drivers.config import KIND_OF, ChannelConfig
from processing.calibration import Calibration


def own_unit(channel: ChannelConfig) -> Shown:
    return Shown(KIND_OF[channel.role], channel.measured_in)


def channel_value(channel: ChannelConfig, value: float) -> str:
    """In the stand file's unit, to the digits that the range gives meaning to."""
    decimals = decimals_for(channel.range[1] - channel.range[0], 5) if channel.unit else 0
    return fixed(channel.measured_in.from_si(value), decimals)


def checkup_table(settings: StandSettings, checkup: Checkup) -> TextTable:
    rows = []
    for report in checkup.channels:
        channel, sample, due = settings.channels[report.name], report.sample, report.calibration.due
        rows.append(
            [
                report.name,
                term(f"role-{channel.role}"),
                channel_value(channel, sample.value) if sample else NOTHING,
                own_unit(channel).symbol,
                term(quality_name(sample)) if sample else _("typed in"),
                due.isoformat() if due else NOTHING,
                NOTHING if report.signal is None else localise(f"{report.signal:.6g}"),
            ]
        )
    headings = [_("Channel"), _("Quantity"), _("Value"), _("Unit"), _("Quality"), _("Due")]
    return TextTable([*headings, _("Raw signal")], rows, (0, 1, 3, 4, 5))


def drive_line(checkup: Checkup) -> str:
    drive = checkup.drive
    if drive is None:
        return _("Drive: no status")
    if drive.fault:
        return _("Drive: fault")
    return _("Drive: running") if drive.running else _("Drive: stopped")


def residuals_table(channel: ChannelConfig, calibration: Calibration) -> TextTable:
    shown, (low, high) = own_unit(channel), channel.si_range
    rows = [
        [
            *(channel_value(channel, value) for value in (indicated, true, true + residual)),
            fixed(100 * residual / (high - low), 3, signed=True),
        ]
        for (indicated, true), residual in zip(
            calibration.points, calibration.residuals, strict=True
        )
    ]
    headings = [shown.heading(name) for name in (_("Indicated"), _("Reference"), _("Corrected"))]
    return TextTable([*headings, _("Residual, % of range")], rows)


def history_table(settings: StandSettings, entries: Iterable[HistoryEntry]) -> TextTable:
    rows = []
    for entry in entries:
        calibration, channel = entry.calibration, settings.channels.get(entry.channel)
        offsets = [
            f"{fixed(offset / channel.measured_in.scale, 4)} {own_unit(channel).symbol}"
            if channel and offset
            else NOTHING
            for offset in (calibration.zero, calibration.tare)
        ]
        rows.append(
            [
                local_time(entry.created_at),
                entry.channel,
                calibration.serial or NOTHING,
                str(len(calibration.points)),
                *offsets,
                error_text(calibration.error, calibration.reading_error),
                calibration.due.isoformat() if calibration.due else NOTHING,
                entry.author,
            ]
        )
    headings = [_("Date"), _("Channel"), _("Serial number"), _("Points"), _("Zero"), _("Tare")]
    return TextTable([*headings, _("Error"), _("Due"), _("Author")], rows, (0, 1, 2, 7, 8))


def channel_titles(channels: Mapping[str, ChannelConfig]) -> dict[str, str]:
    """Each channel's quantity, with its name where there are several of one."""
    counts = Counter(channel.role for channel in channels.values())
    return {
        name: term(f"role-{channel.role}") + (f": {name}" if counts[channel.role] > 1 else "")
        for name, channel in channels.items()
    }


def stored_line(name: str, channel: ChannelConfig, calibration: Calibration) -> str:
    scale = channel.measured_in.scale
    offsets = {"zero": calibration.zero / scale, "tare": calibration.tare / scale}
    text = _('Stored for "{name}": zero {zero:.4g}, tare {tare:.4g} {unit}.')
    return fill(text, {"name": name, "unit": own_unit(channel).symbol, **offsets})
