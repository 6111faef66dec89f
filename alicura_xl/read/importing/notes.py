"""What an import tells the user."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise

from alicura_xl.model.cells import Grids
from alicura_xl.model.findings import Finding
from alicura_xl.model.formats import SheetGrid
from alicura_xl.model.layout import BANDS, VOLUMES
from alicura_xl.model.spans import Days, Month, Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Unit
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.cells.lookalikes import looks_like_input
from alicura_xl.read.cells.names import shown
from alicura_xl.read.cells.sheet_names import find_sheets
from alicura_xl.read.importing.resolution import is_month
from alicura_xl.read.series.by_plant import series_by_plant
from alicura_xl.read.series.resampling import Resampled, resample
from alicura_xl.read.series.time_series import DAY, MINUTE, WEEK, Missing, TimeSeries
from alicura_xl.read.sheets.finding_tables import find_table
from alicura_xl.read.sheets.settings.horizon import span_of

_MOST_NAMED = 12
BECAME_LIST = Text(
    "The sheet's table is now a list of dates, with the same values and no totals.",
    "La tabla de la hoja es ahora una lista de fechas, con los mismos valores y sin totales.",
)
THROUGH_CURVE = Text(
    "Levels and volumes were converted through the curve.",
    "Las cotas y los volúmenes se convirtieron con la curva.",
)
ALLOW_GAPS = Text(
    "To accept gaps in this import alone, use --missing-days on the command line.",
    "Para admitir faltantes solo en esta importación, use --missing-days en la línea de comandos.",
)


def imported(written: TimeSeries, unit: Unit, sheet: str, plant: str, replaced: int) -> Text:
    entries = written.entries
    first, last = entries[0].start.date(), (entries[-1].end - MINUTE).date()
    lengths = {entry.length for entry in entries}
    ends: list[Span] = [Days(first), Days(last)]
    if all(map(is_month, entries)):
        ends = [Month(day.year, day.month) for day in (first, last)]
        words = ends[0].words
    else:
        words = Days(first, 7 if lengths == {WEEK} else 1).words
    what = words.name if len(entries) == 1 else words.plural
    if lengths not in ({DAY}, {WEEK}) and isinstance(ends[0], Days):
        what = Text("values", "valores")
    assumed = Text(
        "The file names no unit, so this one was assumed.",
        "El archivo no indica su unidad, y se supuso esta.",
    )
    message = Text(
        "Imported {count} {what}, {span}, into “{sheet}”{plant}, reading the file in {unit}.",
        "Importado a «{sheet}»{plant}: {count} {what}, {span}, leyendo el archivo en {unit}.",
        count=len(entries),
        what=what,
        span=span_of(*ends),
        sheet=sheet,
        plant=Text(" for {name}", " para {name}", name=shown(plant)) if plant else "",
        unit=unit.symbol,
    )
    count = Text("Values replaced: {n}.", "Valores reemplazados: {n}.", n=replaced)
    return sentences(message, assumed if unit.is_assumed else None, count)


def cited(finding: Finding) -> Text:
    if finding.cell is None:
        return finding.message
    return Text("{cell}: {text}", "{cell}: {text}", cell=finding.cell, text=finding.message)


def gaps(series: TimeSeries, resampled: Resampled[Span], whole_spans: bool) -> Iterator[Text]:
    """Tells the user of the file's gaps.

    With `whole_spans`, a period that has a gap was not written. Otherwise its other days were.
    """
    empty = {span for span in resampled.gaps if _is_empty(series, span)}
    broken = sorted(resampled.gaps - empty if whole_spans else resampled.gaps - resampled.partial)
    given = sorted(resampled.values.keys() | (resampled.gaps - empty))
    absent = [a + step for a, b in pairwise(given) for step in range(1, b - a)]
    absent = sorted({*absent, *empty, *resampled.blanks} - set(given))
    if absent:
        yield Text(
            "Whole {spans} without a value in the file: {count}, the first being {first}.",
            "Hay {spans} sin ningún valor en el archivo: {count}, desde {first}.",
            spans=absent[0].words.plural,
            count=len(absent),
            first=absent[0],
        )
    if empty:
        yield cited(resampled.faults[min(empty)])
    if broken and whole_spans:
        yield Text(
            "Left out as incomplete: {spans}.",
            "Se omitió por incompleto: {spans}.",
            spans=_some(broken),
        )
    elif broken:
        yield Text(
            "Imported with gaps: {spans}.",
            "Se importó con faltantes: {spans}.",
            spans=_some(broken),
        )
    inner = [span for span in broken if span not in resampled.partial or _has_code(series, span)]
    yield from (cited(resampled.faults[span]) for span in inner[:_MOST_NAMED])
    if inner:
        yield ALLOW_GAPS
    if resampled.filled:
        completed = sorted(resampled.filled)
        yield Text("Completed: {spans}.", "Se completó: {spans}.", spans=_some(completed))
        yield from (cited(resampled.filled[span]) for span in completed[:_MOST_NAMED])


def _is_empty(series: TimeSeries, span: Span) -> bool:
    return all(isinstance(entry.number, Missing) for entry in series.within(span))


def _has_code(series: TimeSeries, span: Span) -> bool:
    return any(isinstance(entry.number, Missing) for entry in series.within(span))


def _some(items: Sequence[object]) -> list[object]:
    if len(items) <= _MOST_NAMED:
        return list(items)
    more = Text("{count} more", "{count} más", count=len(items) - _MOST_NAMED)
    return [*items[:_MOST_NAMED], more]


def banded(count: int, periods: int, sheet: str) -> Text:
    return Text(
        "Wrote {count} price bands to “{sheet}” for each period ({periods} in all).",
        "Se escribieron en «{sheet}» {count} bandas por cada período ({periods} en total).",
        count=count,
        periods=periods,
        sheet=sheet,
    )


def unbanded(finer: bool, blocks: Mapping[str, Block]) -> Iterator[Text]:
    if finer:
        yield Text(
            "The file's prices vary within a period, and the plan sees only their mean. To value "
            "the peaks, import them with bands (--bands 12 on the command line).",
            "Los precios del archivo varían dentro de cada período, y el plan solo ve su promedio. "
            "Para valorar los picos, impórtelos con bandas (--bands 12 en la línea de comandos).",
        )
    table = find_table(blocks[BANDS.key], BANDS) if BANDS.key in blocks else None
    if table and any(table.at(row, "premium") for row in table.rows):
        yield Text(
            "The premiums on “{sheet}” were left as they are, and apply to the new prices too.",
            "Los adicionales de «{sheet}» no cambiaron, y se aplican también a los precios nuevos.",
            sheet=table.block.sheet,
        )


def hidden_flows(
    blocks: Mapping[str, Block], resampled: Resampled[Span], plant: str, plants: tuple[str, ...]
) -> Iterator[Text]:
    if (block := blocks.get(VOLUMES.key)) is None or not resampled.values:
        return
    volumes = (series_by_plant(block, VOLUMES.fields[0], plants, Log()) or {}).get(plant)
    anchor = next(iter(resampled.values))
    if volumes and (count := len(resample(volumes, anchor).covered & resampled.values.keys())):
        yield Text(
            "In {count} of these {spans} “{sheet}” has a volume, which is used instead. Clear it "
            "to use the flows.",
            "«{sheet}» tiene un volumen, que se usa en lugar del caudal, en {count} {spans}. "
            "Bórrelo para usar los caudales.",
            count=count,
            spans=anchor.words.plural,
            sheet=block.sheet,
        )


def not_copied(grids: Grids, source: str) -> Text:
    """Tells the user what a new workbook lacks of the one that these grids came from."""
    inputs = [block.sheet for block in find_sheets(grids, Log()).values()]
    others = [
        _quoted(name)
        for name, grid in grids.items()
        if name not in inputs and not looks_like_input(name, grid)
    ]
    computed = [
        name for name in inputs if isinstance(grid := grids[name], SheetGrid) and grid.formulas
    ]
    lost: list[Text] = []
    if others:
        one = len(others) == 1
        noun = Text("the sheet", "la hoja") if one else Text("the sheets", "las hojas")
        lost.append(Text("{noun} {names}", "{noun} {names}", noun=noun, names=_some(others)))
    if computed:
        lost.append(
            Text(
                "the formulas on {names} (their values were copied)",
                "las fórmulas de {names} (se copiaron sus valores)",
                names=list(map(_quoted, computed)),
            )
        )
    lost.append(
        Text("any formatting, comments and charts", "el formato, los comentarios y los gráficos")
    )
    return Text(
        "Not copied from {source}, which is unchanged: {lost}. To keep everything, import from the "
        "ribbon in Excel.",
        "Quedan sin copiar de {source}, que no cambió: {lost}. Para conservar todo, use la "
        "cinta de Excel.",
        source=source,
        lost=joined(lost, "; "),
    )


def _quoted(name: str) -> Text:
    return Text("“{name}”", "«{name}»", name=shown(name))


def joined(parts: Sequence[Text], separator: str) -> Text:
    template = separator.join(f"{{part{index}}}" for index in range(len(parts)))
    return Text(template, template, **{f"part{index}": part for index, part in enumerate(parts)})
