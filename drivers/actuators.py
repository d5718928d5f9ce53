"""What moves the stand. Each command returns a future that ends with the device's answer."""

from concurrent.futures import Future

from drivers.bus import Bus
from drivers.config import DriveConfig, OutputConfig
from drivers.devices import DRIVE_STATUS, ModbusDevice
from drivers.values import DriveState, Quality


class Actuator:
    """An analog output or a relay."""

    def __init__(self, config: OutputConfig, device: ModbusDevice, bus: Bus) -> None:
        self._output = device.profile.all_outputs()[config.output]
        self._inverted = config.inverted
        self.device, self._bus = device, bus
        # The last value asked for, from 0 to 1; None until the first command.
        self.share: float | None = None

    def set(self, share: float) -> Future[None]:
        self.share = min(max(share, 0.0), 1.0)
        signal = 1 - self.share if self._inverted else self.share
        return self._bus.submit(lambda: self.device.set_output(self._output, signal))


class Drive:
    """A variable-speed drive.

    Every write sends the control word that is wanted at that moment, so a start that was still
    in the queue cannot undo a stop that overtook it.
    """

    def __init__(self, config: DriveConfig, device: ModbusDevice, bus: Bus) -> None:
        assert device.profile.drive is not None
        self.profile = device.profile.drive
        self._config, self.device, self._bus = config, device, bus
        self._word: int | None = None
        self._backwards = False
        # Some drives feed their link watchdog only on writes to the control word.
        device.after_poll = self._write_word

    def state(self) -> DriveState | None:
        raw = self.device.latest.get(DRIVE_STATUS)
        if raw is None or raw.quality is not Quality.GOOD:
            return None
        word, profile = int(raw.value), self.profile
        return DriveState(profile.running.matches(word), profile.fault.matches(word), raw.time)

    def set_speed(self, speed: float, *, left: bool) -> Future[None]:
        """`speed` is synchronous; the shaft turns slower by the slip."""
        profile = self.profile
        self._backwards = left != self._config.reversed
        reference = round(min(speed / self._config.full_speed, 1.0) * profile.full_reference)
        if self._backwards and profile.reverse_bit is None:
            reference = -reference
        link, unit = self.device.link, self.device.unit
        return self._bus.submit(
            lambda: link.write(unit, profile.reference, reference, profile.function)
        )

    def command(self, word: int) -> Future[None]:
        """One word of the profile's start or reset sequence."""
        self._word = word
        return self._bus.submit(self._write_word)

    def stop(self, *, coast: bool = False) -> Future[None]:
        self._word = self.profile.coast if coast else self.profile.stop
        return self._bus.submit(lambda: self._write_word(urgent=True), urgent=True)

    def _write_word(self, *, urgent: bool = False) -> None:
        word, profile = self._word, self.profile
        if word is None:
            return
        if self._backwards and profile.reverse_bit is not None:
            word |= 1 << profile.reverse_bit
        link = self.device.link
        link.write(self.device.unit, profile.control, word, profile.function, urgent=urgent)
