"""Workbooks as engineers keep them: each is read as was meant, or a finding names the cause."""

from pathlib import Path

import pytest

from alicura_xl.model.spans import Month
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from tests.read.books import errors

# The numbers are invented. `meant/` has the same cases typed cleanly; `small` serves the others.
FOLDER = Path(__file__).with_name("misreads")

READ = [
    *("lim_across", "lim_annual", "curve_total_storage", "yt_2025_mean", "settings_two_blocks"),
    *("factors_cells", "lim_from_to_dates", "lim_merged", "unit_col_ud", "minrel_unit_col"),
    *("minrel_footnote", "side_note_hm3", "daily_hm3_month", "h_thousands_of", "h_millions_m3"),
    *("side_table_own_dates", "numfmt_unit_setting", "turned_Month", "turned_Mes"),
    *("min_level_setting", "inline_and_value", "backslash_zip", "minrel_note"),
]
WARNED = {
    "lim_sheet_operating": ("Operating limits!A1", "not read"),
    "price_and_revised": ("I Prices!C2", "Price revised"),
}
REFUSED = {
    "second_block_hm3": ("II Flows!B9", "second table"),
    "long_second_block_hm3": ("II Flows!B183", "second table"),
    "second_block_flows_on_prices": ("I Prices!B15", "second table"),
    "yt_second_block_notitle1": ("II Flows!A4", "second table"),
    "header_flow_on_volumes": ("III Volumes!B1", "another quantity"),
    "wy_list_4y": ("II Flows!A1", "water years"),
    "daily_swapped_half": ("II Flows!A3", "swapped"),
    "daily_9999": ("II Flows!B202", "missing value"),
    "monthly_price_999": ("I Prices!B8", "missing value"),
    "initial_pct_live": ("Settings!B2", "80 %"),
    "lim_turb_pct": ("Limits!B2", "50 %"),
    "volume_is_storage": ("III Volumes!A1", "Net inflow"),
    "price_old_in_brackets": ("I Prices!A1", "Price (old), Price (new)"),
    "dmy_swapped_by_excel": ("I Prices!B13", "swapped"),
    "year_1799": ("I Prices!A2", "1800 to 2999"),
}


def book(name):
    return load_grids(FOLDER / f"{name}.xlsx")


def figures(case):
    found = [case.plant.reservoir.initial_volume.value, *case.plant.reservoir.curve.volumes]
    for period in case.plant.periods:
        bounds = sorted({limit.kind for limit in period.limits}, key=str)
        found += [period.span.first.toordinal(), period.price.value, period.inflow.value]
        found += [period.tightest(bound)[0].value for bound in bounds]
    return [*found, *case.study.price_factors]


@pytest.mark.parametrize("name", READ)
def test_read_as_meant(name):
    meant = f"meant/{name}" if (FOLDER / "meant" / f"{name}.xlsx").exists() else "small"
    expected = figures(read_case(book(meant)))
    assert figures(read_case(book(name))) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("name", WARNED)
def test_warned_on_summary(name):
    case, (cell, words) = read_case(book(name)), WARNED[name]
    (finding,) = case.warnings
    assert str(finding.cell) == cell and words in str(finding.message) and case.in_horizon(finding)


@pytest.mark.parametrize("name", REFUSED)
def test_refused_by_cell(name):
    cell, words = REFUSED[name]
    assert words in errors(book(name))[cell]


def test_serials_from_1904():
    assert read_case(book("serials_1904")).spans[0] == Month(2025, 1)


def test_what_was_meant_raises_no_finding():
    names = {path.stem for path in (FOLDER / "meant").glob("*.xlsx")}
    assert names <= {*READ, *WARNED, *REFUSED}
    starts_too_low = {"min_level_setting"}
    assert {name for name in names if read_case(book(f"meant/{name}")).warnings} == starts_too_low
