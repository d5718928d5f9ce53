"""Tables and catalogues."""

from app.wording.language import N_

MESSAGES = {
    "columns-recalled": N_(
        'Columns read as you said before: {names}. To forget one, use --column "NAME=auto".'
    ),
    "many-stray-points": N_(
        "Points far from their curves: {count}. If the table holds several series, choose one"
        " with --where."
    ),
    "speed-above-synchronous": N_(
        "Check its speed: {speed:speed} is more than a motor gives at {hertz:frequency}."
    ),
    "stage-name": N_("a stage type needs a name, and its name and maker must be printable"),
}

TERMS = {
    "frequency": N_("supply frequency"),
    "nominal-speed": N_("nominal speed"),
    "nominal-flow": N_("nominal flow"),
    "min-flow": N_("lowest flow of the working range"),
    "max-flow": N_("highest flow of the working range"),
    "indicated": N_("indicated value"),
    "reference": N_("reference value"),
}
