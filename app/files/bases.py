"""What a table's values are for, where it has been worked on: which speed, and how many stages."""

from app.files.circumstances import check_stages, stated_speed, written_stages
from app.files.columns import Column
from app.files.sheets.stated import agree
from app.files.tables import Series, Table
from app.wording import UserError, _
from processing.messages import message

# Head and power for one and the same number of stages give an efficiency above this.
_LEAST_EFFICIENCY = 0.15


def reduced_speed(
    table: Table, head: Series | None, load: Series, given: float | None
) -> float | None:
    """None for values as they were measured. `head` is None where there are two pressures."""
    main = [*table.all(Column.FLOW), load, *([head] if head else table.all(Column.OUTLET_PRESSURE))]
    marked = [series for series in main if series.is_reduced]
    basis = table.stated.claim(Column.SPEED, basis=True) if head or marked else None
    has_speeds = bool(table.all(Column.SPEED))
    if marked and len(marked) < len(main) and has_speeds and not (basis and head):
        problem = _('"{name}" is reduced to a speed, and "{other}" is not; give both alike')
        other = next(series for series in main if series not in marked)
        raise UserError(problem, name=marked[0].title, other=other.title)
    if basis and has_speeds and not marked:
        question = message("doubt-reduced", speed=basis.value, **basis.place)
        choices = {"no": "answer-as-measured", "yes": "answer-as-reduced"}
        basis = basis if table.inquiry.weigh("reduced", question, choices) == "yes" else None
    if not (marked or basis):
        return None
    in_headings = (series.heading.speed for series in marked if series.heading)
    speed = next(filter(None, in_headings), basis.value if basis else None)
    if speed and given and not agree(speed, given):
        table.inquiry.ask("speed", message("doubt-reduced", speed=speed), {"sheet": "answer-sheet"})
    if speed := speed or given or table.stated.value(Column.NOMINAL_SPEED):
        return speed
    if has_speeds:
        problem = _('"{name}" is reduced; give the speed that it is reduced to with --speed')
        raise UserError(problem, name=marked[0].title)
    return stated_speed(table, None)


def is_of_water(table: Table, *, has_density: bool) -> bool:
    """Whether reduced values are reduced to 1000 kg/m³ too, as is usual."""
    choices = {"water": "answer-water", "liquid": "answer-liquid"}
    question = message("doubt-reduced-density")
    return not has_density or table.inquiry.weigh("liquid", question, choices) == "water"


def stage_factors(
    table: Table, head: Series | None, load: Series, stages: int, efficiency: float
) -> tuple[float, float]:
    """What the head and the load are multiplied by to be those of the whole section."""
    claim, written = table.stated.claim(Column.STAGES, basis=True), written_stages(table)
    basis = round(claim.value) if claim else None
    if head is None:
        # Two pressures are those of what stood on the stand.
        stood = [(basis, claim.place)] if claim and basis and basis > 1 else []
        check_stages(table, stages, written or stood)
        return 1.0, stages / (load.stages or stages)
    of_head, of_load = head.stages or basis, load.stages or basis
    if bool(of_head) != bool(of_load) and _LEAST_EFFICIENCY < efficiency < 1:
        # One heading speaks for both, if the other could not be for the whole section.
        count = of_head or of_load or 1
        of_head, of_load = (
            (count, count) if _LEAST_EFFICIENCY * stages > count else (of_head, of_load)
        )
    if not (of_head and of_load):
        check_stages(table, stages, written)
    return stages / (of_head or stages), stages / (of_load or stages)
