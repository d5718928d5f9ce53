"""The two tools behind one face, and a case made independent of what it names."""

from collections.abc import Callable
from contextlib import AbstractContextManager
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, Generic, TypeVar

from app.engineering.curves import SOURCE_KEYS, Source, file_curve, run_curve, type_curve
from app.engineering.losses.case import BalanceCopy, LossesCase, LossesStudy, study_losses
from app.engineering.losses.report import word_losses
from app.engineering.losses.result_json import losses_json
from app.engineering.wear.case import EXAMPLE_NOTE, WearStudy, study_wear
from app.engineering.wear.report import word_wear
from app.engineering.wear.result_json import wear_json
from app.engineering.worded import Worded
from app.files.stages import EXAMPLES
from app.files.text import read_toml
from app.wording import N_, _
from processing.messages import located
from processing.schema import validate
from processing.units import M3_DAY, RPM

if TYPE_CHECKING:
    from db.database import Database

Case = dict[str, Any]
# Called only if a case names something in the archive.
Opener = Callable[[], AbstractContextManager["Database"]]
S = TypeVar("S")


@dataclass(frozen=True)
class Tool(Generic[S]):
    # In the archive.
    kind: str
    study: Callable[[Case], S]
    word: Callable[[S], Worded]
    json: Callable[[S], dict[str, Any]]
    # The name of each example's file, and its title and note.
    examples: dict[str, tuple[str, str]]

    def example(self, name: str) -> Case | None:
        """By its file's name or its title."""
        for stem, (title, note) in self.examples.items():
            if name in (stem, title, _(title)):
                return {"name": _(title), "note": _(note)} | read_toml(EXAMPLES / f"{stem}.toml")
        return None


_DIAGONAL_NOTE = N_(
    "An example after table 1 of the paper. Its areas are inferred, and its head and efficiency "
    "are predicted from the radial example, not measured."
)
LOSSES: Tool[LossesStudy] = Tool(
    "losses-study",
    study_losses,
    word_losses,
    losses_json,
    {
        "losses-radial": (
            N_("Example: radial stage"),
            N_(
                "An example after table 1 of the paper. Its areas are inferred; its head, "
                "efficiency, channels and roughness are illustrative."
            ),
        ),
        "losses-diagonal-60": (N_("Example: diagonal 60°"), _DIAGONAL_NOTE),
        "losses-diagonal-45": (N_("Example: diagonal 45°"), _DIAGONAL_NOTE),
    },
)
WEAR: Tool[WearStudy] = Tool(
    "wear-study",
    study_wear,
    word_wear,
    wear_json,
    {
        "wear-5a-320": (
            N_("Example: 5A-320 in sand"),
            EXAMPLE_NOTE,
        )
    },
)


def with_stage(case: Case, changes: Case, dropped: tuple[str, ...] = ()) -> Case:
    """A copy with these keys of `[stage]` set or dropped. A `stage` that is no table is left."""
    stage = case.get("stage", {})
    if not isinstance(stage, dict):
        return case
    kept = {key: value for key, value in stage.items() if key not in dropped} | changes
    return {k: v for k, v in (case | {"stage": kept}).items() if k != "stage" or kept}


def with_curve(case: Case, archive: Opener, folder: Path = Path()) -> Case:
    """The curve that `[stage]` names takes the name's place. A file is sought from `folder`."""
    stage = case.get("stage")
    named = {key: stage[key] for key in SOURCE_KEYS if isinstance(stage, dict) and key in stage}
    source = validate(Source, named, "stage")
    if source.file:
        curve = file_curve(folder / source.file)
    elif source.type:
        with archive() as database, located(in_key="stage.type"):
            curve = type_curve(database, source.type)
    elif source.run:
        with archive() as database:
            curve = run_curve(database, source.run)
    else:
        return case
    return with_stage(case, {}, SOURCE_KEYS) | {"curve": curve}


def with_balance(case: Case, archive: Opener) -> Case:
    """Copies in the product from the balance study named, unless it is there for this flow."""
    rest = {key: value for key, value in case.items() if key != "balance"}
    stage = case.get("stage")
    if not (isinstance(stage, dict) and "balance_study" in stage):
        return rest
    read = validate(LossesCase, case)
    name, flow, copy = read.stage.balance_study or "", read.flow_m3day, read.balance
    rpm = read.curve.speed_rpm if read.curve else None
    if copy and (copy.study, copy.flow_m3day, copy.speed_rpm) == (name, flow, rpm):
        return case
    from app.engineering.from_balance import efficiency_product

    with archive() as database, located(in_key="stage.balance_study"):
        product, simulated = efficiency_product(
            database, name, M3_DAY.to_si(flow), rpm and RPM.to_si(rpm)
        )
    taken = BalanceCopy(
        study=name, flow_m3day=flow, speed_rpm=rpm, efficiency_product=product, simulated=simulated
    )
    return rest | {"balance": taken.model_dump(exclude_defaults=True)}


def as_compared(case: Case, name: str, archive: Opener) -> Case:
    """A row of another losses case's `compared`, from a case whose curve has been copied in."""
    own = study_losses(with_balance(case, archive)).compared
    return own.model_dump(exclude_none=True) | {"name": own.name or name}
