"""Reports the sheets that are named like an input and are not read."""

from __future__ import annotations

from collections.abc import Collection, Iterator, Mapping

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.cells import Cell, Grids
from alicura_xl.model.findings import Finding
from alicura_xl.model.formats import SheetGrid
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.cells.block import Block
from alicura_xl.read.cells.lookalikes import looks_like_input, named_like
from alicura_xl.read.cells.names import did_you_mean, fold
from alicura_xl.read.cells.sheet_names import RENAME, is_input_sheet, not_read


def unread_sheets(
    grids: Grids, blocks: Mapping[str, Block], reported: Collection[str]
) -> Iterator[Finding]:
    """Warns of each such sheet that has numbers.

    A sheet that the front end did not look into is reported only if no other sheet holds that
    input.
    """
    used = {block.sheet for block in blocks.values()}
    for name, grid in grids.items():
        if name in used or name in reported or (sheet := named_like(name)) is None:
            continue
        if grid or isinstance(grid, SheetGrid):
            if not looks_like_input(name, grid):
                continue
        elif sheet.key in blocks:
            continue
        cure = (
            Text(
                "If the plan should use its numbers, copy them to “{other}”. Then give this sheet "
                "a name that is less like that one.",
                "Si el plan debe usar sus números, cópielos a «{other}». Luego póngale a esta hoja "
                "un nombre que se parezca menos a ese.",
                other=blocks[sheet.key].sheet,
            )
            if sheet.key in blocks
            else sentences(did_you_mean(sheet.name), RENAME)
        )
        yield Finding(sentences(not_read(name), cure), Cell(name, 1, 1))


def sheets_of_plants(grids: Grids, case: PlanningCase) -> Iterator[Finding]:
    """Warns of a sheet that is named after a plant of the river, and may hold that plant's data."""
    plants = {f" {fold(plant.name)} ": plant for plant in case.plants} if case.is_river else {}
    for name in (name for name in grids if not is_input_sheet(name) and not named_like(name)):
        if plant := next((plants[key] for key in plants if key in f" {fold(name)} "), None):
            cure = Text(
                "If it has inflows or limits of {plant}, copy them to the river's own sheets, "
                "under that name. Then give this sheet a name without the plant's.",
                "Si tiene aportes o límites de {plant}, cópielos a las hojas del río, con ese "
                "nombre. Luego póngale a esta hoja un nombre sin el de la central.",
                plant=plant.name,
            )
            yield Finding(sentences(not_read(name), cure), Cell(name, 1, 1), quiet=plant.has_inflow)
