"""The plant's section models."""

from app.wording import N_

ORDER = 79
TITLE = N_("Section models")
