"""Plain workbooks as grids, built without the templates, and ways to compare what is read."""

import csv
from pathlib import Path

import openpyxl
import pytest

from alicura_xl.model.findings import InputError
from alicura_xl.read.case import read_case

ROOT = Path(__file__).parents[2]
FOLSOM = ROOT.parent / "shared" / "data" / "folsom-daily-w2016.csv"
needs_folsom = pytest.mark.skipif(not FOLSOM.exists(), reason="Folsom's record is not here")


def table(name):
    with (ROOT / "workbook" / "data" / f"table_{name}.csv").open(newline="") as file:
        rows = list(csv.reader(file))
    return [[float(v) if v.replace(".", "").isdigit() else v or None for v in r] for r in rows]


def settings(**values):
    """Of format 2 unless it says otherwise, since format 1 sets a faulty newer input aside."""
    values.setdefault("format_version", 2)
    if values.get("step") and isinstance(values.get("maximum_turbined_volume"), int | float):
        values["maximum_turbined_volume"] = f"{values['maximum_turbined_volume']} hm³/month"
    rows = [[key.replace("_", " ").capitalize(), value] for key, value in values.items()]
    return [["Setting", "Value"], *(row for row in rows if row[1] is not None)]


def paper(**changed):
    """The printed tables, with the horizon of April 1994 to March 1996."""
    values = {"start_month": "Apr 1994", "months": 24, "initial_volume": 2824}
    return {
        "Settings": settings(**values | {"installed_power": 1000} | changed),
        "I Prices": table("1_prices"),
        "III Volumes": table("3_volumes"),
        "IV Curve": table("4_curve"),
    }


def small(**changed):
    """January to March 2023, in a lake of 0 to 100 hm³."""
    return {
        "Settings": settings(**{"initial_volume": 50, "maximum_turbined_volume": 30} | changed),
        "I Prices": [["Month", "Price"], ["2023-01", 10], ["2023-02", 20], ["2023-03", 30]],
        "III Volumes": [["Year", "Jan", "Feb", "Mar"], [2023, 1, 2, 3]],
        "IV Curve": [["Level", "Volume", "Efficiency"], [100, 0, 1], [110, 100, 1]],
    }


def numbers(case):
    """Every number that a solver or a study would use."""
    reservoir, curve = case.plant.reservoir, case.plant.reservoir.curve
    found = [reservoir.initial_volume.value, reservoir.efficiency, reservoir.head_constant]
    found += [reservoir.final_water_value, *curve.levels, *curve.volumes, *curve.efficiencies]
    for period in case.plant.periods:
        found += [period.span.year, period.span.number, period.price.value, period.inflow.value]
        found += [period.losses.value, *(limit.value for limit in period.limits)]
        found += [number for band in period.bands for number in band[1:4]]
    found += [reading.value for reading in case.plant.history.inflows.values()]
    return found + [
        reading.value for month in case.plant.history.actual.values() for reading in month
    ]


def assert_same(grids, expected):
    assert numbers(read_case(grids)) == pytest.approx(numbers(read_case(expected)), rel=1e-9)


def errors(grids):
    """The messages by cell. Each must also have its Spanish."""
    with pytest.raises(InputError) as caught:
        read_case(grids)
    return by_cell(caught.value.findings)


def by_cell(findings):
    found = {}
    for finding in findings:
        assert finding.message.render("es") != finding.message.render("en")
        found[str(finding.cell)] = found.get(str(finding.cell), "") + str(finding.message)
    return found


def warnings(grids):
    return by_cell(read_case(grids).warnings)


def each(rows, change):
    """Apply a change to every number."""
    return [[change(v) if isinstance(v, int | float) else v for v in row] for row in rows]


def turned(rows):
    return [list(column) for column in zip(*rows, strict=True)]


def to_book(grids):
    book = openpyxl.Workbook()
    book.remove(book.active)
    for name, rows in grids.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(list(row))
    return book
