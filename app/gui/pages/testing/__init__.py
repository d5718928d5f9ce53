"""Running an acceptance test."""

from app.wording import N_

ORDER = 10
TITLE = N_("Test")
