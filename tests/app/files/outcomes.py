"""What a table comes to: a verdict, "?" and the key of a question, or a refusal."""

from functools import cache

from pytest import approx

from app import api
from app.files.doubts import Question
from app.wording import word
from processing.messages import PumpbenchError
from tests.support.plant_sheets import CASES, STAGES

STAGE = api.read_type(CASES / "stage.toml")
RULES = api.read_rules()


def figures(result):
    rows = sorted((p["flow_m3day"], p["head_m"], p["power_w"]) for p in result["points"])
    return [value for row in rows for value in row]


@cache
def clean_figures():
    return figures(api.evaluate(api.read_table(CASES / "clean.csv", STAGES), STAGE, RULES))


def outcome(path, stages=STAGES, **options):
    """A PASS with the clean table's points is "same"."""
    try:
        result = api.evaluate(api.read_table(path, stages, **options), STAGE, RULES)
    except Question as question:
        return f"?{question.doubt.key}"
    except PumpbenchError as error:
        return word(error.message).removeprefix(str(path)).removeprefix(', sheet "1"')
    is_same = figures(result) == approx(clean_figures(), rel=0.004, abs=0.02)
    return "same" if is_same and result["verdict"] == "PASS" else result["verdict"]
