"""A stage type made from stored runs."""

from collections.abc import Sequence
from dataclasses import replace

from app.acceptance.stored.reviews import sound_run, standing
from app.acceptance.stored.runs import record_of
from app.wording import UserError, _
from db.database import Database
from processing.acceptance import Verdict
from processing.acceptance.reference import reference_stage
from processing.stage import StageType


def stage_from_runs(database: Database, name: str, run_ids: Sequence[int]) -> StageType:
    """Speed, nominal flow and working range are those of the runs' stage type."""
    runs = [sound_run(database, run_id) for run_id in dict.fromkeys(run_ids)]
    records = list(map(record_of, runs))
    like = records[0].job.stage
    for run, record in zip(runs, records, strict=True):
        stage, run_id = record.job.stage, record.run_id or 0
        if record.result and record.result.verdict is Verdict.INVALID:
            raise UserError(_("run {id} is an invalid test"), id=run_id)
        if standing(None, run.actions).rejection:
            raise UserError(_("run {id} was rejected by quality control"), id=run_id)
        if (stage.name, stage.speed) != (like.name, like.speed):
            raise UserError(_("run {id} is of another stage type"), id=run_id)
    simulated = any(record.setup.simulated for record in records)
    stage = reference_stage(name, like, [record.performance for record in records])
    numbers = ", ".join(str(record.run_id) for record in records)
    origin = _("simulated runs {numbers}") if simulated else _("runs {numbers}")
    return replace(stage, maker=origin.format(numbers=numbers))
