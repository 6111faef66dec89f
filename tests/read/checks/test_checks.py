import csv
from collections import defaultdict

import pytest

from alicura_xl.model.case import Reading
from alicura_xl.model.spans import Month
from alicura_xl.read.case import read_case
from alicura_xl.read.checks.outliers import inflow_outliers
from alicura_xl.template.examples import example_grids
from tests.read.books import FOLSOM, each, needs_folsom, paper, small, table, warnings


def clean(**changed):
    """Table III without its gross error, and flows that agree with it."""
    grids = paper(**changed)
    grids["III Volumes"][4][1] = 186.88
    head, *rows = grids["III Volumes"]
    grids["II Flows"] = [head]
    for label, *volumes in rows:
        months = (Month(int(label[:4]), 4) + index for index in range(12))
        flows = (round(v / m.days / 0.0864, 1) for v, m in zip(volumes, months, strict=True))
        grids["II Flows"].append([label, *flows])
    return grids


def without(grids, name):
    return {key: rows for key, rows in grids.items() if key != name}


def gross(grids):
    return [finding.month for finding in read_case(grids).warnings if finding.gross]


def test_the_printed_tables():
    case = read_case(example_grids("printed"))
    first, *others = case.warnings
    assert (first.cell.sheet, first.gross, case.in_horizon(first)) == ("II Flows", False, True)
    assert "February column" in str(first.message)
    assert {finding.month.iso: finding.gross for finding in others} == {
        "1988-04": True,
        **dict.fromkeys(["1986-09", "1988-06", "1991-09", "1992-09", "1993-05"], False),
    }


def test_clean_tables_are_quiet():
    assert not warnings(example_grids("plant"))
    assert not warnings(clean())
    assert not warnings(without(clean(), "III Volumes"))


def test_rounding_is_no_disagreement():
    grids = clean()
    assert not warnings(grids | {"II Flows": each(grids["II Flows"], round)})
    assert not warnings(grids | {"III Volumes": each(grids["III Volumes"], round)})


def test_what_bears_on_the_plan_comes_first():
    grids = paper() | {"II Flows": clean()["II Flows"]}
    grids["III Volumes"][11][3] += 10
    assert [finding.month.iso for finding in read_case(grids).warnings] == ["1995-06", "1988-04"]


def test_a_column_of_flows_among_the_volumes_is_gross():
    grids = clean()
    for volumes, flows in zip(grids["III Volumes"], grids["II Flows"], strict=True):
        volumes[5] = flows[5]
    assert sorted(gross(grids)) == [Month(year, 8) for year in range(1985, 1996)]


def test_a_column_or_a_whole_table_in_another_unit():
    grids = clean()
    for row in grids["II Flows"][1:]:
        row[3] *= 35.3147
    (message,) = warnings(grids).values()
    assert "June column is 35.3" in message
    (message,) = warnings(
        clean() | {"II Flows": each(clean()["II Flows"], lambda v: v * 35.3)}
    ).values()
    assert "wrong unit" in message


def test_the_papers_errors_are_found_in_either_table_alone():
    assert gross(paper()) == [Month(1988, 4)]
    (message,) = warnings(without(paper(), "III Volumes") | {"II Flows": table("2_flows")}).values()
    assert message.startswith("February")


@pytest.mark.parametrize("factor", [1000, 0.001])
def test_a_factor_of_a_thousand(factor):
    grids = without(clean(), "II Flows")
    for row in (3, 10):
        grids["III Volumes"][row][6] *= factor
    grids["I Prices"][3][2] *= factor
    found = warnings(grids)
    assert set(found) == {"III Volumes!G4", "III Volumes!G11", "I Prices!C4"}
    assert all("factor of 1,000" in message for message in found.values())
    assert gross(grids) == [Month(1994, 9), Month(1987, 9)]


def test_marks_for_a_missing_month():
    grids = without(clean(), "II Flows")
    grids["III Volumes"][2][2], grids["III Volumes"][3][5] = 0, -9999
    assert set(warnings(grids)) == {"III Volumes!C3", "III Volumes!F4"}
    assert Month(1987, 8) not in read_case(grids).plant.history.inflows


def test_an_odd_but_possible_month_is_not_gross():
    grids = without(clean(), "II Flows")
    grids["III Volumes"][5][12] = 1500
    assert "usual March" in warnings(grids)["III Volumes!M6"]
    assert not gross(grids)


@pytest.mark.parametrize(
    ("changed", "key", "words"),
    [
        ({"initial_volume": 2400}, "initial_volume", "8 hm³ below Minimum volume"),
        ({"maximum_volume": 2800}, "initial_volume", "24 hm³ above Maximum volume"),
        ({"efficiency": 0.28161}, "efficiency", "263.68 to 296.58"),
        ({"head_model": "paper", "head_constant": 40.309189}, "head_constant", "28,155.97"),
        ({"installed_power": 1}, "installed_power", "factor of 1,000"),
        ({"installed_power": 1e6, "maximum_turbined_volume": 2556}, "installed_power", "999.7"),
        ({"minimum_final_volume": 2.8}, "minimum_final_volume", "beyond the curve"),
    ],
)
def test_settings_out_of_scale(changed, key, words):
    grids = clean(**changed)
    assert words in warnings(grids)[str(read_case(grids).plant.given[key].cell)]


def test_a_final_volume_is_no_limit_on_the_start():
    assert not warnings(small(months=1, minimum_final_volume=51))


def test_a_curve_a_limit_or_bands_out_of_scale():
    grids = small()
    grids["IV Curve"][2][2] = 281_610
    grids["Limits"] = [["Month", "Maximum level"], ["Feb", 1080]]
    grids["Price bands"] = [["Band", "Hours a day", "Price factor"], ["Flat", 24, 35]]
    assert set(warnings(grids)) == {"IV Curve!C2", "Limits!B2", "Price bands!C2"}


@needs_folsom
def test_no_stretch_of_folsoms_floods_and_droughts_is_gross():
    totals = defaultdict(float)
    with FOLSOM.open() as file:
        for row in csv.DictReader(file):
            totals[Month(int(row[""][:4]), int(row[""][5:7]))] += float(row["inflow"])
    record = [(month, Reading(total)) for month, total in totals.items()]
    for years in (1, 2, 3, 5, 6, 10, 20, 61, 112):
        for first in range(0, len(record) - 12 * years + 1, 12):
            found = inflow_outliers(dict(record[first : first + 12 * years]))
            assert not [month.iso for month, finding in found.items() if finding.gross]
    assert len(found) <= 6
