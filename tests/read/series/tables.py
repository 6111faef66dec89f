"""Lists of dates, and what a table of them reads as."""

from datetime import date, datetime, timedelta

from alicura_xl.model.layout import FLOWS
from alicura_xl.model.spans import Month
from alicura_xl.read.cells.block import Block, Log
from alicura_xl.read.series.layouts import series_of
from alicura_xl.read.series.resampling import resample
from tests.read.books import by_cell

JANUARY = Month(2025, 1)


def days(count, first=date(2025, 1, 1), step=1):
    return [first + timedelta(step * n) for n in range(count)]


def times(count, first=datetime(2025, 1, 1), minutes=60):
    return [first + timedelta(minutes=minutes * n) for n in range(count)]


def read(rows, sheet=FLOWS):
    log = Log()
    series = series_of(Block("S", 1, 1, rows), sheet.fields[0], log)
    assert not log.errors, by_cell(log.errors)
    return series, by_cell(log.warnings)


def resampled(rows, like=JANUARY, sheet=FLOWS, missing=0.0):
    return resample(read(rows, sheet)[0], like, missing)


def entered(rows, like=JANUARY, sheet=FLOWS):
    """By span, in the table's own unit."""
    found = resampled(rows, like, sheet)
    assert not found.undated_values, by_cell(found.undated_values)
    return {str(span): round(found.as_entered(span), 9) for span in found.values}


def refusal(rows, sheet=FLOWS):
    log = Log()
    assert series_of(Block("S", 1, 1, rows), sheet.fields[0], log) is None
    return by_cell(log.errors)
