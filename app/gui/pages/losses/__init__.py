"""The structure of a stage's hydraulic losses."""

from app.wording import N_

ORDER = 50
TITLE = N_("Hydraulic losses")
