"""Balance studies of a stage."""

from app.wording import N_

ORDER = 40
TITLE = N_("Balance tests")
