"""The Checks sheet: every finding, linked to its cell."""

from __future__ import annotations

from collections.abc import Sequence

from alicura_xl.drawing import theme
from alicura_xl.drawing.page import Page, table_page
from alicura_xl.drawing.sheet import Sheet
from alicura_xl.drawing.table import Table
from alicura_xl.model.findings import Finding, grouped, ungrouped
from alicura_xl.model.text import Language, Text
from alicura_xl.report import words


def findings_table(findings: Sequence[Finding]) -> Table:
    findings = ungrouped(findings)
    message = Text("What was found, and what to do", "Qué se encontró y qué hacer")
    return Table(
        [
            words.text_column("cell", words.CELL, [finding.cell for finding in findings], 22),
            words.month_column([finding.month for finding in findings]),
            words.text_column("message", message, [finding.message for finding in findings], 112),
        ]
    )


def checks_sheet(findings: Sequence[Finding], language: Language) -> Sheet:
    findings = ungrouped(findings)
    subtitle = Text(
        "Findings: {count}. Those that bear on the plan come first; click a cell to go to it.",
        "Observaciones: {count}. Primero van las que afectan al plan; haga clic en una celda para "
        "ir a ella.",
        count=len(findings),
    )
    if not findings:
        subtitle = Text("The checks found nothing.", "Los controles no encontraron nada.")
    name = Text("Checks", "Controles")
    page, placed = table_page("checks", name, language, name, subtitle, findings_table(findings))
    for index, finding in enumerate(findings):
        if finding.gross:
            page.sheet.style(placed.row(index), theme.MARKED)
    return page.sheet


def list_warnings(page: Page, findings: Sequence[Finding]) -> None:
    """Warnings as paragraphs, for a page whose columns serve something else."""
    if findings:
        page.heading(Text("Warnings", "Advertencias"))
    for finding in grouped(findings):
        page.note(finding.message, theme.WARNING, finding.cell)
