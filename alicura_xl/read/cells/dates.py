"""Reads months, years and time stamps, as dates, serials or text."""

from __future__ import annotations

import re
from collections.abc import Iterable
from datetime import date, datetime, timedelta
from functools import lru_cache
from typing import Literal

from alicura_xl.model.cells import Value
from alicura_xl.model.formats import Serial1904
from alicura_xl.model.spans import NAMES, Month
from alicura_xl.model.text import Text
from alicura_xl.read.cells.names import fold, shown, split_brackets
from alicura_xl.read.cells.numbers import broken_cell

FIRST_YEAR, LAST_YEAR = 1800, 2999
Order = Literal["day first", "month first"]

_OTHER_LANGUAGES = (  # Portuguese, French, German and Italian
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
)
MONTH_NAMES = {
    spelling: number
    for names in (*map(str.split, _OTHER_LANGUAGES), *NAMES.values())
    for number, name in enumerate(names, 1)
    for spelling in (name.lower(), name[:3].lower())
    if spelling != "jui"  # juin or juillet
} | {"sept": 9, "setiembre": 9, "agos": 8, "febr": 2, "janv": 1, "fevr": 2, "juil": 7, "mrz": 3}

_DAYS_TO_1904 = 1462
_EXCEL_EPOCH = datetime(1899, 12, 30)
_CLOCK = re.compile(
    r"(.*?)[\sT,]+([0-9]{1,2}):([0-9]{2})(?::[0-9]{2}(?:[.,][0-9]+)?)?"
    r"\s*(?:([ap])\.?\s?m\.?)?\s*(?:Z|hs?|UTC|GMT|[A-Z]{1,3}T)?\s*(?:[-+][0-9]{1,2}(?::?[0-9]{2})?)?"
    r"(?:\s*\([A-Z/+0-9 -]{1,12}\))?",
    re.IGNORECASE,
)
_ISO = re.compile(r"[12][0-9]{3}-[0-9]{2}-[0-9]{2}(?:[ T][01][0-9]:[0-9]{2}(?::00)?)?")
_COMPACT = re.compile(r"([12][0-9]{7})[ T_:]?([0-9]{2})([0-9]{2})?(?:00)?Z?")  # 20250101 0000
_ISO_WEEK = re.compile(r"([12][0-9]{3})[- ]?[WS]([0-9]{1,2})", re.IGNORECASE)
_UNTIL = re.compile(r"\s+(?:-|to|al?|hasta|até|bis)\s+|\s*[–—]\s*|(?<=[0-9Z])/(?=[0-9]{4}-)")
_YEARS = re.compile(r"(?:wy|ano|year)? ?([0-9]{4}|[0-9]{2}(?= ))(?: ([0-9]{4}|[0-9]{2}))?")
_WEEKDAY = re.compile(
    r"(?i)^((mon|tue|wed|thu|fri|sat|sun|lun|mi[eé]|jue|vie|s[aá]b|dom)[^\W\d]*"
    r"|martes|mar(?=\.?, [0-9]+\W+\w+\W+[0-9]))\.?,? "
)
_FILLERS = {"de", "del", "of", "st", "nd", "rd", "th", "m"}


def month_number(value: Value) -> int | None:
    """1 to 12 for a month's name alone."""
    return _month_named(value) if isinstance(value, str) else None


@lru_cache(maxsize=1024)
def _month_named(text: str) -> int | None:
    return MONTH_NAMES.get(fold(split_brackets(text)[0]))


def whole_number(value: Value) -> int | None:
    """A small whole number, stored as such or as text."""
    if isinstance(value, str):
        return int(value) if re.fullmatch("[0-9]{1,9}", value) else None
    if isinstance(value, int | float) and not isinstance(value, bool) and abs(value) < 1e9:
        return int(value) if value == int(value) else None
    return None


def month_of_year(value: Value) -> int | None:
    """1 to 12 for a month's name or number."""
    number = month_number(value) or whole_number(value)
    return number if number and 1 <= number <= 12 else None


def parse_month(value: Value, order: Order | None = None) -> Month | None:
    """The month of a date, a serial number or a text; `None` if it is none or is ambiguous."""
    if isinstance(value, int | float) and value <= LAST_YEAR:
        return None  # more likely a year than a day of 1905
    stamp = parse_stamp(value, order)
    return Month(stamp.year, stamp.month) if stamp else None


def parse_stamp(value: Value, order: Order | None = None) -> datetime | None:
    """A month alone gives its first day. Clock times are local: a time zone is ignored."""
    try:
        if isinstance(value, datetime):
            stamp: datetime | None = _to_minute(value.replace(tzinfo=None))
        elif isinstance(value, date):
            stamp = datetime(value.year, value.month, value.day)
        elif isinstance(value, str):
            stamp = _from_text(value.strip(), order) if len(value) <= 50 else None
        elif isinstance(value, int | float) and 366 < value < 1e12:
            stamp = _from_number(value)
        else:
            stamp = None
    except (ValueError, OverflowError):
        return None
    return stamp if stamp and FIRST_YEAR <= stamp.year <= LAST_YEAR else None


def parse_interval(value: Value, order: Order | None = None) -> tuple[datetime, datetime] | None:
    """The two stamps of "01.01.2025 00:00 - 01.01.2025 01:00", or of "2025-01-01 00:00 - 01:00"."""
    parts = _UNTIL.split(value) if isinstance(value, str) and len(value) <= 100 else []
    if len(parts) != 2 or not (start := parse_stamp(parts[0], order)):
        return None
    end = parse_stamp(parts[1], order) or parse_stamp(f"{start:%Y-%m-%d} {parts[1]}")
    return (start, end) if end else None


def _to_minute(stamp: datetime) -> datetime:
    """Drops the seconds. Hours that are filled down a column drift to 23:59:59.997."""
    if stamp.second or stamp.microsecond:
        nearly = stamp.second == 59 and stamp.microsecond
        return stamp.replace(second=0, microsecond=0) + timedelta(minutes=bool(nearly))
    return stamp


def _from_number(number: float) -> datetime:
    if number >= FIRST_YEAR * 100:  # 199404 or 19940401
        digits = str(int(number)) if number == int(number) else ""
        if len(digits) > 8:
            return _from_compact(digits)
        return datetime(int(digits[:4]), int(digits[4:6]), int(digits[6:] or 1))
    days = number + _DAYS_TO_1904 * isinstance(number, Serial1904)
    return _to_minute(_EXCEL_EPOCH + timedelta(days=days))


def _from_compact(text: str) -> datetime:
    match = _COMPACT.fullmatch(text)
    if not match or int(match[2]) > 24 or int(match[3] or 0) > 59:
        raise ValueError(text)
    return _from_number(int(match[1])) + timedelta(hours=int(match[2]), minutes=int(match[3] or 0))


def _from_text(text: str, order: Order | None) -> datetime | None:
    if _ISO.fullmatch(text):
        return datetime.fromisoformat(text)
    if _COMPACT.fullmatch(text):
        return _from_compact(text)
    if week := _ISO_WEEK.fullmatch(text):
        return datetime.fromisocalendar(int(week[1]), int(week[2]), 1)
    if text.isdecimal():
        return _from_number(int(text)) if len(text) in (5, 6, 8) else None
    clock = timedelta()
    if match := _CLOCK.fullmatch(text):
        text, hour, minute, half = match[1], int(match[2]), int(match[3]), match[4]
        if hour > 24 or minute > 59:
            return None
        hour = hour % 12 + 12 * (half.lower() == "p") if half else hour
        clock = timedelta(hours=hour, minutes=minute)
    day = _day(text, order)
    return day + clock if day else None


def date_parts(text: str) -> list[str]:
    return [part for part in re.findall("[0-9]+|[^0-9 ]+", fold(text)) if part not in _FILLERS]


def _day(text: str, order: Order | None) -> datetime | None:
    """Reads a date without a time: a year, a month by name or number, and perhaps a day."""
    parts = date_parts(_WEEKDAY.sub("", text))
    named = [MONTH_NAMES[part] for part in parts if part in MONTH_NAMES]
    digits = [part for part in parts if part.isdecimal()]
    if len(named) > 1 or len(named) + len(digits) != len(parts) or len(parts) not in (2, 3):
        return None
    year_first = len(digits[0]) == 4
    year = digits.pop(0 if year_first else -1)
    may_shorten_year = bool(named) or len(parts) == 3  # "04/12" could be anything
    if len(year) != 4 and not (len(year) == 2 and may_shorten_year):
        return None
    found = _month_and_day(named + [int(part) for part in digits], bool(named) or year_first, order)
    return datetime(_full_year(year), *found) if found else None


def _month_and_day(
    numbers: list[int], month_is_first: bool, order: Order | None
) -> tuple[int, int] | None:
    """Tells the month from the day. Returns `None` if either number could be the month."""
    if len(numbers) == 1:
        return numbers[0], 1
    first, second = numbers
    if month_is_first or second > 12 or first == second:
        return first, second
    if first > 12 or order == "day first":
        return second, first
    return (first, second) if order == "month first" else None


def _full_year(digits: str) -> int:
    year = int(digits)
    return year if len(digits) == 4 else year + (2000 if year < 50 else 1900)


def day_order(values: Iterable[Value]) -> Order | None:
    """Whether a column's dates such as 01/04/1994 put the day first, if the column shows it."""
    pattern = re.compile(r"([0-9]{1,2})[-/. ]+([0-9]{1,2})[-/. ]+[0-9]{2}")
    matches = (pattern.match(value) for value in values if isinstance(value, str))
    pairs = {(int(match[1]), int(match[2])) for match in matches if match}
    firsts, seconds = {pair[0] for pair in pairs}, {pair[1] for pair in pairs}
    if not pairs or min(max(firsts), max(seconds)) > 12:
        return None
    if max(*firsts, *seconds) > 12:
        return "day first" if max(firsts) > 12 else "month first"
    if (len(firsts) == 1) != (len(seconds) == 1):  # one day of several months
        return "day first" if len(firsts) == 1 else "month first"
    return None


def parse_years(value: Value) -> tuple[int, bool] | None:
    """The first year of "1994/95" or 1994, and whether a second one is named."""
    return _years_in(fold(value) if isinstance(value, str) else str(whole_number(value)))


@lru_cache(maxsize=1024)
def _years_in(text: str) -> tuple[int, bool] | None:
    match = _YEARS.fullmatch(text)
    if not match:
        return None
    year, second = _full_year(match[1]), match[2]
    follows = second is None or int(second) == (year + 1) % 10 ** len(second)
    return (year, second is not None) if follows and FIRST_YEAR <= year < LAST_YEAR else None


def beyond_years(value: Value) -> Text | None:
    """Returns a message if a date cannot be read only because of its year."""
    if isinstance(value, date):
        year = value.year
    elif isinstance(value, str) and (match := re.search(r"(?<![0-9.,])[0-9]{4}(?![0-9])", value)):
        moved = f"{value[: match.start()]}2000{value[match.end() :]}"
        year = int(match[0]) if parse_stamp(moved, "day first") else FIRST_YEAR
    else:
        return None
    if FIRST_YEAR <= year <= LAST_YEAR:
        return None
    return Text(
        "The year {year} cannot be read: years run from {first} to {last}. Correct the date.",
        "No se puede leer el año {year}: los años van de {first} a {last}. Corrija la fecha.",
        year=year,
        first=FIRST_YEAR,
        last=LAST_YEAR,
    )


def not_a_month(value: Value) -> Text:
    if value is None:
        return Text(
            "This row has numbers but no month. Enter its month, or clear the row.",
            "Esta fila tiene números pero no mes. Escriba su mes o vacíe la fila.",
        )
    if isinstance(value, str) and parse_stamp(value, "day first") and not parse_stamp(value):
        return Text(
            "“{text}” may have the day or the month first. Write the year first, as in 1994-04-01.",
            "«{text}» puede tener primero el día o el mes. Escriba primero el año, como en "
            "1994-04-01.",
            text=shown(value),
        )
    return (
        broken_cell(value)
        or beyond_years(value)
        or Text(
            "“{text}” is not a month. Write a date, or a month such as Apr 1994 or 1994-04.",
            "«{text}» no es un mes. Escriba una fecha, o un mes como abr 1994 o 1994-04.",
            text=shown(value),
        )
    )
