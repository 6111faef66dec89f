import pytest
from hypothesis import given
from hypothesis import strategies as st

from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Quantity
from alicura_xl.read.case import read_case
from alicura_xl.read.cells.numbers import Numbers
from tests.read.books import assert_same, each, errors, paper, small


def read(text, peers=()):
    return Numbers(Quantity.PRICE.unit, peers, peers).read(text)


@pytest.mark.parametrize(
    ("text", "value"),
    [
        *(("33,55", 33.55), ("33.55", 33.55), ("1.338,51", 1338.51), ("1,338.51", 1338.51)),
        *(("1\u00a0338,5", 1338.5), ("1\u202f338", 1338), ("1'338.5", 1338.5), ("0,824", 0.824)),
        *(("1.234.567", 1234567), ("1234,567", 1234.567), ("$ 33,55", 33.55), ("33,55 €", 33.55)),
        *(("U$S 5", 5), ("USD 5", 5), ("-$5", -5), ("$-5", -5), ("−5,5", -5.5), ("(5.5)", -5.5)),
        *(("1,5E+03", 1500), ("+7", 7), (",5", 0.5), ("12 $/MWh", 12)),
    ],
)
def test_text_numbers(text, value):
    assert read(text) == value


@pytest.mark.parametrize(
    "value",
    [
        *("2.824", "2,824", "1.2.3", "12 34", "1,23,4", "5-6", "--5", "nan", "inf", "1e999", "1_0"),
        *("33*", "<5", "5 kg", "5%", "3 $/kWh", "10²", "MIL 5", True, float("nan"), 10**400),
    ],
)
def test_what_is_not_plainly_a_number_is_refused(value):
    assert not isinstance(read(value), float)


@pytest.mark.parametrize(
    ("peers", "value"),
    [(["3,5"], 2824), (["3.5"], 2.824), ([2500, 3100], 2824), ([2.5, 3.1], 2.824)],
)
def test_other_cells_settle_a_doubtful_number(peers, value):
    assert read("2.824", peers) == value


def test_peers_that_allow_both_readings_settle_nothing():
    assert "2.824 or 2824" in str(read("2.824", ["3,5", "1.5", 3000]))


@given(st.integers(-(10**11), 10**11), st.sampled_from([",.", ".,", " ,", "\u00a0.", "'."]))
def test_any_formatted_amount_reads_back(cents, marks):
    text = f"{cents / 100:,.2f}".translate(str.maketrans(",.", marks))
    assert read(text) == cents / 100


@pytest.mark.parametrize("text", ["2.824", "2,824", "2 824", "2824 hm³", "2,824 km³"])
def test_the_curve_settles_the_initial_volume(text):
    assert read_case(paper(initial_volume=text)).plant.reservoir.initial_volume.value == 2824


def test_a_small_lake_takes_the_decimal_reading():
    assert read_case(small(initial_volume="2.824")).plant.reservoir.initial_volume.value == 2.824


def test_a_small_lake_says_nothing_of_its_turbines():
    assert "2.556 or 2556" in errors(small(maximum_turbined_volume="2.556"))["Settings!B3"]
    assert (
        read_case(paper(spillway_capacity="3.000")).plant.given["spillway_capacity"].value == 3000
    )
    case = read_case(paper(installed_power="1.500", efficiency="281.6"))
    assert case.plant.given["installed_power"].value == 1.5


def test_the_initial_volume_settles_the_curve():
    grids = paper()
    for row in grids["IV Curve"][1:]:
        row[1] = f"{row[1]:,.0f}".replace(",", ".")
    assert_same(grids, paper())
    grids["Settings"] = paper(initial_volume="2.824")["Settings"]
    assert "3.15 or 3150" in errors(grids)["IV Curve!B2"]


def test_a_workbook_pasted_as_spanish_text():
    def spanish(number):
        return f"{number:,.2f}".translate(str.maketrans(",.", ".,")).removesuffix(",00")

    assert_same({name: each(rows, spanish) for name, rows in paper().items()}, paper())


def test_currencies_are_kept_and_never_mixed():
    grids = small()
    grids["I Prices"][1][1], grids["I Prices"][2][1] = "€ 10", "20 EUR"
    assert read_case(grids).currency == "€"
    grids["I Prices"][3][1] = "USD 30"
    assert "one currency" in errors(grids)["I Prices!B4"]


@pytest.mark.parametrize(
    ("text", "quantity", "factor"),
    [
        *(("hm ³", "VOLUME", 1), ("Mm3", "VOLUME", 1), ("m^3", "VOLUME", 1e-6)),
        *(("TAF", "VOLUME", 1.233481838), ("hm³ a month", "VOLUME", 1), ("10⁶ m³", "VOLUME", 1)),
        *(("m³/seg", "FLOW", 1), ("ft³/s", "FLOW", 0.028316847), ("cfs", "FLOW", 0.028316847)),
        *(("TAF/day", "FLOW", 14.27641016), ("msnm", "LEVEL", 1), ("ft", "LEVEL", 0.3048)),
        *(("GWh/hm³", "EFFICIENCY", 1000), ("kWh/m³", "EFFICIENCY", 1000)),
        *(("MW/(m³/s)", "EFFICIENCY", 277.7777778), ("MWh/TAF", "EFFICIENCY", 0.810713194)),
        *(("$/Mwh", "PRICE", 1), ("€/kWh", "PRICE", 1000), ("CHF per MWh", "PRICE", 1)),
        *(("S//MWh", "PRICE", 1), ("$/m³", "WATER_VALUE", 1e6), ("kW", "POWER", 0.001)),
        ("MWh/(TAF·ft)", "HEAD_CONSTANT", 0.810713194 / 0.3048),
    ],
)
def test_units(text, quantity, factor):
    unit = parse_unit(text)
    assert (unit.quantity.name, unit.factor) == (quantity, pytest.approx(factor))


@pytest.mark.parametrize(
    "text", ["gallons", "k$/MWh", "M$/MWh", "c$/kWh", "cents/kWh", "%/semana", "hm³/year", "$/MW"]
)
def test_unknown_units(text):
    assert parse_unit(text) is None


def test_every_suggested_unit_is_read():
    for quantity in Quantity:
        assert parse_unit(quantity.value[0]).same(quantity.unit)
        assert all(map(parse_unit, quantity.value))
