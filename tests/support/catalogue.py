"""The makers' stage curves in the public data, and real bench readings."""

import numpy as np

from app.files.catalogues import read_catalogue
from app.files.grids import read_grids
from app.files.readings import ReadingOptions, read_readings
from app.files.stages import read_stage
from app.files.tables import TableOptions
from processing.acceptance import Conditions, characterise, plan_flows
from processing.stage import Quantity, StageType
from tests.support.pumps import COUNCIL, RPM, judged, reading_at

FAULTY = {"А-ЭЦНА5-125(04.02)", "А-ЭЦНА6-800Д(02.08)", "Н2А-50Э(04.14)"}


def sound_stages(reference_data):
    files = sorted((reference_data / "stage-curves").glob("*.DTA"))
    return [read_stage(path) for path in files if path.stem not in FAULTY]


def every_sound_stage(reference_data):
    """With those of the Unifloc catalogue that the program accepts."""
    unifloc = read_catalogue(reference_data / "unifloc/esp_vendor_15.json")
    return [*sound_stages(reference_data), *(found.stage for found in unifloc if found.stage)]


def planned_flows(stage):
    return np.array([*plan_flows(stage, COUNCIL).flows, stage.flows[-1]])


def planned_test(stage, heads=1.0, power=1.0):
    """Readings at the planner's flows. `heads` is one share of the catalogue's, or one for each."""
    flows = planned_flows(stage)
    return [
        reading_at(stage, float(flow), float(head), power, valve_open=bool(flow == flows[-1]))
        for flow, head in zip(flows, np.broadcast_to(heads, flows.shape), strict=True)
    ]


def perfect_pump(stage):
    """Its result, measured without error at the planner's flows."""
    return judged(planned_test(stage), stage=stage)


def real_tests(reference_data):
    """Each water sheet of the Unicamp pumps, with a stage type made from another speed's sheet."""
    speed, conditions = 2910 * RPM, Conditions(3)
    for path in sorted((reference_data / "unicamp").glob("*_water.xlsx")):
        options = [ReadingOptions(TableOptions(grid.sheet)) for grid in read_grids(path)]
        sheets = [list(read_readings(path, conditions, own).readings) for own in options]
        for taken, other in zip(sheets, [*sheets[1:], sheets[0]], strict=True):
            performance = characterise(other, conditions, speed)
            head, power = (performance.curves[q] for q in (Quantity.HEAD, Quantity.POWER))
            best, flows = performance.best_efficiency.flow, np.linspace(*head.span, 7).clip(0)
            columns = (tuple(own.tolist()) for own in (flows, head(flows), power(flows)))
            ends = 0.7 * best, min(1.25 * best, float(flows[-1]))
            yield StageType(path.stem, speed, best, ends, *columns), taken
