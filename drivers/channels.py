"""From a device's raw signal to a calibrated value with its quality."""

import math

from drivers.config import ChannelConfig, Role
from drivers.devices import Raw
from drivers.values import NO_SAMPLE, Quality, Sample
from processing.calibration import Calibration

# Noise and zero drift may take a sound instrument this share of its span past an end.
_RANGE_MARGIN = 0.02
# A flowmeter is read at its very zero, where its noise falls on both sides.
_BELOW_NO_FLOW = 0.08
# A live-zero loop under this share of its zero (3.6 mA of 4) is broken.
_BROKEN_LOOP = 0.9
# Left rotation reads negative on some decoders and positive on others.
_UNSIGNED = (Role.SPEED, Role.TORQUE)


class Channel:
    def __init__(self, config: ChannelConfig, calibration: Calibration) -> None:
        self.config, self.calibration = config, calibration
        self._unit = config.measured_in
        low, high = config.si_range
        margin = _RANGE_MARGIN * (high - low)
        below = _BELOW_NO_FLOW * (high - low) if config.role is Role.FLOW else margin
        self._lowest, self._highest = low - below, high + margin
        self._unsigned = config.role in _UNSIGNED
        raw = config.raw_range
        self._loop_floor = _BROKEN_LOOP * min(raw) if raw and min(raw) > 0 else -math.inf
        self._reported: Raw | None = None
        # Of the last value judged, where its sign is taken off.
        self.negative = False

    def indicated(self, signal: float) -> float:
        """What the instrument shows before calibration, in SI."""
        if self.config.raw_range:
            (raw_low, raw_high), (low, high) = self.config.raw_range, self.config.range
            signal = low + (signal - raw_low) / (raw_high - raw_low) * (high - low)
        return self._unit.to_si(signal)

    def judge(self, signal: float) -> tuple[float, Quality]:
        if signal < self._loop_floor:
            return math.nan, Quality.BROKEN_LOOP
        curve = self.indicated(signal)
        if self.calibration.points:
            curve = self.calibration.curve(curve)
        value = curve - self.calibration.zero - self.calibration.tare
        # The range is the sensor's, so a tare does not move it.
        if self._unsigned:
            self.negative = value < 0
            curve, value = abs(curve), abs(value)
        if curve > self._highest:
            return value, Quality.OVER_RANGE
        return value, Quality.GOOD if curve >= self._lowest else Quality.UNDER_RANGE

    def sample(self, raw: Raw | None, oldest: float) -> Sample:
        """A raw value is GOOD once, then HELD, and STALE from before the time `oldest`."""
        if raw is None:
            return NO_SAMPLE
        repeated, self._reported = raw is self._reported, raw
        if raw.time < oldest:
            return Sample(math.nan, raw.time, Quality.STALE)
        if raw.quality is not Quality.GOOD:
            return Sample(math.nan, raw.time, raw.quality)
        value, quality = self.judge(raw.value)
        held = repeated and quality is Quality.GOOD
        return Sample(value, raw.time, Quality.HELD if held else quality)
