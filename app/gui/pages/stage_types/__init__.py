"""The catalogue of stage types."""

from app.wording import N_

ORDER = 80
TITLE = N_("Stage types")
