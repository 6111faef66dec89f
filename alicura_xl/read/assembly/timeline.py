"""Puts a plant's series, and the bands that go with its prices, on the plan's step."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date

from alicura_xl.model.case import ALL_DAY, Band
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language, Text
from alicura_xl.read.assembly.coverage import merge_inflows
from alicura_xl.read.assembly.parts import PlantParts
from alicura_xl.read.cells.block import Log
from alicura_xl.read.series.price_bands import bands_from
from alicura_xl.read.series.resampling import A_MONTH, Monthly, Resampled, resample
from alicura_xl.read.series.time_series import MONTH, TimeSeries
from alicura_xl.read.sheets.bands import bands_of
from alicura_xl.read.sheets.settings.horizon import first_day, span_from
from alicura_xl.read.sheets.settings.values import Settings


@dataclass
class Timeline:
    """Resamples each series to the plan's step and to months, once for all plants that share it."""

    anchor: Span
    missing: float
    resampled: dict[tuple[int, Span], Resampled[Span]] = field(default_factory=dict)
    bands: dict[tuple[int, Span], tuple[Band, ...]] = field(default_factory=dict)

    def on(self, series: TimeSeries, anchor: Span | None = None) -> Resampled[Span]:
        key = id(series), anchor or self.anchor
        if key not in self.resampled:
            self.resampled[key] = resample(series, key[1], self.missing)
        return self.resampled[key]

    def monthly(self, series: TimeSeries) -> Monthly:
        return self.on(series, A_MONTH)  # type: ignore[return-value]

    def inflow_tables(self, parts: PlantParts) -> list[Resampled[Span]]:
        """Returns a plant's volumes and then its flows, leaving out a table that is unreadable."""
        return [self.on(series) for series in parts.records.inflows if series]

    def inflows(self, parts: PlantParts) -> Resampled[Span] | None:
        """Returns a plant's volumes and flows as one series, if it has any and all can be read."""
        sources = self.inflow_tables(parts)
        return merge_inflows(sources) if sources and all(parts.records.inflows) else None


def plan_anchor(case_settings: Settings, river: Sequence[PlantParts]) -> Span:
    """Returns a period in step with the plan's.

    Without a start date, weeks run from the first day on which every series has data.
    """
    if case_settings.step == "month":
        return A_MONTH
    groups = (group for one in river for group in ([one.records.prices], one.records.inflows))
    firsts = ([day for series in group if series and (day := series.first_day)] for group in groups)
    latest = max((min(days) for days in firsts if days), default=date(2001, 1, 1))
    return span_from(case_settings.step, first_day(case_settings) or latest)


def period_bands(
    case_settings: Settings,
    parts: PlantParts,
    prices: TimeSeries,
    timeline: Timeline,
    spans: list[Span],
    language: Language,
    log: Log,
) -> list[tuple[Band, ...]]:
    """Returns each period's price bands.

    They are made from the prices where `Bands from prices` asks for that and the prices are finer
    than the period. Elsewhere they are those of the sheet.
    """
    count, priced = int(case_settings.number("bands_from_prices", 0)), timeline.on(prices).values
    typed = {span: bands_of(parts.bands, span) for span in spans}
    finer = []
    if min(prices.lengths, default=MONTH) < MONTH:
        finer = [span for span in spans if span in priced and prices.is_finer(span)]
    if not count:
        _warn_if_prices_vary(prices, [span for span in finer if typed[span] is ALL_DAY], log)
        return list(typed.values())
    coarse = sorted((typed.keys() & priced.keys()) - set(finer))
    if fault := _bands_conflict(typed, finer, coarse):
        log.warn(fault, case_settings.rows.cell("bands_from_prices"))
    for span in finer:
        if (id(prices), span) not in timeline.bands:
            timeline.bands[id(prices), span] = bands_from(prices, span, count, language)
    return [timeline.bands.get((id(prices), span), own) for span, own in typed.items()]


def _warn_if_prices_vary(prices: TimeSeries, without_bands: list[Span], log: Log) -> None:
    for span in without_bands:
        if len({entry.number for entry in prices.within(span)}) > 1:
            message = Text(
                "The prices vary within {the}, but the plan sells at their mean, and so leaves out "
                "what running in the dear hours earns. Set Bands from prices, for example to 12.",
                "Los precios varían dentro {of_the}, pero el plan vende al promedio, y omite lo "
                "que se gana generando en las horas caras. Indique Bandas según precios, por "
                "ejemplo 12.",
                the=span.words.the,
                of_the=span.words.of_the,
            )
            log.warn(message, prices.corner)
            return


def _bands_conflict(
    typed: dict[Span, tuple[Band, ...]], finer: list[Span], coarse: list[Span]
) -> Text | None:
    """Says so if the prices leave some periods without bands, or overrule all the typed ones."""
    if coarse and (not finer or any(typed[span] is ALL_DAY for span in coarse)):
        return Text(
            "No bands can be made for {count} of the {total} {steps}, from {first}, since their "
            "prices are no finer than that. Give hourly prices, or fill in Price bands for them.",
            "No se pueden formar bandas en {count} de {total} {steps}, desde {first}, porque sus "
            "precios no tienen más detalle. Dé precios horarios, o complete Bandas de precio.",
            count=len(coarse),
            total=len(typed),
            steps=coarse[0].words.plural,
            first=coarse[0],
        )
    if len(finer) == len(typed) and any(bands is not ALL_DAY for bands in typed.values()):
        return Text(
            "The bands are made from the prices, so those of Price bands are not used. Clear one.",
            "Las bandas se forman con los precios, y las de Bandas de precio no se usan. Borre una "
            "de las dos cosas.",
        )
    return None
