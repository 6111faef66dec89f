"""Reads the series to import from one file or several, for one plant or for each."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

from alicura_xl.model.cells import Cell
from alicura_xl.model.curve import Curve
from alicura_xl.model.field import Field
from alicura_xl.model.layout import InputSheet
from alicura_xl.model.text import Language, Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Quantity, Unit, same_currency, symbols_of
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.headers import CellText
from alicura_xl.read.cells.names import kinds_in
from alicura_xl.read.cells.numbers import other_currency
from alicura_xl.read.importing.choice import choose, open_file
from alicura_xl.read.importing.question import Question
from alicura_xl.read.series.by_plant import selections_by_plant
from alicura_xl.read.series.layouts import target_of
from alicura_xl.read.series.quantities import role_of
from alicura_xl.read.series.selection import Layout, SeriesSelection, corner_of
from alicura_xl.read.series.time_series import Entry, Missing, TimeSeries
from alicura_xl.read.units.resolver import Evidence, resolve

NO_NUMBERS = Text(
    "No period has a complete set of numbers. Check that this is the right file and column.",
    "Ningún período tiene sus números completos. Verifique que sean el archivo y la columna "
    "correctos.",
)
_STORED = (Quantity.VOLUME, Quantity.LEVEL)


@dataclass(frozen=True)
class Request:
    """What to take from the files. `plants` are those of a river."""

    into: InputSheet
    wanted: Field
    language: Language
    column: str | None
    unit: str | None  # for a file that names none; it must agree with one that a file does name
    sheet: str | None
    plant: str | None
    plants: tuple[str, ...]
    ask_unit: bool


def read_files(paths: Sequence[Path], request: Request, log: Log) -> dict[str, TimeSeries]:
    """Returns each plant's series. The key "" is the only plant, or the price of all plants."""
    found: dict[str, list[TimeSeries]] = {}
    for path in paths:
        layout = open_file(path, request.into, request.sheet, request.language)
        for plant, selection in _selections(layout, request, log).items():
            if series := _read(selection, request, log):
                log.errors += (
                    series.undated_values + series.side_calculations
                )  # no ledger would report them later
                found.setdefault(plant, []).append(series)
    if log.errors:
        raise log.failure(request.language)
    return {plant: _joined(parts, log) for plant, parts in found.items()}


def _selections(layout: Layout, request: Request, log: Log) -> dict[str, SeriesSelection]:
    plant, plants, own = request.plant, request.plants, Log()
    if plants and request.column is None:
        selections = selections_by_plant(layout, request.wanted, plants, own) or {}
        if plant in selections:
            return {plant: selections[plant]}
        if any(selections) and plant is None:
            log.errors += own.errors
            return selections
        if any(selections) and plant is not None:
            message = Text(
                "The file is by plant, and has nothing for “{plant}”. Check the file and the name.",
                "El archivo está por central y no tiene datos de «{plant}». Verifique el archivo y "
                "la central.",
                plant=plant,
            )
            log.error(message, corner_of(layout))
            return {}
    if plant is None and plants and role_of(request.wanted) != "price":
        raise Question("plant", plants, request.language)
    selection = choose(layout, request.column, request.language)
    if selection is None:
        log.error(NO_NUMBERS, corner_of(layout))
    return {plant or "": selection} if selection else {}


def _read(chosen: SeriesSelection, request: Request, log: Log) -> TimeSeries | None:
    if (selection := chosen.with_own_dates(log)) is None:
        return None
    wanted, stored = request.wanted, role_of(request.wanted) == "storage"
    if stored:
        by_level = selection.name and kinds_in(selection.name.text) & {"level", "volume"} == {
            "level"
        }
        wanted = replace(wanted, quantities=_STORED[::-1] if by_level else _STORED)
    if (unit := _unit(selection, wanted, request, log)) is None:
        return None
    if not selection.check_name(wanted, unit, log, sure=request.unit is None):
        return None
    series = selection.read(
        unit, unit.quantity if stored else target_of(wanted), log, stored=stored
    )
    return series and replace(series.prorated(), currency=series.currency or unit.currency)


def _unit(selection: SeriesSelection, wanted: Field, request: Request, log: Log) -> Unit | None:
    """Returns the file's unit. One that the user gives stands in where the file's is not clear.

    The file's words do not reach the workbook, so a doubt about them is settled now.
    """
    own, corner = Log(), corner_of(selection.layout)
    evidence = selection.evidence(wanted, own)
    found = resolve(evidence, own) if evidence else None
    in_header = _units_in_header(evidence) if evidence else []
    if any(unit.quantity is Quantity.PERCENT for unit in in_header):
        log.error(_PERCENT_OF_WHAT, corner)
        return None
    if found is None and (in_header or evidence is None):
        log.errors += own.errors
        return None
    doubts = [finding for finding in own.ledger.phrases.values() if finding and not finding.quiet]
    if found and not found.is_assumed and (in_header or not doubts):
        log.warnings += doubts
        return _agreed(found, _given(wanted, request, corner, log) or found, corner, log)
    if request.unit is not None:
        return _given(wanted, request, corner, log)
    if request.ask_unit or own.errors or doubts:
        raise Question(
            "unit",
            symbols_of(wanted.quantities),
            request.language,
            corner,
            None,
            own.errors + doubts,
        )
    return found


def _units_in_header(evidence: Evidence) -> list[Unit]:
    labelled = [parse_unit(label.text) for label in evidence.labels]
    in_name = [one.unit for one, *_ in evidence.in_name if not one.rest or one.text == "%"]
    return list(filter(None, labelled + in_name))


def _given(wanted: Field, request: Request, corner: Cell, log: Log) -> Unit | None:
    if request.unit is None:
        return None
    return resolve(Evidence(wanted.label, wanted.quantities, [CellText(request.unit, corner)]), log)


def _agreed(found: Unit, given: Unit, corner: Cell, log: Log) -> Unit | None:
    if found.same(given):
        return found if found.monthly or found.currency not in ("", "$") else given
    message = Text(
        "The file says {found}, not {asked}. Leave the unit out, or correct the file's header.",
        "El archivo dice {found}, no {asked}. No indique la unidad, o corrija el encabezado.",
        found=found.symbol,
        asked=given.symbol,
    )
    log.error(message, corner)
    return None


_PERCENT_OF_WHAT = Text(
    "The file gives percentages, and does not say of which volume. Convert them to hm³ or to "
    "levels, and write that unit in the header in place of the %.",
    "El archivo da porcentajes, y no dice de qué volumen. Conviértalos a hm³ o a cotas, y escriba "
    "esa unidad en el encabezado en lugar del %.",
)


def _joined(parts: list[TimeSeries], log: Log) -> TimeSeries:
    """Joins the series of several files, which may overlap where they agree."""
    series, *others = parts
    for other in others:
        if not same_currency(series.currency, other.currency):
            log.error(other_currency(other.currency, series.currency), other.corner)
        elif series.target is not other.target:
            message = Text(
                "Some files have levels and others volumes. Import them in turn.",
                "Unos archivos tienen cotas y otros volúmenes. Impórtelos por separado.",
            )
            log.error(message, other.corner)
        else:
            known = {entry[:3] for entry in series.entries}
            entries = (
                other if other.unit.same(series.unit) else other.converted(series.unit)
            ).entries
            series.extend(entry for entry in entries if entry[:3] not in known)
            series.blanks += other.blanks
            series.currency = series.currency if other.currency in ("", "$") else other.currency
    return series


def through_curve(series: TimeSeries, curve: Curve) -> TimeSeries:
    """Levels as volumes, or volumes as levels. What lies beyond the curve is missing."""
    by_level = series.target is Quantity.LEVEL
    ends = curve.levels if by_level else curve.volumes
    source = series.converted(series.target.unit)
    numbers = [ends[0] if isinstance(e.number, Text) else e.number for e in source.entries]
    others = (curve.volume_at if by_level else curve.level_at)(numbers).tolist()
    slack = 1e-9 * (ends[-1] - ends[0])

    def converted(entry: Entry, number: float, other: float) -> Entry:
        if ends[0] - slack <= number <= ends[-1] + slack:
            return entry if isinstance(entry.number, Text) else entry._replace(number=other)
        beyond = Missing(
            "{number} {unit} is beyond the curve, which runs from {low} to {high} {unit}.",
            "{number} {unit} queda fuera de la curva, que va de {low} a {high} {unit}.",
            number=number,
            unit=source.unit.symbol,
            low=float(ends[0]),
            high=float(ends[-1]),
        )
        return entry._replace(number=beyond)

    target = Quantity.VOLUME if by_level else Quantity.LEVEL
    entries = list(map(converted, source.entries, numbers, others))
    return replace(source, unit=target.unit, target=target, entries=entries)
