"""A stand's set-up, check and calibrations."""

from app.wording import N_

ORDER = 82
TITLE = N_("Stands")
