"""Works out which cells a file's series goes into. The ribbon and the command line write them."""

from __future__ import annotations

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from alicura_xl.model.cells import Grids
from alicura_xl.model.field import Field
from alicura_xl.model.layout import ACTUAL, BANDS, FLOWS, LIMITS, PRICES, VOLUMES, InputSheet
from alicura_xl.model.settings import FORMAT_VERSION, MAX_BANDS
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.case import read_curve_only
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.names import shown
from alicura_xl.read.cells.size import check_cells
from alicura_xl.read.importing import notes
from alicura_xl.read.importing.band_rows import write_bands
from alicura_xl.read.importing.draft import Change, edited
from alicura_xl.read.importing.question import Question
from alicura_xl.read.importing.resolution import by_day_or_coarser, by_span, filled
from alicura_xl.read.importing.source import NO_NUMBERS, Request, read_files, through_curve
from alicura_xl.read.importing.target import Target
from alicura_xl.read.importing.workbook import TargetWorkbook
from alicura_xl.read.series.price_bands import bands_from
from alicura_xl.read.series.resampling import Resampled, resample
from alicura_xl.read.series.time_series import DAY, TimeSeries
from alicura_xl.read.sheets.tables import plant_key

# The sheet and the column that each kind of series goes into.
KINDS: dict[str, tuple[InputSheet, str]] = {
    "prices": (PRICES, "price"),
    "flows": (FLOWS, "flow"),
    "volumes": (VOLUMES, "volume"),
    "losses": (LIMITS, "losses"),
    "turbined": (ACTUAL, "turbined"),
    "spilled": (ACTUAL, "spilled"),
    "release": (ACTUAL, "release"),
    "storage": (ACTUAL, "volume"),
}
_MOST_MISSING = 50  # %


@dataclass(frozen=True)
class Imported:
    """The edits that an import makes, by sheet, and what to tell the user.

    A sheet may not exist yet. A `str` is to be written as text, and `None` clears a cell.
    """

    sheet: str  # that of the series
    edits: Mapping[str, tuple[Change, ...]]
    message: Text
    finer: bool = False  # the prices vary within the periods, and no bands hold that

    @property
    def cells(self) -> tuple[Change, ...]:
        return self.edits[self.sheet]

    def apply(self, grids: Grids) -> Grids:
        return {**grids, **{n: edited(grids.get(n, ()), cells) for n, cells in self.edits.items()}}


def import_series(
    grids: Grids,
    paths: str | Path | Sequence[str | Path],
    kind: str,
    *,
    column: str | None = None,
    unit: str | None = None,
    sheet: str | None = None,
    plant: str | None = None,
    bands: int | None = None,
    missing: float | None = None,
    ask_unit: bool = False,
) -> Imported:
    """The files' values replace the sheet's for the same time; the others stay.

    `missing` is in %. Raises `Question` where the user has to choose.
    """
    book, log = TargetWorkbook(grids), Log()
    log.ledger.version = book.version or FORMAT_VERSION
    for fault in _faults(book, kind, plant, bands, missing):
        log.error(fault)
    if log.errors:
        raise log.failure(book.language)
    into, key = KINDS[kind]
    request = Request(
        into,
        into.field(key),
        book.language,
        column,
        unit,
        sheet,
        _plant(book, plant),
        book.plants,
        ask_unit,
    )
    files = [Path(paths)] if isinstance(paths, str | Path) else list(map(Path, paths))
    run = _Import(book, into, bands, book.missing if missing is None else missing / 100, log)
    for name, series in read_files(files, request, log).items():
        run.add(name, series, book.column_for(into, key))
    if not run.said and not log.errors:
        log.error(NO_NUMBERS)
    if log.errors:
        raise log.failure(book.language)
    if into is PRICES and not bands:
        run.said += notes.unbanded(run.finer, book.blocks)
    message = notes.joined([*run.said, *map(notes.cited, log.warnings)], "\n")
    edits = {draft.name: draft.cells for draft in book.drafts.values()}
    imported = Imported(book.draft(into).name, edits, message, run.finer)
    after = imported.apply(grids)
    names = {*edits, *(block.sheet for block in book.blocks.values())}
    check_cells(sum(len(row) for name in names for row in after[name]), book.language)
    return imported


@dataclass
class _Import:
    book: TargetWorkbook
    into: InputSheet
    bands: int | None
    missing: float
    log: Log
    said: list[Text] = field(default_factory=list)
    finer: bool = False

    def add(self, plant: str, source: TimeSeries, wanted: Field) -> None:
        book, log, series = self.book, self.log, source
        if source.stored and source.target not in wanted.quantities:
            series = through_curve(source, read_curve_only(book.grids, plant or None))
        resampled = resample(series, book.anchor, self.missing)
        log.errors += [
            fault for span, fault in resampled.faults.items() if span not in resampled.gaps
        ]
        written, whole_spans = self._thinned(series, resampled)
        if not written.entries and not log.errors:
            log.errors += [*resampled.faults.values()][:12]
            log.error(
                sentences(NO_NUMBERS, notes.ALLOW_GAPS if resampled.gaps else None), series.corner
            )
        if log.errors:
            return
        target = Target(
            book.draft(self.into), self.into, wanted, plant, book.plants, book.language, log
        )
        replaced = target.write(written)
        self.said.append(notes.imported(written, source.unit, target.draft.name, plant, replaced))
        if series is not source:
            self.said.append(notes.THROUGH_CURVE)
        if target.became_list:
            self.said.append(notes.BECAME_LIST)
        if self.bands:
            made = {
                span: bands_from(series, span, self.bands, book.language)
                for span in resampled.values
            }
            write_bands(book.draft(BANDS), made, plant, series.currency, book.language, log)
            self.said.append(notes.banded(self.bands, len(made), book.draft(BANDS).name))
        self.said += notes.gaps(series, resampled, whole_spans)
        if self.into is FLOWS:
            self.said += notes.hidden_flows(book.blocks, resampled, plant, book.plants)

    def _thinned(self, series: TimeSeries, resampled: Resampled[Span]) -> tuple[TimeSeries, bool]:
        """Returns the series to write, and whether it has one value for each whole period."""
        book, finer = self.book, self.into is PRICES and any(map(series.is_finer, resampled.values))
        if self.bands and resampled.values and not any(map(series.is_shorter, resampled.values)):
            self.log.error(_NOT_FINER, series.corner)
        if finer and book.makes_bands and not self.bands:
            return filled(series, resampled), False
        whole_spans = bool(self.bands) or book.anchor.step == "month"
        within_days = any(entry.length < DAY for entry in series.entries)
        self.finer |= finer and not self.bands and (whole_spans or within_days)
        if whole_spans:
            return by_span(resampled, series), True
        return by_day_or_coarser(filled(series, resampled)), False


def _plant(book: TargetWorkbook, name: str | None) -> str | None:
    """Returns the plant's name as the workbook spells it, or `None` if there is no choice."""
    known = {plant_key(plant): plant for plant in book.listed}
    if name is not None and plant_key(name) not in known:
        raise Question("plant", book.listed, book.language, refused=name)
    return known[plant_key(name)] if name is not None and book.plants else None


def _faults(
    book: TargetWorkbook, kind: str, plant: str | None, bands: int | None, missing: float | None
) -> Iterator[Text]:
    if kind not in KINDS:
        yield Text(
            "“{kind}” cannot be imported. Choose one of: {kinds}.",
            "No se puede importar «{kind}». Elija entre: {kinds}.",
            kind=shown(kind),
            kinds=", ".join(KINDS),
        )
    if plant is not None and not book.listed:
        yield Text(
            "The workbook has no sheet Plants. Import without naming a plant.",
            "El libro no tiene la hoja Centrales. Importe sin indicar una central.",
        )
    if bands is not None and (kind != "prices" or not 1 <= bands <= MAX_BANDS):
        yield Text(
            "Bands are made from prices, and there may be 1 to {most}.",
            "Las bandas se forman con precios, y pueden ser de 1 a {most}.",
            most=MAX_BANDS,
        )
    elif bands and not book.is_anchored:
        yield Text(
            "The bands depend on the day on which weeks start. Set Start date, and import again.",
            "Las bandas dependen del día en que empiezan las semanas. Complete Fecha inicial y "
            "vuelva a importar.",
        )
    if missing is not None and not 0 <= missing <= _MOST_MISSING:
        yield Text(
            "The share of missing days must be from 0 to {most} %.",
            "La proporción de días faltantes debe estar entre 0 y {most} %.",
            most=_MOST_MISSING,
        )


_NOT_FINER = Text(
    "The file has one price for each period, which gives no bands. Import it without bands, or "
    "use hourly prices.",
    "El archivo tiene un solo precio por período, y con él no se forman bandas. Impórtelo sin "
    "bandas, o use precios horarios.",
)
