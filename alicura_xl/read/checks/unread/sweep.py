"""Goes over the input sheets once a case has been read, and reports what was not read."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Cell, Grids
from alicura_xl.model.findings import Finding, ungrouped
from alicura_xl.model.formats import lacks_formats
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Block, Log, abridged
from alicura_xl.read.checks.unread.numbers import unread_numbers
from alicura_xl.read.checks.unread.phrases import unapplied_phrases, units_unlike_neighbours
from alicura_xl.read.checks.unread.sheets import sheets_of_plants, unread_sheets
from alicura_xl.read.checks.unread.survey import Survey
from alicura_xl.read.checks.unread.unapplied import merged_numbers, rules_in_words
from alicura_xl.read.checks.unread.understood import understood


def with_unread_reported(
    case: PlanningCase, blocks: Mapping[str, Block], log: Log, grids: Grids | None = None
) -> PlanningCase:
    """The case with what was understood, and with a finding for all that was not read."""
    said = ungrouped([*log.warnings, *case.warnings])
    named: set[Cell] = {finding.cell for finding in said if finding.cell}
    log.use(named)
    found: list[Finding] = [*unread_sheets(grids or {}, blocks, {cell.sheet for cell in named})]
    found += sheets_of_plants(grids or {}, case)
    found += _unread_formats(blocks)
    surveys: dict[str, Survey] = {
        key: Survey(key, block, log.ledger.inputs, log.ledger.used) for key, block in blocks.items()
    }
    found += {one.cell: one for one in reversed(log.ledger.phrases.values()) if one}.values()
    for survey in surveys.values():
        for check in (unread_numbers, merged_numbers, rules_in_words):
            found += check(survey)
        found += unapplied_phrases(survey, log)
    found += units_unlike_neighbours(log)
    found.sort(key=lambda finding: finding.quiet)
    warnings = case.by_urgency([*abridged(found), *case.warnings])
    limits = sorted(log.ledger.limits, key=lambda read: read.cells.first)
    return replace(case, warnings=tuple(warnings), inputs=(*understood(surveys), *limits))


def _unread_formats(blocks: Mapping[str, Block]) -> list[Finding]:
    lacking = [block for block in blocks.values() if lacks_formats(block.rows)]
    message = Text(
        "Excel did not give the number formats or merged cells of {sheets}, so only the values "
        "were read. If a merged cell or a format such as % carries meaning there, use Solve a "
        "copy, which reads them from the file.",
        "Excel no entregó los formatos de número o las celdas combinadas de {sheets}, por lo que "
        "solo se leyeron los valores. Si allí importa una celda combinada o un formato como %, "
        "use Resolver una copia, que los lee del archivo.",
        sheets=list(dict.fromkeys(block.sheet for block in lacking)),
    )
    return [Finding(message, lacking[0].corner)] if lacking else []
