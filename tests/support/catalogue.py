"""The makers' stage curves in the public data."""

from app.files.catalogues import read_catalogue
from app.files.stages import read_stage
from processing.acceptance import plan_flows
from tests.support.pumps import COUNCIL, judged, reading_at

FAULTY = {"А-ЭЦНА5-125(04.02)", "А-ЭЦНА6-800Д(02.08)", "Н2А-50Э(04.14)"}


def sound_stages(reference_data):
    files = sorted((reference_data / "stage-curves").glob("*.DTA"))
    return [read_stage(path) for path in files if path.stem not in FAULTY]


def every_sound_stage(reference_data):
    """With those of the Unifloc catalogue that the program accepts."""
    unifloc = read_catalogue(reference_data / "unifloc/esp_vendor_15.json")
    return [*sound_stages(reference_data), *(found.stage for found in unifloc if found.stage)]


def perfect_pump(stage):
    """Its result, measured without error at the planner's flows."""
    taken = [reading_at(stage, flow) for flow in plan_flows(stage, COUNCIL).flows]
    return judged([*taken, reading_at(stage, stage.flows[-1], valve_open=True)], stage=stage)
