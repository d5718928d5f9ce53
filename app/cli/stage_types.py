"""`catalog` and `plan`."""

from argparse import Namespace

from app.acceptance.report.stage_charts import catalogue_points
from app.acceptance.report.tables import point_cells, point_headings
from app.acceptance.stored.reference import stage_from_runs
from app.archive.importing import import_catalogue, imported_line
from app.archive.location import open_archive
from app.archive.shelves import STAGE_TYPES, find_entry, named_stage, save_stage
from app.cli.exits import Exit
from app.cli.inputs import actor_of, rules_of, stage_of
from app.cli.printing import print_table, say_kept
from app.cli.streams import emit, progress, say, tell
from app.cli.tables import table_options
from app.files.stages import stage_document, stage_from_document, write_stage
from app.reports.result_json import in_unit
from app.reports.tables import TextTable, exported_line, stage_line
from app.wording import _, word
from app.wording.quantities import FLOW, SPEED
from db import library
from processing.acceptance import plan_flows
from processing.stage import StageType
from processing.units import M3_DAY


def import_files(args: Namespace) -> Exit:
    imported, refused = [], []
    with open_archive(args.db) as database:
        actor, options = actor_of(args, database), table_options(args)
        for one in import_catalogue(database, actor, args.files, options, progress):
            stage, said = one.found.stage, one.found.message
            entry = {"file": str(one.found.path), "message": word(said) if said else None}
            if stage:
                imported.append(
                    {"name": stage.name, "revision": one.revision, "new": one.new, **entry}
                )
            else:
                refused.append(entry)
            (say if stage and not args.json else tell)(one.line)
    if args.json:
        emit({"imported": imported, "refused": refused})
    else:
        say(imported_line(len(imported), len(refused)))
    return Exit.BAD_INPUT if refused else Exit.DONE


def export(args: Namespace) -> None:
    with open_archive(args.db) as database:
        error = write_stage(named_stage(database, args.name), args.output)
    if args.json:
        emit({"file": str(args.output), "error_pct": 100 * error})
    else:
        say(exported_line(args.output, error))


def from_runs(args: Namespace) -> None:
    with open_archive(args.db) as database:
        stage = stage_from_runs(database, args.name, args.ids)
        say_kept(args, stage.name, *save_stage(database, actor_of(args, database), stage))


def list_types(args: Namespace) -> None:
    with open_archive(args.db) as database:
        entries = library.latest(database, STAGE_TYPES)
    keys = ("name", "maker", "speed_rpm", "nominal_flow_m3day", "range_m3day")
    if args.json:
        emit([{key: e.document[key] for key in keys} | {"revision": e.revision} for e in entries])
        return
    rows = []
    for entry in entries:
        stage = stage_from_document(entry.document)
        flows = FLOW.number(stage.nominal_flow), " … ".join(map(FLOW.number, stage.working_range))
        rows.append(
            [stage.name, stage.maker, SPEED.number(stage.speed), *flows, str(entry.revision)]
        )
    headings = [_("Stage type"), _("Maker"), SPEED.heading(_("Speed"))]
    headings += [FLOW.heading(_("Nominal flow")), _("Working range"), _("Revision")]
    print_table(TextTable(headings, rows, (0, 1)))


def show(args: Namespace) -> None:
    with open_archive(args.db) as database:
        stage, entry = (
            named_stage(database, args.name),
            find_entry(database, STAGE_TYPES, args.name),
        )
    if args.json:
        emit(stage_document(stage) | {"revision": entry and entry.revision})
        return
    say(stage_line(stage))
    _print_points(stage, stage.flows)


def plan(args: Namespace) -> None:
    stage = stage_of(args)
    planned = plan_flows(stage, rules_of(args))
    if args.json:
        emit(
            {
                "flows_m3day": [in_unit(M3_DAY, flow) for flow in planned.flows],
                "open_valve_m3day": in_unit(M3_DAY, stage.flows[-1]),
                "tolerance_m3day": in_unit(M3_DAY, planned.tolerance),
                "run_in_m3day": in_unit(M3_DAY, planned.run_in_flow),
            }
        )
        return
    _print_points(stage, (*planned.flows, stage.flows[-1]))
    text = _(
        "Run in at {flow}. Set each flow within {tolerance}; the last point is the open valve."
    )
    say(text.format(flow=FLOW.text(planned.run_in_flow), tolerance=FLOW.text(planned.tolerance)))


def _print_points(stage: StageType, flows: tuple[float, ...]) -> None:
    rows = [[str(n), *point_cells(p)] for n, p in enumerate(catalogue_points(stage, flows), 1)]
    print_table(TextTable(point_headings(), rows))
