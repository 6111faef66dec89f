"""Reads the time of each row of a list, from one column or from several."""

from __future__ import annotations

import re
from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import datetime
from itertools import pairwise

from alicura_xl.model.cells import Cell, Value
from alicura_xl.model.field import Field
from alicura_xl.model.layout import YEAR
from alicura_xl.model.spans import Month
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Block, Row
from alicura_xl.read.cells.dates import (
    day_order,
    month_of_year,
    not_a_month,
    parse_interval,
    parse_stamp,
    parse_years,
    whole_number,
)
from alicura_xl.read.cells.names import shown
from alicura_xl.read.series.clock import are_iso_weeks, day_clocks, is_range, week_of
from alicura_xl.read.series.time_series import DAY, MINUTE, bounds, midnight

ANY_YEAR = replace(
    YEAR,
    aliases=f"{YEAR.aliases}, agno, anno, yr, yyyy, aaaa, year nu, année, jahr, hydrological year, "
    "hydrologic year, ano hidrológico, año hidro, fiscal year, año fiscal",
)
TIME_FIELDS = (
    Field(
        "date",
        Text("Date", "Fecha"),
        (),
        "period, período, datetime, date and time, timestamp, fecha y hora, fecha hora, from, "
        "desde, start, start date, inicio, fecha inicio",
    ),
    Field("month", Text("Month", "Mes"), (), "months, meses, mm, mo, month nu, mois, monat, mese"),
    Field("day", Text("Day", "Día"), (), "dd, day nu, jour, tag, giorno"),
    Field("hour", Text("Hour", "Hora"), (), "time, hs, he, hr, hh, hour ending"),
    Field("minute", Text("Minute", "Minuto")),
    Field("week", Text("Week", "Semana"), (), "wk, sem, week no, week number, semaine, woche, kw"),
    Field(
        "until",
        Text("Until", "Hasta"),
        (),
        "to, end, end date, end time, fin, fecha fin, fecha final, fim, data fim, até, bis",
    ),
    ANY_YEAR,
)
# The first of these that a list has is the column that dates its rows.
MAIN_TIME_KEYS = ("date", "month", "day", "week", "hour", "year")
_NO_YEAR = Text(
    "This row needs its calendar year, such as 1994, in the column Year.",
    "Esta fila necesita su año calendario, como 1994, en la columna Año.",
)


class Stamps:
    """Reads the rows' times. `places` has the column of each of the `TIME_FIELDS` that is present.

    With `ranges`, a row may say where it ends, and `ends` then holds that.
    """

    def __init__(
        self, block: Block, places: Mapping[str, int], rows: Sequence[int], *, ranges: bool = False
    ) -> None:
        self._block, self.places, self._rows, self._ranges = block, places, rows, ranges
        self._key = next(key for key in MAIN_TIME_KEYS if key in places)
        self.column = places[self._key]
        self.order = day_order(block.at(row, self.column) for row in rows)
        self.ends: dict[int, datetime] = {}
        self.starts = False  # whether the stamps are known to be those of the starts
        self.iso_weeks = True
        self._hour = places.get("hour") if self._key != "hour" else None
        self._last: datetime | None = None
        self._weeks: dict[int, tuple[int, int]] = {}

    def cell(self, row: int) -> Cell:
        return self._block.cell(row, self.column)

    def read(self) -> dict[int, datetime | Text]:
        """Returns each row's time, or what is wrong with it."""
        found = {}
        for row in self._rows:
            stamp = found[row] = self._day(row, self._block.filled[row])
            self._last = self._last if isinstance(stamp, Text) else stamp
        dated = {row: stamp for row, stamp in found.items() if isinstance(stamp, datetime)}
        if self._weeks:
            return found | self._place_weeks()
        self._settle_ends(dated)
        return found | self._with_hours(dated, self._hour) if self._hour else found

    def _day(self, row: int, cells: Row) -> datetime | Text:
        value, places = cells.get(self.column), self.places
        if value is None and self._last and self._hour in cells:
            return self._last  # a date merged over its hours
        if "year" in places and (stamp := self._by_year(row, cells, value)):
            return stamp
        if stamp := parse_stamp(value, self.order):
            self._read_end(row, cells.get(places.get("until", 0)))
            by_day = self._key == "month" and stamp.day == 1 and "day" in places
            return _on_day(stamp.year, stamp.month, cells.get(places["day"])) if by_day else stamp
        if self._ranges and (interval := parse_interval(value, self.order)):
            self.ends[row] = interval[1]
            return interval[0]
        return not_a_month(value)

    def _read_end(self, row: int, value: Value) -> None:
        if self._ranges and value is not None and (end := parse_stamp(value, self.order)):
            self.ends[row] = end

    def _by_year(self, row: int, cells: Row, value: Value) -> datetime | Text | None:
        """`None` if the row's date does not need the column of years."""
        week = _week_number(value) if self._key == "week" else None
        month = 1 if week or self._key == "year" else month_of_year(value)
        if month is None:
            return None
        label = cells.get(self.places["year"])
        years = parse_years(label)
        if label is None and self._last and self._key != "year" and month >= self._last.month:
            years = self._last.year, False  # a year merged over its months
        if years is None or years[1]:
            return _NO_YEAR
        if week:
            self._weeks[row] = years[0], week
        return _on_day(
            years[0], month, cells.get(self.places["day"]) if "day" in self.places else 1
        )

    def _place_weeks(self) -> dict[int, datetime]:
        weeks, found = set(self._weeks.values()), {}
        self.iso_weeks = are_iso_weeks(weeks)
        for row, week in self._weeks.items():
            found[row], self.ends[row] = week_of(*week, weeks, self.iso_weeks)
        return found

    def _settle_ends(self, dated: dict[int, datetime]) -> None:
        """Works out whether the ends give the last day, the last month or the next row's start."""
        ends = {row: end for row, end in self.ends.items() if row in dated}
        self.starts, self.ends = bool(ends), {}
        short = (dated[row] != end < dated[row] + DAY - MINUTE for row, end in ends.items())
        if self._hour or all(dated[row] == end for row, end in ends.items()):
            return
        if any(short):  # the starts alone give the hours, also where the clocks change
            self.ends = {row: end for row, end in ends.items() if end >= dated[row] + DAY}
            return
        starts = sorted(set(dated.values()))
        meet = set(starts).intersection(end for row, end in ends.items() if end != dated[row])
        exclusive = bool(meet) and len(meet) >= (len(starts) - 1) / 2
        whole_months = all(end.day == dated[row].day == 1 for row, end in ends.items())
        for row, end in ends.items():
            if exclusive:
                self.ends[row] = end
            elif whole_months:
                self.ends[row] = bounds(Month(end.year, end.month))[1]
            else:
                self.ends[row] = midnight(end) + DAY

    def _with_hours(self, dated: dict[int, datetime], column: int) -> dict[int, datetime | Text]:
        values = {row: self._block.at(row, column) for row in dated}
        self.starts = self.starts or any(map(is_range, set(values.values())))
        everywhere = day_clocks(set(values.values()))
        by_day: dict[datetime, set[Value]] = defaultdict(set)
        if any((whole_number(value) or 0) > 25 for value in everywhere):  # the step may change
            for row, stamp in dated.items():
                by_day[stamp].add(values[row])
        hourly = day_clocks(set(values.values()) & {*range(26), *map(str, range(26))})
        clocks = {day: hourly for day, own in by_day.items() if _is_hourly(own)}
        found: dict[int, datetime | Text] = {}
        for row, stamp in dated.items():
            clock = clocks.get(stamp, everywhere).get(values[row])
            if clock is not None:
                minutes = whole_number(self._block.at(row, self.places.get("minute", 0))) or 0
                found[row] = midnight(stamp) + clock + minutes % 60 * MINUTE
            elif values[row] is not None:
                found[row] = Text(
                    "The row's hour cannot be read. Write it as 14 or 14:00.",
                    "No se puede leer la hora de la fila. Escríbala como 14 o 14:00.",
                )
        return found


def _is_hourly(values: set[Value]) -> bool:
    numbers = sorted(whole_number(value) or 0 for value in values)
    return 23 <= len(numbers) <= 25 and all(b - a == 1 for a, b in pairwise([0, *numbers]))


def _week_number(value: Value) -> int | None:
    match = re.fullmatch(r"(?i)(?:w|wk|week|s|sem|semana)[ .]?([0-9]{1,2})", str(value)[:20])
    number = int(match[1]) if match else whole_number(value)
    return number if number and 1 <= number <= 53 else None


def _on_day(year: int, month: int, day: Value) -> datetime | Text:
    try:
        return datetime(year, month, whole_number(day) or 0)
    except ValueError:
        return Text(
            "“{day}” is not a day of this month. Correct it.",
            "«{day}» no es un día de este mes. Corríjalo.",
            day=shown(day or ""),
        )
