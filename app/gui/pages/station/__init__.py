"""The stand as it is now, working it by hand, and the list of alarms."""

from app.wording import N_

ORDER = 15
TITLE = N_("Live stand")
