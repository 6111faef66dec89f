"""Finds inflows and prices that are far from their like."""

from __future__ import annotations

from collections import defaultdict
from collections.abc import Mapping
from math import inf

from alicura_xl.model.case import Plant, Reading
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import Month, month_name
from alicura_xl.model.text import Text, sentences
from alicura_xl.model.units import Quantity
from alicura_xl.read.series.resampling import Monthly

FEWEST_YEARS = 5  # of a calendar month, to judge one of them
FEWEST_MONTHS = 12

_CHECK = Text("Check it against its source.", "Verifíquelo con su fuente.")
_THOUSAND = Text(
    "It seems off by a factor of 1,000: check its decimal mark and its unit.",
    "Parece errado por un factor de 1.000: revise su coma decimal y su unidad.",
)
_GROSS = Text(
    "Nothing else in the record comes near, so it is almost surely wrong. Correct it.",
    "Nada en el registro se le acerca, y casi seguro es un error. Corríjalo.",
)


def median(values: list[float]) -> float:
    """Returns the median. Importing the statistics module would take as long as reading a case."""
    ordered = sorted(values)
    return (ordered[len(ordered) // 2] + ordered[(len(ordered) - 1) // 2]) / 2


def most_pressing(plant: Plant, months: list[Month]) -> Month:
    """The first that the plan uses, or else the first."""
    first, last = plant.periods[0].span.month, plant.periods[-1].span.last
    return min(months, key=lambda month: (month < first or month.first > last, month))


def _near_thousand(ratio: float) -> bool:
    return 200 < ratio < 5000 or 200 < 1 / ratio < 5000


def inflow_outliers(record: Mapping[Month, Reading]) -> dict[Month, Finding]:
    """Finds the inflows that are far from those of the same month in other years.

    Rivers have real floods and droughts, so a gross error must stand out of the whole record.
    """
    everything = sorted(reading.value for reading in record.values() if reading.value > 0)
    if len(everything) < FEWEST_MONTHS:
        return {}
    by_number: dict[int, list[float]] = defaultdict(list)
    for month, reading in record.items():
        if reading.value > 0:
            by_number[month.number].append(reading.value)
    typical = {}
    for number, values in by_number.items():
        peers = sorted(values) if len(values) >= FEWEST_YEARS else everything
        typical[number] = peers, median(peers)
    found = {}
    for month, (value, cell) in record.items():
        peers, usual = typical.get(month.number) or (everything, 1.0)
        if usual / 3 < value < usual * 3:
            continue
        if verdict := _judge(value, peers, usual, everything, len(record)):
            message = _far(month, value, usual, peers is not everything)
            found[month] = Finding(sentences(message, verdict[0]), cell, month, None, verdict[1])
    return found


def _judge(
    value: float, peers: list[float], usual: float, everything: list[float], months: int
) -> tuple[Text, bool] | None:
    """The advice, and whether the error is gross. The lists are sorted, and positive."""
    tail = len(everything) // 10 + 1  # a few errors must not hide each other
    low, high = everything[tail], everything[-1 - tail]
    steady = peers[-2] < 10 * peers[1 + len(peers) // 10]
    rare = len(everything) > 0.97 * months  # are zeros and negatives; else a trickle is natural
    if value <= 0:  # a fine net inflow, but also how records mark a missing month: 0, -9999
        if value < -3 * everything[-1]:
            return _GROSS, True
        return (_CHECK, False) if rare and steady and peers is not everything else None
    if value > 30 * high or (value < low / 100 and rare and steady and high < 100 * low):
        return (_THOUSAND if _near_thousand(value / usual) else _GROSS), True
    if peers is everything:
        return None
    if value > 10 * peers[-2] and value > 4 * everything[-2]:
        return _GROSS, True
    if value > 3 * peers[-2] or value < peers[1] / 5:
        return _CHECK, False
    return None


def _far(month: Month, value: float, usual: float, by_month: bool) -> Text:
    return Text(
        "The inflow of {month} is {value} hm³, where {like} has {usual} hm³.",
        "El aporte de {month} es {value} hm³, cuando {like} tiene {usual} hm³.",
        month=month,
        value=value,
        like=Text("a usual {name}", "un {name} habitual", name=month_name(month.number))
        if by_month
        else Text("a usual month", "un mes habitual"),
        usual=usual,
    )


def lone_spikes(series: Monthly) -> list[Finding]:
    """Finds single wild values among weeks, days or hours, which a monthly mean would hide."""
    entries = series.source.entries if series.source else []
    if len(entries) < 2 * len(series.values) + FEWEST_MONTHS:
        return []
    rows = [(entry.number, entry) for entry in entries if isinstance(entry.number, float)]
    sizes = sorted(abs(number) for number, _ in rows)
    usual = sizes[-1 - min(len(sizes) // 10, 10)] if sizes else 0  # a few must not hide each other
    found = []
    for index, (number, entry) in enumerate(rows):
        if not abs(number) > 10 * usual > 0:
            continue
        around = [abs(rows[at][0]) for at in (index - 1, index + 1) if 0 <= at < len(rows)]
        if abs(number) > 50 * max(around):  # a flood recedes over days
            message = Text(
                "This inflow is {value} {unit}, where the rows around it have at most {around}.",
                "Este aporte es {value} {unit}, cuando las filas vecinas tienen hasta {around}.",
                value=number,
                unit=series.unit.symbol,
                around=max(around),
            )
            month = Month(entry.start.year, entry.start.month)
            found.append(Finding(sentences(message, _CHECK), entry.cell, month))
    return found


def odd_flow_column(plant: Plant, flows: Monthly) -> list[Finding]:
    """Finds a calendar month whose flows seem to be volumes.

    Such a month is a spike in nearly every year, and fits between its neighbours once converted.
    """
    if flows.unit.quantity is not Quantity.FLOW:
        return []
    record = plant.history.inflows
    used = {
        (m.year, m.number): m for m, reading in flows.values.items() if record.get(m) is reading
    }
    rates = {key: flows.as_entered(month) for key, month in used.items()}
    votes: dict[int, list[tuple[Month, bool, bool]]] = defaultdict(list)
    for (year, number), month in used.items():
        before = rates.get((year, number - 1) if number > 1 else (year - 1, 12))
        after = rates.get((year, number + 1) if number < 12 else (year + 1, 1))
        if before is not None and after is not None:
            low, high = sorted((before, after))
            rate = rates[year, number]
            fits = 0.9 * low <= rate / month.hm3_per_m3s <= 1.1 * high
            votes[number].append((month, rate > 1.25 * high, fits))
    found = []
    for number, years in votes.items():
        spikes, fitting = (sum(year[index] is True for year in years) for index in (1, 2))
        if len(years) >= FEWEST_YEARS and min(spikes, fitting) >= 0.85 * len(years):
            message = Text(
                "{name} stands above both its neighbours nearly every year, and would fit between "
                "them if it were a volume. Check that the column is in {unit}.",
                "Casi todos los años {name} supera a sus dos vecinos, y quedaría entre ellos si "
                "fuera un volumen. Verifique que la columna esté en {unit}.",
                name=month_name(number),
                unit=flows.unit.symbol,
            )
            month = most_pressing(plant, [year[0] for year in years])
            found.append(Finding(message, flows.values[month].cell, month))
    return found


def price_outliers(prices: Monthly) -> list[Finding]:
    """Finds prices that are far from the months around them. Inflation rules out a wider view."""
    months = sorted(
        (month for month, price in prices.values.items() if price.value > 0),
        key=lambda month: (month.year, month.number),
    )
    values = [prices.values[month].value for month in months]
    found = []
    highest = max(values) if len(values) >= 6 else inf
    for month, (value, cell) in prices.values.items():
        if value < -5 * highest:
            message = Text(
                "The price of {month} is {value}, far below zero for prices of at most {highest}.",
                "El precio de {month} es {value}, muy negativo para precios de hasta {highest}.",
                month=month,
                value=prices.as_entered(month),
                highest=highest / prices.unit.factor,
            )
            found.append(Finding(sentences(message, _CHECK), cell, month))
    if len(months) < 6:
        return found
    for index, month in enumerate(months):
        first = max(min(index - 6, len(values) - 13), 0)
        around = sorted(values[first : first + 13])
        value, usual = values[index], around[len(around) // 2]
        alone = value > 5 * around[-2] or value < around[1] / 8
        if alone or not 1 / 200 < value / usual < 200:
            message = Text(
                "The price of {month} is {value}, where the months around it have about {usual}.",
                "El precio de {month} es {value}, cuando los meses vecinos rondan {usual}.",
                month=month,
                value=prices.as_entered(month),
                usual=usual / prices.unit.factor,
            )
            advice = _THOUSAND if _near_thousand(value / usual) else _CHECK
            found.append(Finding(sentences(message, advice), prices.values[month].cell, month))
    return found
