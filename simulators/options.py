"""What a simulation can be asked for. Light to import, for the command line's help."""

from enum import StrEnum


class PumpKind(StrEnum):
    GOOD = "good"
    LOW_HEAD = "low-head"
    HIGH_POWER = "high-power"
    VIBRATING = "vibrating"
    WORN_SEAL = "worn-seal"
    WORN_GLAND = "worn-gland"
    WORN_BLADES = "worn-blades"


class Fault(StrEnum):
    OVERPRESSURE = "overpressure"
    INLET_LOSS = "inlet-loss"
    SENSOR_OPEN = "sensor-open"
    LINK_LOSS = "link-loss"
    LATE_REPLY = "late-reply"
    DRIVE_FAULT = "drive-fault"
    EMERGENCY_STOP = "emergency-stop"
    SEIZURE = "seizure"
    VIBRATION = "vibration"
    OVERHEATING = "overheating"
    OVERSPEED = "overspeed"
    STUCK_VALVE = "stuck-valve"


class Link(StrEnum):
    TCP = "tcp"
    RTU_TCP = "rtu-tcp"
    # Modbus RTU and DCON, each on a pseudo-terminal.
    SERIAL = "serial"
    SERIAL_ECHO = "serial-echo"
