"""Stage types in TOML, and the examples that come with the program."""

from pathlib import Path
from typing import Any

from app.files.dta import read_dta, write_dta
from app.files.output import check_suffix, write_toml
from app.files.text import read_toml
from processing.messages import located
from processing.schema import Document, Name, Number, Positive, validate
from processing.stage import Rotation, StageType
from processing.units import M3_DAY, RPM

EXAMPLES = Path(__file__).parents[1] / "examples"
EXAMPLE_STAGE = EXAMPLES / "stage.toml"


class _StageFile(Document):
    name: Name
    maker: str = ""
    rotation: Rotation = Rotation.RIGHT
    speed_rpm: Positive
    nominal_flow_m3day: Positive
    range_m3day: tuple[Positive, Positive]
    flow_m3day: list[Number]
    head_m: list[Number]
    power_w: list[Number]


def read_stage(path: Path) -> StageType:
    with located(in_file=str(path)):
        if path.suffix.lower() == ".dta":
            return read_dta(path)
        return stage_from_document(read_toml(path))


def stage_from_document(document: object) -> StageType:
    file = validate(_StageFile, document)
    columns = [file.flow_m3day, file.head_m, file.power_w]
    if len(set(map(len, columns))) == 1:
        order = sorted(range(len(file.flow_m3day)), key=file.flow_m3day.__getitem__)
        columns = [[column[index] for index in order] for column in columns]
    flows, heads, powers = columns
    return StageType(
        name=" ".join(file.name.split()),
        speed=RPM.to_si(file.speed_rpm),
        nominal_flow=M3_DAY.to_si(file.nominal_flow_m3day),
        working_range=(M3_DAY.to_si(file.range_m3day[0]), M3_DAY.to_si(file.range_m3day[1])),
        flows=tuple(map(M3_DAY.to_si, flows)),
        heads=tuple(heads),
        powers=tuple(powers),
        rotation=file.rotation,
        maker=" ".join(file.maker.split()),
    )


def stage_document(stage: StageType) -> dict[str, Any]:
    """The keys of a stage file."""

    def tidy(value: float) -> float:
        # Drops the last bits that the trip through SI leaves.
        return float(f"{value:.13g}")

    return {
        "name": stage.name,
        "maker": stage.maker,
        "rotation": stage.rotation.value,
        "speed_rpm": tidy(RPM.from_si(stage.speed)),
        "nominal_flow_m3day": tidy(M3_DAY.from_si(stage.nominal_flow)),
        "range_m3day": [tidy(M3_DAY.from_si(flow)) for flow in stage.working_range],
        "flow_m3day": [tidy(M3_DAY.from_si(flow)) for flow in stage.flows],
        "head_m": [tidy(head) for head in stage.heads],
        "power_w": [tidy(power) for power in stage.powers],
    }


def write_stage(stage: StageType, path: Path) -> float:
    """As .toml or .DTA, by the name. Returns the worst error that the format adds."""
    if check_suffix(path, (".toml", ".dta")) == ".dta":
        return write_dta(stage, path)
    write_toml(path, stage_document(stage))
    return 0.0
