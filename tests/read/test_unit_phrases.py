"""Every way of naming a unit, a multiplier or a time, in every place: it is applied or reported."""

from itertools import product

import pytest

from alicura_xl.model.findings import InputError
from alicura_xl.model.formats import formatted
from alicura_xl.model.limits import LimitKind
from alicura_xl.read.case import read_case
from alicura_xl.read.importing.edits import import_series
from tests.read.books import small

FEBRUARY = 28 * 86_400  # s
CUBIC_FOOT = 0.3048**3 / 1e6  # hm³
# What the number 1 comes to in February, in hm³. `None` is a phrase that has no one meaning.
BASES = {
    "en": {"m³": 1e-6, "cubic feet": CUBIC_FOOT, "acre-ft": 43_560 * CUBIC_FOOT, "hm3": 1.0},
    "es": {"m3": 1e-6, "pies cúbicos": CUBIC_FOOT, "litros": 1e-9, "Hm³": 1.0},
}
MULTIPLIERS = {
    "en": {"{}": 1, "thousand {}": 1e3, "millions of {}": 1e6, "10^6 {}": 1e6, "lakhs of {}": None},
    "es": {"{}": 1, "mil {}": 1e3, "millones de {}": 1e6, "{} x 1000": 1e3, "decenas de {}": None},
}
TIMES = {
    "en": {"": 1, "/s": FEBRUARY, " per day": 28, " a week": 4, " per fortnight": None},
    "es": {"": 1, " por segundo": FEBRUARY, " diarios": 28, "/semana": 4, " quincenales": None},
}
LONE = {  # phrases without a base unit, which leave the column's default under them
    "en": {"thousands": None, "x1000": None, "gallons": None, "furlongs": None, "cfs-days": None},
    "es": {
        "miles": None,
        "millones": None,
        "galones": None,
        "fanegas": None,
        "10³": None,
        "x 1.000": None,
    },
}
WORDS = {
    "en": ("Month", "Inflow", "Minimum release", "in", "Values", "Unit", "Notes", "Source: AIC"),
    "es": ("Mes", "Aporte", "Erogación mínima", "en", "Valores", "Unidad", "Notas", "Fuente: AIC"),
}


def phrases(language):
    parts = (table[language].items() for table in (MULTIPLIERS, BASES, TIMES))
    for (wrap, times), (base, size), (time, count) in product(*parts):
        yield wrap.format(base + time), times and count and times * size * count
    yield from LONE[language].items()


def places(language, name, phrase):
    """Tables of one row, for February 2023 with the number 1, by where the phrase stands."""
    month, _, _, within, values, unit, notes, source = WORDS[language]
    head, row = [month, name], ["2023-02", 1]
    return {
        "header": [[month, f"{name} ({phrase})"], row],
        "header without brackets": [[month, f"{name} {within} {phrase}"], row],
        "second header row": [head, [None, f"({phrase})"], row],
        "title": [[f"{name} ({phrase})"], [], head, row],
        "title after a source": [[f"{source}. {name} {within} {phrase}"], [], head, row],
        "footnote": [head, row, [], [f"* {values} {within} {phrase}."]],
        "long footnote": [head, row, [], [f"{source}. " * 30 + f"{values} {within} {phrase}"]],
        "column of units": [[*head, unit], [*row, phrase]],
        "note in the row": [[*head, notes], [*row, f"{within} {phrase}"]],
        "beside the table": [[*head, None, f"{values} {within} {phrase}"], row],
        "number format": [head, [row[0], formatted(1.0, f'0 "{phrase}"')]],
    }


def outcome(grids, value_of, sheet):
    """What was read, or "reported" if the run stops or Summary warns about that sheet."""
    try:
        case = read_case(grids)
    except InputError as error:
        assert any(f.cell and f.cell.sheet.startswith(sheet) for f in error.findings)
        return "reported"
    loud = [f for f in case.warnings if case.in_horizon(f) and f.cell.sheet.startswith(sheet)]
    return "reported" if loud else value_of(case.plant.periods[0])


def inflow(period):
    return period.inflow.value


def least_release(period):
    return period.tightest(LimitKind.MIN_RELEASE)[0].value


def most_turbined(period):
    return period.tightest(LimitKind.MAX_TURBINED)[0].value


def february(**settings):
    return small(start_month="Feb 2023", months=1, **settings)


def is_right(found, expected):
    return found == "reported" or (expected and found == pytest.approx(expected, rel=1e-9, abs=0))


TARGETS = {"III Volumes": (1, inflow), "Limits": (2, least_release)}


@pytest.mark.parametrize(("language", "sheet"), list(product(WORDS, TARGETS)))
def test_any_phrase_in_any_place_of_a_table(language, sheet):
    word, value_of = TARGETS[sheet]
    wrong, unread = [], []
    for phrase, expected in phrases(language):
        for place, rows in places(language, WORDS[language][word], phrase).items():
            found = outcome(february() | {sheet: rows}, value_of, sheet)
            if not is_right(found, expected) and (place, phrase) not in MAY_BE_ANY_WORD:
                wrong.append((place, phrase, found))
            if expected and found == "reported":
                unread.append((place, phrase))
    assert (wrong, unread) == ([], [])


# A lone word that is in no list cannot be told from a remark such as "est." in a number format,
# or "in progress" beside a row.
MAY_BE_ANY_WORD = set(
    product(("number format", "note in the row", "note"), ("furlongs", "fanegas"))
)


@pytest.mark.parametrize("language", WORDS)
def test_any_phrase_in_a_setting_or_a_sheets_name(language):
    wrong, name = [], "Maximum turbined volume"
    for phrase, expected in phrases(language):
        rows = {
            "label": [f"{name} ({phrase})", 1],
            "after the number": [name, f"1 {phrase}"],
            "column of units": [name, 1, phrase],
            "note": [name, 1, None, f"{WORDS[language][3]} {phrase}"],
        }
        for place, row in rows.items():
            grids = february(maximum_turbined_volume=None)
            grids["Settings"] = [["Setting", "Value", "Unit", "Notes"], *grids["Settings"][1:], row]
            found = outcome(grids, most_turbined, "Settings")
            if not is_right(found, expected) and (place, phrase) not in MAY_BE_ANY_WORD:
                wrong.append((place, phrase, found))
        grids = february()
        del grids["III Volumes"]
        grids[f"III Volumes ({phrase})"] = [["Month", "Inflow"], ["2023-02", 1]]
        if not is_right(found := outcome(grids, inflow, "III Volumes"), expected):
            wrong.append(("sheet's name", phrase, found))
    assert wrong == []


@pytest.mark.parametrize("language", WORDS)
def test_any_phrase_in_a_files_preamble(language, tmp_path):
    wrong, (month, name, _, within, *_) = [], WORDS[language]
    for phrase, expected in phrases(language):
        text = f"# Station 12\n# {name} {within} {phrase}\n{month};{name}\n2023-02;1\n2023-03;1\n"
        (tmp_path / "a.csv").write_text(text, encoding="utf-8")
        try:
            grids = import_series(february(), tmp_path / "a.csv", "volumes").apply(february())
        except InputError:
            grids = None
        found = inflow(read_case(grids).plant.periods[0]) if grids else None
        if found != (expected and pytest.approx(expected, rel=1e-9, abs=0)):
            wrong.append((phrase, found))
    assert wrong == []


@pytest.mark.parametrize(
    ("words", "count"),
    [
        *(("Daily values", 28), ("Valores diarios", 28), ("per week", 4), ("por semana", 4)),
        *(("Weekly release", 4), ("Erogación semanal", 4), ("Monthly values", 1)),
        *(("Annual values", None), ("Valores quincenales", None), ("por año", None)),
    ],
)
@pytest.mark.parametrize("unit", ["", " (hm³)"])
def test_a_time_that_stands_apart_from_its_unit(words, count, unit):
    head, row = ["Month", f"Minimum release{unit}"], ["2023-02", 1]
    tables = ([[words], [], head, row], [head, row, [], [words]], [[*head, "Notes"], [*row, words]])
    for rows in tables:
        found = outcome(february() | {"Limits": rows}, least_release, "Limits")
        assert is_right(found, count) and (found != "reported" or count != 1)


@pytest.mark.parametrize(
    ("value", "unit", "yearly"),
    [
        *((3, "% mensual", 1.03**12 - 1), ("3%", "% per month", 1.03**12 - 1)),
        *((formatted(0.03, "0%"), "mensual", 1.03**12 - 1), ("3 % TEM", "% a year", 1.03**12 - 1)),
        *((35, "% TEA", 0.35), (formatted(0.35, "0%"), "% a year", 0.35), (0.35, "p.u.", 0.35)),
    ],
)
def test_a_rate_of_interest_keeps_its_time(value, unit, yearly):
    grids = small()
    grids["Settings"] = [["Setting", "Value", "Unit"], *grids["Settings"][1:]]
    grids["Settings"].append(["Discount rate", value, unit])
    case = read_case(grids)
    assert (case.discount_rate, case.warnings) == (pytest.approx(yearly), ())


@pytest.mark.parametrize(
    "remark",
    [
        *("Annual overhaul of unit 2", "Parada anual", "Agreed with the AIC/ORSEP in 2019"),
        *("Central de 1000 MW", "Dates as dd/mm/yyyy", "Datos de la estación Paso Limay"),
        *("It has been revised", "Se ha corregido", "Alicurá (provisional)", "Una fila por año"),
        *("Measured in Paso Flores", "Serves 3 million people", "Ver planilla en la intranet"),
    ],
)
@pytest.mark.parametrize("sheet", TARGETS)
def test_an_ordinary_remark_raises_nothing(remark, sheet):
    head, row = ["Month", WORDS["en"][TARGETS[sheet][0]]], ["2023-02", 1]
    for rows in ([[remark], [], head, row], [head, row, [], [remark]]):
        assert read_case(february() | {sheet: rows}).warnings == ()
