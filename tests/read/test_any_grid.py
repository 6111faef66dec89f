"""Any grid gives a case or a named error, never a traceback."""

import math
from contextlib import suppress
from datetime import date

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from alicura_xl.model.cells import CellError, UnsavedFormula
from alicura_xl.model.findings import InputError
from alicura_xl.model.layout import INPUT_SHEETS
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.settings import SETTINGS
from alicura_xl.read.case import read_case, read_language
from alicura_xl.read.importing.edits import KINDS, import_series
from alicura_xl.read.ranges import Block, read_ranges
from alicura_xl.template.inputs import input_sheets
from alicura_xl.write.file import workbook_bytes
from tests.read.books import numbers, small

pytestmark = pytest.mark.slow

WORDS = [
    *(setting.label.en for setting in SETTINGS.values()),
    *(field.label.en for sheet in INPUT_SHEETS for field in sheet.fields),
    *("Year", "Date", "Day", "Hour", "Jan", "Feb", "Dec", "2023-01", "2022/23", "01/02/2023"),
    *(
        "Total",
        "All",
        "2.824",
        "1,5",
        "$ 3",
        "(TAF)",
        "m³/s",
        "Min",
        "paper",
        "-",
        "{x}",
        "=1",
        "(",
    ),
]
VALUES = st.one_of(
    st.sampled_from([*WORDS, CellError("#REF!"), UnsavedFormula("=A1"), True]),
    st.sampled_from([None, None, 0, 1, 2, 24, -1, 2023, 44927, 1e-300, 1e14, date(2023, 2, 1)]),
    st.one_of(st.floats(), st.integers(), st.text(max_size=8), st.datetimes(), st.times()),
)
GRIDS = st.lists(st.lists(VALUES, max_size=5), max_size=6)


def full():
    return small(start_month="2023-01", months=3, efficiency=1, head_model="paper") | {
        "II Flows": [["Year", "Month", "Flow"], [2023, 1, 0.4], [2023, 2, 0.8]],
        "Limits": [["Month", "Maximum level", "Losses"], ["Feb", 109, 1], ["2023-03", 108, 2]],
        "Price bands": [["Band", "Hours", "Factor", "Month"], ["A", 6, 2], ["B", 18, 0.5]],
        "Actual": [["Month", "Turbined", "Spilled", "Volume"], ["2023-01", 1, 0, 50]],
    }


@st.composite
def workbooks(draw):
    grids = full()
    for _ in range(draw(st.integers(1, 4))):
        name = draw(st.sampled_from(sorted(grids)))
        rows, action = grids[name], draw(st.integers(0, 7))
        index = draw(st.integers(0, len(rows)))
        if action == 0:
            grids[name] = draw(GRIDS)
        elif action == 1:
            rows[index : index + draw(st.integers(0, 1))] = draw(GRIDS)[:1]
        elif index < len(rows):
            column = draw(st.integers(0, len(rows[index])))
            rows[index][column : column + (action > 2)] = [draw(VALUES)]
    return grids


def check(read):
    try:
        case = read()
    except InputError as error:
        assert error.findings
        findings = error.findings
    else:
        findings = case.warnings
        assert all(map(math.isfinite, numbers(case)))
        for period in case.plant.periods:
            assert all(
                map(
                    period.tightest,
                    (LimitKind.MIN_VOLUME, LimitKind.MAX_VOLUME, LimitKind.MAX_TURBINED),
                )
            )
            assert math.isclose(sum(band.share for band in period.bands), 1)
    for finding in findings:
        assert finding.render("en") != finding.render("es")
        assert finding.cell is None or (finding.cell.sheet and min(finding.cell[1:]) >= 1)


@settings(max_examples=400)
@given(workbooks())
def test_any_workbook(grids):
    assert read_language(grids) in ("en", "es")
    check(lambda: read_case(grids))


@settings(max_examples=100)
@given(workbooks())
def test_any_workbook_can_be_copied(grids):
    assert workbook_bytes(input_sheets(grids)).startswith(b"PK")


@settings(max_examples=150)
@given(workbooks())
def test_any_ranges(grids):
    names = ("I Prices", "III Volumes", "IV Curve", "Settings", "Limits", "Price bands")
    check(lambda: read_ranges(*(Block("Data", 3, 2, grids[name]) for name in names)))


@settings(max_examples=150)
@given(workbooks(), st.sampled_from(list(KINDS)), st.sampled_from(",;\t"), st.binary(max_size=2))
def test_any_csv_file(tmp_path_factory, grids, kind, separator, noise):
    path = tmp_path_factory.getbasetemp() / "any.csv"
    lines = (separator.join(map(str, row)) for row in grids["I Prices"])
    path.write_bytes("\n".join(lines).encode() + noise)
    with suppress(InputError):
        imported = import_series(grids, path, kind)
        assert len({cell[:2] for cell in imported.cells}) == len(imported.cells) > 0
        check(lambda: read_case(imported.apply(grids)))
