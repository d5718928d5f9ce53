"""The editor of rule sets."""

from app.wording import N_

ORDER = 81
TITLE = N_("Rule sets")
