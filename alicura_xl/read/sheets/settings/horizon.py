"""Settles the plan's periods."""

from __future__ import annotations

from collections.abc import Sequence
from datetime import date, timedelta

from alicura_xl.model import vocabulary
from alicura_xl.model.settings import MAX_PERIODS, SETTINGS
from alicura_xl.model.spans import WORDS, Days, Month, Span, Step
from alicura_xl.model.text import Text
from alicura_xl.read.cells.block import Log
from alicura_xl.read.cells.dates import LAST_YEAR
from alicura_xl.read.cells.names import fold, shown
from alicura_xl.read.series.resampling import Resampled
from alicura_xl.read.sheets.settings.rows import SettingRows
from alicura_xl.read.sheets.settings.values import Settings

KEYS = {"step", "start_month", "months", "start_date", "periods"}
PRICE, INFLOW = Text("price", "precio"), Text("inflow", "aporte")


def span_from(step: Step, day: date) -> Span:
    """The month of a day, or the week or the day that starts on it."""
    return Month(day.year, day.month) if step == "month" else Days(day, 7 if step == "week" else 1)


def first_day(settings: Settings) -> date | None:
    month = settings.start.first if settings.start else None
    if settings.step == "month":
        return month or (settings.start_date and settings.start_date.replace(day=1))
    return settings.start_date or month


def horizon_keys(settings: Settings) -> tuple[str, str]:
    """The settings that give this plan its start and its length, or that would."""
    pairs = [("start_month", "start_date"), ("months", "periods")]
    ordered = (pair if settings.step == "month" else pair[::-1] for pair in pairs)
    start, length = (
        b if settings.is_filled(b) and not settings.is_filled(a) else a for a, b in ordered
    )
    return start, length


def is_fixed(settings: Settings) -> bool:
    """Whether the settings give the horizon, so that no stray row could change it."""
    return first_day(settings) is not None and horizon_keys(settings)[1] in settings.numbers


def find_horizon(
    settings: Settings,
    anchor: Span,
    prices: Sequence[Resampled[Span] | None],
    inflows: Sequence[Resampled[Span] | None],
    log: Log,
) -> list[Span]:
    """Returns the plan's periods, or none after an error.

    Without settings for it, the plan covers the time that all the series share. `None` stands for a
    table that could not be read.
    """
    if settings.unreadable & KEYS or not _counts_steps(settings, log):
        return []
    day, (start_key, length_key) = first_day(settings), horizon_keys(settings)
    start, last = anchor.holding(day) if day else None, None
    if not is_fixed(settings):
        ends = [_common(group, name, log) for group, name in ((prices, PRICE), (inflows, INFLOW))]
        if not (ends[0] and ends[1]):
            return []
        first, last = max(ends[0][0], ends[1][0]), min(ends[0][1], ends[1][1])
        start = start or first
        if last < start:
            corner = prices[0].corner if prices[0] else None
            log.error(
                _no_overlap(ends[0], ends[1]),
                settings.rows.cell(start_key) if first <= last else corner,
            )
            return []
    assert start is not None
    count = _count(settings, start, length_key) or (last or start) - start + 1
    if count > MAX_PERIODS or (start + (count - 1)).last.year > LAST_YEAR:
        message = Text(
            "The plan would span {count:,} {steps}. It may have {most:,}, up to the year {year}: "
            "set {length}.",
            "El plan abarcaría {count:,} {steps}. Admite {most:,}, hasta el año {year}: complete "
            "{length}.",
            count=count,
            steps=anchor.words.plural,
            most=MAX_PERIODS,
            year=LAST_YEAR,
            length=SETTINGS["months" if anchor.step == "month" else "periods"].label,
        )
        log.error(message, settings.rows.cell(length_key))
        return []
    _warn_overruled(settings, start, count, log)
    _warn_if_not_months(settings, count, anchor, log)
    return [start + index for index in range(count)]


def _warn_if_not_months(settings: Settings, count: int, anchor: Span, log: Log) -> None:
    """Warns of a length that is given as a bare "Horizon", which may count months or periods."""
    rows = settings.rows
    is_in_months = "months" in settings.numbers and horizon_keys(settings)[1] == "months"
    if anchor.step == "month" or not is_in_months or not isinstance(rows, SettingRows):
        return
    texts = rows.block.filled[rows.cell("months").row].values()
    if "month" not in _times_in(" ".join(map(str, texts))):
        message = Text(
            "This is read as months, so the plan has {count} {steps}. If it counts {steps}, name "
            "the setting Periods; to confirm it, name it Months.",
            "Se lee como meses, y el plan tiene {count} {steps}. Si cuenta {steps}, llame Períodos "
            "al parámetro; para confirmarlo, llámelo Meses.",
            count=count,
            steps=anchor.words.plural,
        )
        log.warn(message, settings.rows.cell("months"))


def _times_in(text: str) -> set[str]:
    named = {vocabulary.TIME_NOUNS.get(word, "") for word in fold(text).split()}
    return named & {"day", "week", "month", "year"}


def _counts_steps(settings: Settings, log: Log) -> bool:
    """Whether the unit beside Periods, if it is one of time, is the plan's step."""
    if "periods" not in settings.numbers:
        return True
    for text, cell in settings.rows.units("periods"):
        named = _times_in(text)
        if named and settings.step not in named:
            message = Text(
                "This says {unit}, but Periods counts {steps}. Give it in {steps}, or change Step.",
                "Aquí dice {unit}, pero Períodos cuenta {steps}. Indíquelo en {steps}, o cambie "
                "Paso.",
                unit=shown(text),
                steps=WORDS[settings.step].plural,
            )
            log.error(message, cell)
            return False
    return True


def _count(settings: Settings, start: Span, key: str) -> int:
    """Returns how many periods a setting asks for. Months gives as many whole ones as fit."""
    count = int(settings.number(key, 0))
    if not count or key == "periods" or start.step == "month":
        return count
    end = start.month + count
    return (
        end.first + timedelta(min(start.first.day - 1, end.days)) - start.first
    ).days // start.days


def _common(
    group: Sequence[Resampled[Span] | None], name: Text, log: Log
) -> tuple[Span, Span] | None:
    """The first and the last span of what all these series cover."""
    covered = [series.covered if series else set() for series in group]
    for series, spans in zip(group, covered, strict=True):
        if series and not spans:
            log.error(nothing_found(name), series.corner)
    return (max(map(min, covered)), min(map(max, covered))) if covered and all(covered) else None


def _warn_overruled(settings: Settings, start: Span, count: int, log: Log) -> None:
    """Warns where two settings give the start or the length differently, since only one holds."""
    agrees = {
        "start_month": settings.start in (None, start.month),
        "start_date": settings.start_date in (None, start.first),
        "months": _count(settings, start, "months") in (0, count),
        "periods": _count(settings, start, "periods") in (0, count),
    }
    for key in (key for key, same in agrees.items() if not same):
        message = Text(
            "The plan runs by the {step}, for {spans}, which is not what {name} says. Clear this "
            "cell, or change Step.",
            "El plan es por {step}, para {spans}, y eso no coincide con {name}. Vacíe esta celda, "
            "o cambie Paso.",
            step=WORDS[start.step].name,
            spans=span_of(start, start + (count - 1)),
            name=SETTINGS[key].label,
        )
        log.warn(message, settings.rows.cell(key))


def span_of(first: Span, last: Span) -> Text | Span:
    if first == last:
        return first
    return Text("{first} to {last}", "{first} a {last}", first=first, last=last)


def nothing_found(name: Text) -> Text:
    return Text(
        "No {name} was found. Enter one for each period of the plan.",
        "No se encontró ningún {name}. Escriba uno por cada período del plan.",
        name=name,
    )


def _no_overlap(prices: tuple[Span, Span], inflows: tuple[Span, Span]) -> Text:
    return Text(
        "The plan has no {step}: prices cover {prices}, and inflows {inflows}. Give both for the "
        "same {steps}, and start the plan within that time.",
        "El plan no tiene {steps}: los precios cubren {prices}, y los aportes {inflows}. Dé ambos "
        "para las mismas fechas, y empiece el plan dentro de ellas.",
        step=prices[0].words.name,
        steps=prices[0].words.plural,
        prices=span_of(*prices),
        inflows=span_of(*inflows),
    )
