"""What a stand's file and calibrations say of its instruments, as the rules need it."""

import math
from collections.abc import Mapping
from datetime import datetime

from app.acceptance.job import Job
from app.files.stand_settings import StandSettings
from drivers.channels import Channel
from drivers.config import Role
from processing.acceptance import Facts, Instrument
from processing.acceptance.readings import Measurand
from processing.calibration import Calibration

MEASURANDS: dict[Role, Measurand] = {
    Role.FLOW: "flow",
    Role.INLET_PRESSURE: "pressure",
    Role.OUTLET_PRESSURE: "pressure",
    Role.PRESSURE: "pressure",
    Role.SPEED: "speed",
    Role.TORQUE: "power",
    Role.ELECTRICAL_POWER: "power",
    Role.VIBRATION: "vibration",
    Role.TEMPERATURE: "other",
    Role.MOMENT: "other",
}


def instruments(
    settings: StandSettings, calibrations: Mapping[str, Calibration]
) -> tuple[Instrument, ...]:
    """Those whose readings enter a result. Power is a product, so its errors combine."""
    speed_error = calibrations[str(settings.only(Role.SPEED))].error
    found = []
    for name, channel in settings.channels.items():
        error, measures = calibrations[name].error, MEASURANDS.get(channel.role)
        if measures == "power":
            if name != settings.load_channel:
                continue
            by_torque = channel.role is Role.TORQUE or settings.motor is None
            other = speed_error if by_torque else settings.motor and settings.motor.error
            error = math.hypot(error, other) if error and other else None
        if measures:
            found.append(Instrument(name, measures, error, calibrations[name].due))
    return tuple(found)


def stand_facts(job: Job, settings: StandSettings, calibrations: dict[str, Calibration]) -> Facts:
    """Those that are known before the start."""
    return Facts(
        tested_on=datetime.now().astimezone().date(),
        instruments=instruments(settings, calibrations),
        booster_capacity=settings.booster_capacity,
        solids=settings.water.solids if job.solids is None else job.solids,
        oil=settings.water.oil if job.oil is None else job.oil,
    )


def limits_of_error(
    channels: Mapping[str, Channel], values: Mapping[str, float]
) -> dict[str, float]:
    """In SI, for the channels that were read and state an error."""
    limits = {}
    for name in values:
        low, high = channels[name].config.si_range
        if error := channels[name].calibration.error:
            limits[name] = error * (high - low)
    return limits
