"""Workbooks that an earlier reader misread or refused. Each warning's advice is applied as worded.

The numbers are invented. `meant/` has the same cases typed cleanly.
"""

import json
from datetime import date
from pathlib import Path

import pytest

from alicura_xl.model.cells import put_cell
from alicura_xl.model.findings import InputError
from alicura_xl.model.formats import with_rows
from alicura_xl.read.case import read_case
from alicura_xl.read.files.workbook import load_grids
from alicura_xl.read.importing.edits import import_series
from alicura_xl.read.importing.question import Question
from alicura_xl.solve.solution import solve_case
from tests.read.books import small

FOLDER = Path(__file__).with_name("reading")


def names(kind):
    return sorted(path.stem for path in (FOLDER / kind).glob("*.xlsx"))


def book(*parts):
    return load_grids(FOLDER.joinpath(*parts).with_suffix(".xlsx"))


def benefit(grids):
    return solve_case(read_case(grids)).nonlinear.benefit


def on_summary(grids):
    case = read_case(grids)
    return {str(f.cell): f.message.render("en") for f in case.warnings if case.in_horizon(f)}


def typed(grids, cells):
    """A copy with values typed in, by addresses such as "Limits!B2"."""
    grids = dict(grids)
    for address, value in cells.items():
        sheet, place = address.split("!")
        rows = [list(row) for row in grids[sheet]]
        put_cell(rows, int(place[1:]), ord(place[0]) - ord("A") + 1, value)
        grids[sheet] = with_rows(grids[sheet], rows)
    return grids


def column(sheet, letter, values, top=1):
    return {f"{sheet}!{letter}{row}": value for row, value in enumerate(values, top)}


def scaled(grids, sheet, letter, rows, change):
    at = ord(letter) - ord("A")
    return typed(grids, {f"{sheet}!{letter}{r}": change(grids[sheet][r - 1][at]) for r in rows})


# By workbook: the cell that is warned of, words of its advice, and what a user then does.
WARNED = {
    "a_100_nounit": ("Límites!B2", "Write (%)", {"Límites!B1": "Disponibilidad (%)"}),
    "a_until_first": ("Limits!B2", "30 Jun 2025", {"Limits!B2": date(2025, 6, 30)}),
    "e_note_perday": ("Límites!A15", "(mm/day)", {"Límites!B1": "Evaporación (mm/day)"}),
    "n_eff90_curve_notail": (
        "IV Curve!C2",
        "clear it, and set Turbine efficiency and Tailwater level",
        column("IV Curve", "C", [None] * 6)
        | {"Settings!A9": "Tailwater level", "Settings!B9": 588},
    ),
    "r_flows_sheet_each": (
        "Piedra del Águila!A1",
        "copy them to the river's own sheets",
        column("II Flows", "C", ["Piedra del Águila", 210, 140, 120, 160, 380, 620]),
    ),
    "r_flows_unit_first_only": (
        "II Flows!C2",
        "beside the name",
        {"II Flows!C1": "Piedra del Águila (cfs)"},
    ),
    "s_horizon_8": ("Settings!B9", "name the setting Periods", {"Settings!A9": "Periods"}),
    "second_block_eur": (
        "I Prices!B9",
        "Give all the prices in one",
        lambda grids: typed(
            scaled(grids, "I Prices", "B", range(10, 16), lambda euros: 1.1 * euros),
            {"I Prices!B9": "Price ($/MWh)"},
        ),
    ),
    "t_gauge_stage": (
        "Settings!B4",
        "add the level of its zero",
        lambda grids: scaled(grids, "Tailwater", "B", range(2, 7), lambda stage: 587 + stage),
    ),
    "t_sheet_tailrace": (
        "Tailrace!A1",
        "Did you mean “Tailwater”",
        lambda grids: {name.replace("Tailrace", "Tailwater"): grids[name] for name in grids},
    ),
    "w_from_open": ("Límites!A2", "“onwards”", {"Límites!B2": "en adelante"}),
    "w_from_steps": (
        "Limits!A2",
        "in a column Until",
        column("Limits", "C", ["Until", date(2025, 6, 15), "onwards"]),
    ),
    "w_maxturb_setting": ("Settings!B10", "hm³/week", {"Settings!C10": "hm³/week"}),
    "w_minrel_note_week": ("Limits!C2", "(hm³/week)", {"Limits!B1": "Minimum release (hm³/week)"}),
    "w_month_until_typed": ("Límites!B2", "31 Jul 2025", {"Límites!B2": date(2025, 7, 31)}),
    "w_out_hours": (
        "Limits!B2",
        "Enter the dates alone, and the mean",
        {"Limits!A2": date(2025, 5, 7), "Limits!B2": date(2025, 5, 8), "Limits!C2": 875},
    ),
    "w_out_lone_day": (
        "Limits!A2",
        "repeat the date in a column Until",
        column("Limits", "D", ["Until", date(2025, 7, 2)]),
    ),
}
# These differ from what was meant by a day or by some hours, which the advice rounds off.
NEARLY = {"a_until_first": 2e-3, "w_out_hours": 0.05}


@pytest.mark.parametrize("name", names("silent"))
def test_what_was_silently_wrong_is_read_as_meant_or_warned_of(name):
    grids, meant = book("silent", name), book("silent", "meant", name)
    if name in WARNED:
        cell, words, change = WARNED[name]
        assert words in on_summary(grids)[cell]
        grids = change(grids) if callable(change) else typed(grids, change)
    assert on_summary(grids) == {}
    assert benefit(grids) == pytest.approx(benefit(meant), rel=NEARLY.get(name, 1e-6))


@pytest.mark.parametrize("name", sorted(set(names("refused")) - {"r_many_numbered"}))
def test_what_was_refused_is_read_as_meant(name):
    grids, meant = book("refused", name), book("refused", "meant", name)
    assert benefit(grids) == pytest.approx(benefit(meant), rel=1e-6)
    assert list(on_summary(grids)) == (["Limits!A1"] if name == "a_unit_named" else [])


def test_thirteen_numbered_plants_are_not_thirteen_hours():
    case = read_case(book("refused", "r_many_numbered"))
    flows = [plant.periods[0].inflow.value / case.spans[0].hm3_per_m3s for plant in case.plants]
    assert flows == pytest.approx(range(100, 113))


@pytest.mark.parametrize("name", names("format-1"))
def test_what_the_first_release_accepted_opens(name):
    first, second = json.loads((FOLDER / "format-1" / "benefits.json").read_text())[name].values()
    grids = book("format-1", name)
    assert benefit(grids) == pytest.approx(second or first, rel=1e-6)
    said = " ".join(on_summary(grids).values())
    if second:
        assert "the first release of alicura-xl ignored" in said
    elif name not in ("flow_fmt_thousands_v1", "set_step_monthly_v1"):  # these are now read
        assert "set aside" in said


def imported(file, kind, grids=None, **options):
    grids = grids or small() | {"I Prices": [], "III Volumes": []}
    edits = import_series(grids, FOLDER / "exports" / file, kind, **options)
    return [row for row in edits.apply(grids)[edits.sheet] if row]


def test_a_week_with_both_its_ends_starts_on_the_first():
    grids = small(step="week", start_date="2030-01-05") | {"I Prices": []}
    assert imported("week_with_both_ends.csv", "prices", grids)[1] == [date(2030, 1, 5), 10]


def test_a_station_is_chosen_from_a_table_of_years():
    assert {row[1] for row in imported("years_by_station.csv", "flows", column="76")[1:]} == {9}


def test_a_unit_in_a_files_preamble_is_applied():
    header, (_, number), *_ = imported("unit_in_preamble.txt", "flows")
    grids = small(months=1) | {"II Flows": [header, ["2023-01", number]], "III Volumes": []}
    assert read_case(grids).plant.periods[0].inflow.value == pytest.approx(28.3168 * 2.6784, 1e-5)


@pytest.mark.parametrize("unit", [None, "hm³"])
def test_a_percentage_of_storage_is_refused(unit):
    with pytest.raises(InputError, match="does not say of which volume"):
        imported("storage_in_percent.csv", "storage", unit=unit)


def test_a_missing_last_level_is_taken_between_readings():
    with pytest.raises(InputError, match="--missing-days"):
        imported("levels_without_month_ends.csv", "storage")
    # The level rises 0.01 m a day from 105 m, and the curve holds 10 hm³ a metre from 100 m.
    assert imported("levels_without_month_ends.csv", "storage", missing=10)[1][1] == pytest.approx(
        53
    )


def test_scientific_notation_has_no_thousands_mark():
    assert [row[1] for row in imported("scientific.csv", "prices")[1:]] == [68.75, 71.25]


def test_a_json_file_is_called_what_it_is(tmp_path):
    (tmp_path / "a.csv").write_text('{"values": [{"date": "2030-01-01", "flow": "5"}]}')
    with pytest.raises(InputError, match="JSON"):
        import_series(small(), tmp_path / "a.csv", "flows")


@pytest.mark.parametrize("title", ["Flows in lakhs of m3", "Caudales en miles", "Flows (furlongs)"])
def test_a_file_whose_unit_is_unclear_asks_for_it(tmp_path, title):
    (tmp_path / "a.csv").write_text(f"{title}\nMonth,Flow\n2030-01,5\n2030-02,6\n")
    with pytest.raises(Question, match="--unit"):
        import_series(small(), tmp_path / "a.csv", "flows")
    assert "in cfs" in str(import_series(small(), tmp_path / "a.csv", "flows", unit="cfs").message)


def test_a_sheets_name_is_not_blamed_on_its_first_cell():
    grids = small() | {"II Flows (cfs)": [["Month", "Flow (m³/s)"], ["2022-12", 1]]}
    assert on_summary(grids)["II Flows (cfs)!A1"].startswith("The sheet's name says “cfs”")
