import csv
from collections import defaultdict
from datetime import date, timedelta

import pytest

from alicura_xl.model.findings import InputError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.spans import Month
from alicura_xl.read.case import read_case
from alicura_xl.read.importing.edits import import_series
from alicura_xl.template.examples import example_grids
from tests.read.books import FOLSOM, needs_folsom, paper, settings, small

pytestmark = pytest.mark.slow

PLAIN = "Month,Price\n2023-01,1234.5\n2023-02,6\n2023-03,7\n"
SPANISH = "Mes;Precio en dólares (U$S/MWh)\nene-23;1.234,5\nfeb-23;6\nmar-23;7\n"


@pytest.fixture
def load(tmp_path):
    def load(data, kind="prices", grids=None, **options):
        path = tmp_path / "in.csv"
        path.write_bytes(data if isinstance(data, bytes) else data.encode())
        grids = small() if grids is None else grids
        imported = import_series(grids, path, kind, **options)
        assert imported.message.render("es") != str(imported.message)
        return imported.apply(grids), str(imported.message)

    return load


FILES = {
    "plain": PLAIN,
    "Windows": "\ufeff" + PLAIN.replace("\n", "\r\n"),
    "old Mac": PLAIN.replace("\n", "\r"),
    "tabs in UTF-16": PLAIN.replace(",", "\t").encode("utf-16"),
    "UTF-16 without a mark": PLAIN.encode("utf-16-be"),
    "bars": PLAIN.replace(",", " | "),
    "spaces": PLAIN.replace(",", "   "),
    "Spanish Excel": SPANISH.encode("cp1252"),
    "mixed encodings": SPANISH.encode() + "Fuente: compañía".encode("cp1252"),
    "declared separator": "sep=;\n" + SPANISH,
    "quoted": 'Month,Price\n"2023-01","1,234.50"\n="2023-02",6\n2023-03,"7"\n',
    "title and total": "Report, final\n\n" + PLAIN + "Mean,415.8\n",
    "no header": "01/01/2023;1234,5\n01/02/2023;6\n01/03/2023;7\n",
    "a table of years": "Year,Jan,Feb,Mar\n2023,1234.5,6,7\n",
    "a bar in a name": PLAIN.replace("Month", "Area,Month").replace("\n2", "\nBZN|FR,2"),
    "per kWh": "Date,Price ($/kWh)\n2023-01,1.2345\n2023-02,0.006\n2023-03,0.007\n",
}


@pytest.mark.parametrize("name", FILES)
def test_usual_files(load, name):
    case = read_case(load(FILES[name])[0])
    assert [period.price.value for period in case.plant.periods] == [1234.5, 6, 7]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        ("Month,Price\n2023-01,12,5\n2023-02,6\n", r"in.csv!C2: The row has more fields"),
        ("Month,Price\n2023-01,5\n2023-02,ask\n", "in.csv!B3: “ask” is not a number"),
        ("Month,Price\n2023-01,5\n2023-01,6\n", "twice"),
        ("Month,Price\n2023-01,5\nsoon,6\n", "not a month"),
        ("Month,Price\n2023-01,2.824\n", "2.824 or 2824"),
        ("Month,Price (p/therm)\n2023-01,5\n", "p/therm"),
        ("Month,Price,Demand\n2023-01,5,6\n", "several series.*“Price”, “Demand”"),
        ('Month,Price\n2023-01,"5\n2023-02,6\n', "quotation mark"),
        ("Month,Price\n", "No dates"),
        ("5\n6\n", "No dates"),
        (b"PK\x03\x04\x00\x00\x08abcdefghij", "not a CSV"),
    ],
)
def test_doubtful_files_are_refused(load, data, words):
    with pytest.raises(InputError, match=words):
        load(data)


def test_the_user_names_a_column_and_a_unit(load, tmp_path):
    data = "Month,Spot,Contract\n2023-01,5,0.06\n"
    grids, message = load(data, column="contract", unit="$/kWh")
    assert [period.price.value for period in read_case(grids).plant.periods] == [60, 20, 30]
    assert "$/kWh" in message
    with pytest.raises(InputError, match="Did you mean “Contract”"):
        load(data, column="contrac")
    with pytest.raises(InputError, match="says \\$/MWh"):
        load("Month,Price ($/MWh)\n2023-01,5\n", unit="$/kWh")


def test_a_year_table_gains_rows_below_the_users_notes(load):
    grids = paper()
    grids["I Prices"].append(["A note"])
    after, message = load("1997-03,1\n1997-04,2\n1994-04,3\n", grids=grids)
    assert after["I Prices"][3][1] == 3
    assert after["I Prices"][5][12] == 1
    assert after["I Prices"][6:] == [["A note"], ["1997/98", 2]]
    assert "Values replaced: 1" in message
    assert "without a value in the file: 34" in message


def test_values_take_the_sheets_unit_and_a_missing_sheet_is_made(load):
    grids, _ = load("Month,Inflow (m3/s)\n2023-02,100\n", "volumes")
    assert grids["III Volumes"][1][2] == 241.92
    grids, message = load("Month,Flow (cfs)\n2023-03,5\n2023-04,6\n", "flows")
    assert grids["II Flows"] == [
        ["Month", "Flow (cfs)"],
        [date(2023, 3, 1), 5],
        [date(2023, 4, 1), 6],
    ]
    assert "In 1 of these months “III Volumes” has a volume" in message


def test_another_currency_is_not_passed_off_as_the_sheets(load):
    grids = small()
    grids["I Prices"][0][1] = "Price (ARS/MWh)"
    with pytest.raises(InputError, match="one currency"):
        load(SPANISH, grids=grids)


def test_an_incomplete_month_is_left_out(load):
    lines = [f"{date(2023, 1, 1) + timedelta(days=n)},4" for n in range(40)]
    grids, message = load("\n".join(lines))
    assert [period.price.value for period in read_case(grids).plant.periods] == [4, 20, 30]
    assert "incomplete: Feb 2023" in message
    with pytest.raises(InputError, match=r"(?s)no value for 2023-01-06.*No period has"):
        load("\n".join(lines[:5] + lines[6:]))


@needs_folsom
def test_folsom_enters_through_the_import():
    taf, grids = 1.23348183754752, dict(example_grids("blank"))
    for kind, column in {"volumes": "inflow", "losses": "evap", "release": "outflow"}.items():
        grids = import_series(grids, FOLSOM, kind, column=column, unit="TAF/day").apply(grids)
    grids = import_series(grids, FOLSOM, "storage", column="storage", unit="TAF").apply(grids)
    grids["Settings"] = settings(initial_volume="200 TAF", maximum_turbined_volume="8600 ft³/s")
    grids["I Prices"] = [[str(Month(1955, 10) + n), 30] for n in range(732)]
    grids["IV Curve"] = [
        ["Level (ft)", "Volume (TAF)", "Efficiency"],
        [210, 0, 60],
        [466, 977, 250],
    ]
    grids["Limits"][3][4] = "Maximum volume (TAF)"
    grids["Limits"][4] = ["January", None, None, None, 400]
    case = read_case(grids)

    sums = defaultdict(float)
    with FOLSOM.open() as file:
        for row in csv.DictReader(file):
            month = Month(int(row[""][:4]), int(row[""][5:7]))
            for name in ("inflow", "evap", "outflow"):
                sums[name, month] += float(row[name] or 0) * taf
            sums["storage", month] = float(row["storage"] or 0) * taf
    assert (
        len(case.plant.periods),
        len(case.plant.history.inflows),
        len(case.plant.history.actual),
    ) == (732, 1344, 732)
    for period in case.plant.periods:
        turbined, spilled, volume = (r.value for r in case.plant.history.actual[period.span])
        found = (period.inflow.value, period.losses.value, turbined + spilled, volume)
        names = ("inflow", "evap", "outflow", "storage")
        assert found == pytest.approx([sums[name, period.span] for name in names])
    january = case.plant.periods[3]
    assert january.tightest(LimitKind.MAX_VOLUME)[0].value == pytest.approx(400 * taf)
    assert january.tightest(LimitKind.MAX_TURBINED)[0].value == pytest.approx(652.256, rel=1e-5)
    assert not any(finding.gross for finding in case.warnings)
