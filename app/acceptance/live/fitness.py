"""Which stage types a stand can test, and in sections of how many stages."""

from bisect import bisect_left
from collections.abc import Iterable, Mapping
from dataclasses import dataclass

from app.acceptance.instruments import stand_accuracy
from app.acceptance.job import Job
from app.acceptance.live.loads import check_job_fits
from app.files.stand_settings import StandSettings
from app.reports.tables import TextTable
from app.wording import _, term, word
from app.wording.quantities import FLOW, NOTHING, PERCENT
from processing.acceptance import Conditions, RuleSet
from processing.acceptance.rules import ACCURACY, within
from processing.calibration import Calibration
from processing.messages import Message, PumpbenchError, message
from processing.stage import StageType

_COUNTS = range(1, 2001)


@dataclass(frozen=True)
class Fitness:
    stage: StageType
    # None if nothing is against it, but an instrument's error is not stated.
    fit: bool | None
    # The fewest stages that are measured well enough, and the most that the stand can bear.
    stages: tuple[int, int] | None
    # At the nominal flow; of head and power, with the fewest stages.
    errors: dict[str, float]
    because: Message | None = None


def fitness(
    stage: StageType,
    rules: RuleSet,
    settings: StandSettings,
    calibrations: Mapping[str, Calibration],
) -> Fitness:
    """At the stage type's own speed."""
    limits = {q: limit for q, subject in ACCURACY.items() if (limit := rules.upper(subject))}

    def errors(stages: int) -> dict[str, float]:
        return stand_accuracy(Job(stage, Conditions(stages), rules), settings, calibrations)

    def too_coarse(stages: int) -> Message | None:
        for quantity, error in errors(stages).items():
            if quantity in limits and not within(error, None, limits[quantity]):
                values = {"value": error, "limit": limits[quantity], "flow": stage.nominal_flow}
                return Message(f"violated-{ACCURACY[quantity]}", {**values})
        return None

    def too_much(stages: int) -> Message | None:
        try:
            check_job_fits(Job(stage, Conditions(stages), rules), settings)
        except PumpbenchError as error:
            return error.message
        return None

    # More stages give larger readings, so errors only fall and loads only rise.
    most = bisect_left(_COUNTS, True, key=lambda stages: too_much(stages) is not None)
    if because := too_coarse(most) if most else too_much(1):
        return Fitness(stage, False, None, errors(most or 1), because)
    fewest = 1 + bisect_left(_COUNTS[:most], True, key=lambda stages: too_coarse(stages) is None)
    found = errors(fewest)
    if unknown := [quantity for quantity in limits if quantity not in found]:
        said = message("unverified", subject=ACCURACY[unknown[0]].value)
        return Fitness(stage, None, (fewest, most), found, said)
    return Fitness(stage, True, (fewest, most), found)


def fitness_table(found: Iterable[Fitness]) -> TextTable:
    answers = {True: term("yes"), False: term("no"), None: _("cannot tell")}
    rows = [
        [
            one.stage.name,
            FLOW.number(one.stage.nominal_flow),
            PERCENT.number(one.errors.get("flow")),
            answers[one.fit],
            " … ".join(map(str, one.stages)) if one.stages else NOTHING,
            word(one.because) if one.because else "",
        ]
        for one in found
    ]
    headings = [_("Stage type"), FLOW.heading(_("Nominal flow"))]
    headings += [PERCENT.heading(_("Error of flow")), _("Fit"), _("Stages"), _("Why not")]
    return TextTable(headings, rows, (0, 3, 5))
