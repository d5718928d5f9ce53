"""What the hydraulic losses take from balance studies."""

from app.balance import studies
from app.balance.case import case_from
from app.wording import UserError, _
from db.database import Database
from processing.balance import Estimate, Table, analyse
from processing.balance.interpolation import Through

# Floating impellers are how stages are usually built and tested; method 2 reads low at part load.
_PREFERRED = (Table.FLOATING, Table.MOMENTS, Table.FIXED, Table.FIXED_MOMENTS)


def study_names(database: Database) -> list[str]:
    return studies.study_names(database)


def efficiency_product(
    database: Database, name: str, flow: float, speed: float | None
) -> tuple[float, bool]:
    """η_v·η_m = η/η_h at the flow, and whether the study is simulated.

    `speed` is the one that the flow refers to; None stands for the study's own.
    """
    gathered = studies.gather(case_from(studies.named_study(database, name)), database)
    tables = analyse(gathered.study).tables
    rows = next((tables[table] for table in _PREFERRED if table in tables), ())
    points = [
        (Estimate(row.flow.value), Estimate(row.efficiency.value / row.hydraulic_efficiency.value))
        for row in rows
        if row.efficiency and row.hydraulic_efficiency and row.hydraulic_efficiency.value > 0
    ]
    similar = flow * gathered.study.speed / speed if speed else flow
    if not points or not (curve := Through(points)).covers(similar):
        problem = _('the balance study "{name}" does not cover the flow {flow:flow}')
        raise UserError(problem, name=name, flow=similar)
    product = curve(Estimate(similar)).value
    if not 0.01 <= product <= 1:
        problem = _('the balance study "{name}" gives an impossible product, {product:.3f}')
        raise UserError(problem, name=name, product=product)
    return product, gathered.simulated
