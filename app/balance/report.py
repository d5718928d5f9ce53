"""The report of a balance study."""

from pathlib import Path

from app import __version__
from app.balance import charts, tables
from app.balance.studies import Gathered
from app.reports.document import Block, Pairs, Plots, Report, Section, Signatures
from app.reports.saving import save_report
from app.reports.tables import capital
from app.wording import _, term, word
from app.wording.quantities import FLOW, MILLIMETRES, PERCENT, SPEED, Shown
from processing.balance import Balance
from processing.units import Kind

REPORT_FORMATS = (".pdf", ".xlsx")


def notice_lines(balance: Balance) -> list[str]:
    return [capital(word(said)) for said in balance.notices]


def save_balance(gathered: Gathered, balance: Balance, path: Path) -> None:
    is_workbook = path.suffix.lower() == ".xlsx"
    sections = [
        Section("", [_facts(gathered, balance)]),
        Section(_("Runs of the study"), [tables.steps_table(gathered)]),
        Section(_("Mechanical losses"), [tables.friction_table(balance)]),
        Section(_("Remarks on the data"), [*notice_lines(balance)]),
        Section(
            _("Characteristics and leakage"), [Plots(charts.characteristic_charts(balance), 2)]
        ),
    ]
    if heads := charts.head_charts(balance):
        sections.append(Section(_("Theoretical heads"), [Plots(heads)]))
    for table, compared in balance.comparisons.items():
        blocks: list[Block] = [tables.comparison_line(balance, table)]
        blocks += [tables.comparison_table(compared)] if compared else []
        sections.append(Section(term(f"balance-compared-{table}"), blocks))
    for table, rows in balance.tables.items():
        plots = charts.loss_charts(rows)
        blocks = [*([Plots(plots, len(plots))] if plots else []), *tables.row_tables(rows)]
        blocks += [tables.uncertainty_table(rows)] if is_workbook else []
        sections.append(Section(capital(term(table.term)), blocks))
    method = _(
        "Method: Ageev, Druzhinin and Grigoryan, Balance tests of stages of submersible "
        "centrifugal pumps for oil. Values are per stage; ± is the 95 % interval."
    )
    sections.append(Section("", [method, Signatures([(_("Test engineer"), "")])]))
    footer = f"{tables.title_line(gathered)}. pumpbench {__version__}"
    save_report(Report(_("Balance test of a stage"), sections, footer), path)


def _facts(gathered: Gathered, balance: Balance) -> Pairs:
    case, study, (low, high) = gathered.case, balance.study, balance.working_range
    rebuilt = balance.rebuilding
    stands = ", ".join(sorted({run.stand for run in gathered.recorded.values()}))
    facts = [
        (_("Study"), case.name),
        (_("Stage type"), case.stage),
        (_("Stand"), tables.marked(stands, gathered)),
        (_("Speed"), SPEED.text(study.speed)),
        (_("Density of the liquid"), Shown(Kind.DENSITY).text(study.density)),
        (_("Diameter of the seal"), MILLIMETRES.text(study.seal_diameter)),
        (_("Contact of the washers"), PERCENT.text(study.washer_contact)),
        (_("Working range"), f"{FLOW.number(low)} – {FLOW.text(high)}"),
        (_("Rebuilding the assembly"), f"±{PERCENT.text(rebuilt.share)}" if rebuilt else ""),
        (_("Notes on the study"), case.notes),
    ]
    return Pairs([(name, value) for name, value in facts if value])
