"""Exit codes."""

from enum import IntEnum


class Exit(IntEnum):
    DONE = 0
    FAIL = 1
    BAD_INPUT = 2
    INVALID = 3
    ABORTED = 4
    INTERNAL = 70
