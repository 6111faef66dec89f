"""The words that the reader knows. The names of the inputs are declared with them, in `layout`.

Words are in lower case and without accents, as `fold` spells them. A list of stems matches any word
that starts with one. The lists say what is understood: a word that is in none of them, where a unit
would stand, is reported to the user and never dropped.
"""

from __future__ import annotations

from typing import TypeVar

T = TypeVar("T")


def _words(*lines: str) -> frozenset[str]:
    return frozenset(" ".join(lines).split())


def _stems(*lines: str) -> tuple[str, ...]:
    return tuple(" ".join(lines).split())


def _phrases(*lines: str) -> tuple[str, ...]:
    return tuple(", ".join(lines).split(", "))


def _spellings(table: dict[str, T]) -> dict[str, T]:
    return {name: meaning for names, meaning in table.items() for name in names.split()}


# Units, each with its size in the model's unit. Spaces and dots are taken out of their spellings.

FOOT = 0.3048  # m
TAF = 1000 * 43_560 * FOOT**3 / 1e6  # hm³ in a thousand acre-feet
VOLUMES = _spellings(
    {
        "hm3 mm3 mcm 106m3 gl hectometroscubicos cubichectometres cubichectometers": 1.0,
        "m3 cubicmetres cubicmeters metroscubicos": 1e-6,
        "dam3 103m3": 1e-3,
        "km3": 1e3,
        "taf kaf": TAF,
        "af acft acreft acrefeet acrefoot": TAF / 1e3,
        "maf": TAF * 1e3,
        "ft3 pie3 pies3 cuft cubicfeet piescubicos": FOOT**3 / 1e6,
        "litres liters litros lt lts": 1e-9,
    }
)
FLOWS = _spellings(
    {
        "cms cumec cumecs m3s m3s1": 1.0,
        "cfs cusec cusecs": FOOT**3,
        "kcfs": 1e3 * FOOT**3,
        "l/s l/seg ltsseg": 1e-3,
    }
)
LEVELS = _spellings(
    {
        "m msnm snm mign migm mca masl mamsl metres meters metros": 1.0,
        "ft feet pies ftasl ftamsl ftmsl": FOOT,
    }
)
DEPTHS = _spellings({"mm milimetros": 1.0, "cm": 10.0, "inch inches pulgadas": 25.4})
AREAS = _spellings(
    {"km2 sqkm": 1.0, "ha hectares hectareas": 0.01, "m2": 1e-6, "acres": 43_560e-6 * FOOT**2}
)
ENERGIES = {"kwh": 1e-3, "mwh": 1.0, "gwh": 1e3}
POWERS = {"kw": 1e-3, "mw": 1.0, "gw": 1e3}
PERCENTS = _spellings({"% percent porciento": 1.0})
HOURS = _spellings({"h hs hr hrs hours horas h/d h/day h/dia": 1.0})
MONTHS = _spellings({"month months mes meses": 1.0})
FACTORS = _spellings({"pu x × 1 factor": 1.0})
EFFECTIVE_RATES = _spellings({"%pa %ea %/y %/a": "year"})
CURRENCIES = _spellings(
    {
        "USD US$ U$S U$D DOLAR DOLARES DOLLAR DOLLARS": "USD",
        "EUR € EURO EUROS": "EUR",
        "$ PESO PESOS": "$",
        "ARS AR$": "ARS",
        "R$": "BRL",
        "£": "GBP",
    }
)
# These have the shape of a currency and are none: fractions and multiples of one, and other units.
NOT_MONEY = _words("K$ M$ MM$ MIL CTS CTV CEN MWH KWH GWH TWH BTU CFS CMS")
# The first words of the units that are spelt in several.
UNIT_STARTS = _words("cubic cu acre ac hectometros sq")
# Prose more often means something else by these, so they count only where a unit would stand.
AMBIGUOUS_UNITS = _words("m ha af gl % percent")
# These are units only as the whole of a header's brackets, or of a cell in a column of units.
ONLY_IN_HEADERS = {"in": "inches", "has": "ha"}
# Units that are not converted. They are listed so that a message can be sure of them.
FOREIGN_UNITS = _words(
    "gal gallon gallons galones barrel barrels barriles bbl mgd gpm btu mmbtu therm therms gj twh",
    "cent cents centavos mills ml l litre liter litro km yard yards",
)

# Multipliers. A billion is 10⁹ or 10¹², depending on the country, so it has no size here.

MULTIPLIERS: dict[str, float | None] = _spellings(
    {
        "hundreds cientos": 1e2,
        "thousand thousands mil miles": 1e3,
        "million millions millon millones": 1e6,
        "billion billions billon billones": None,
    }
)

# Times. "other" is a time that no amount can be given for.

SECONDS = {"second": 1, "minute": 60, "hour": 3600, "day": 86_400, "week": 604_800}
TIME_NOUNS = _spellings(
    {
        "s sec seg second segundo": "second",
        "min minute minuto": "minute",
        "h hr hour hora": "hour",
        "d day days dia dias": "day",
        "wk wks week weeks sem semana semanas": "week",
        "mo month months mes meses": "month",
        "yr year years annum ano anos": "year",
        "fortnight quincena quarter trimestre bimestre semestre season temporada": "other",
    }
)
# TEM and TEA are effective rates. A nominal one (TNA) is left out, since it needs a second period.
TIME_ADJECTIVES = _spellings(
    {
        "hourly horario horaria horarios horarias": "hour",
        "daily diario diaria diarios diarias": "day",
        "weekly semanal semanales": "week",
        "monthly mensual mensuales tem": "month",
        "yearly annual annually anual anuales tea": "year",
        "fortnightly biweekly quincenal quincenales quarterly trimestral trimestrales": "other",
        "bimestral bimestrales semestral semestrales": "other",
    }
)
PER = _words("per por /")
PER_AFTER_UNIT = PER | _words("a al each cada")

# The other words of a phrase that gives a unit.

LEAD_INS = _words("in en : = ( [")  # a unit would stand after one of these
LINKING_WORDS = _words("of the de del la el los las at a al for para on with con sin and y is are")
# They speak of all the values, as "Values in TAF" does.
GENERAL_WORDS = _words(
    "note notes nota notas nb all given expressed values value data figures numbers unit units",
    "measure todo todos todas valores valor datos cifras unidad unidades medida estan esta es son",
    "se expresan expresados expresadas expresado expresada dados table tabla above below in en as",
    "1 2 i ii iii iv limits limites curve curva plant plants central centrales",
)
# They describe a quantity and leave its size alone.
DESCRIPTIVE_STEMS = _stems(
    "mean aver avg medi promedi provis prelim estim fore pronos hist natur observ net gross brut",
    "spot real nominal draft borrador correct correg cont total final measur approx aprox revis",
    "constant corrient current local efectiv effectiv requer requir exigid permit allow",
)
# They say where numbers came from, as in "Converted from flows in m³/s".
SOURCE_STEMS = _stems("conver from calcul deriv based segun partir obteni source fuente")
# They confine a unit to some of the values.
EXCEPTIONS = _words("except excepto salvo since desde until hasta only solo after before")
HEADER_WORDS = _words("header encabezado unidad")  # "To enter flows, write m³/s in the header"
ROW_WORDS = _words("row rows fila filas column columns columna columnas")  # "Una fila por año"
UNIT_HEADERS = _words("unit units unidad unidades unidade unid ud uds um uom einheit unite")
CURRENCY_HEADERS = _words("currency moneda divisa moeda devise wahrung")

# In a note beside a value, these say that the value is not the whole story.

PART_OF_THE_TIME = _stems(
    "weekend weekday saturday sunday holiday night daytime sabado domingo feriado habiles",
    "laborable noche nocturn diurn",
)
CALLED_OFF = _stems("cancel postpon suspend anulad posterg reprogram reschedul descartad")
FOR_GOOD = _stems("decommission retired permanent definitiv indefinid onwards adelante desafect")
MACHINES = _words(
    "unit turbine machine generator group grupo unidad turbina maquina generador",
    "units turbines machines generators groups grupos unidades turbinas maquinas generadores",
)
OBLIGATIONS = _stems("must never below above least exceed bajar superar debe nunca menos exceder")
RANGE_WORDS = _words("until till to through hasta a al")

# What labels a row or a column that is no input.

REMARKS = _stems("note nota comment coment obs remark source fuente")
# Columns of text that describe a plant or a row, and that nobody expects the plan to follow.
DESCRIPTIONS = _stems(
    "descri detail detalle reason motivo causa cause ref river rio basin cuenca owner operator",
    "operador propietari empresa company concesion provin state countr pais locat ubicac region",
    "author autor responsab type tipo name nombre event evento task tarea trabajo horario",
)
ROW_NUMBERS = _words("n no nro num number numero id item orden order")
TITLE_BLOCK = _words("date fecha revision rev version")
WORKED_OUT = _words("util muerto acumulado range difference change")  # "Volumen útil"
# A row of the curve may be called "Maximum level" and be no summary.
PARTS_OF_A_LAKE = _words(
    "min max storage capacity volume pool level embalse capacidad volumen almacenamiento cota nivel"
)
STATISTICS = {
    "sum": _words("total totals totales subtotal sum suma derrame"),
    "mean": _words("mean average avg prom promedio promedios media medias medio medios modulo"),
    "median": _words("median mediana"),
    "min": _words("min minimos minimas"),
    "max": _words("max maximos maximas"),
    "deviation": _words("std stdev sd desvio desviacion deviation"),
    "count": _words("count cantidad"),
}

# Words in place of a value, without their spaces.

EVERY_MONTH = _words("all every everymonth allmonths always todos todoslosmeses cadames siempre")
WHOLE_YEAR = _phrases("annual, anual, yearly, year, all year, todo el ano")
EVERY_PLANT = _words("all allplants todas todos todaslascentrales")
NOTHING = _words(
    "none ninguno ninguna na noaplica nolimit sinlimite unlimited libre sinrestriccion"
)
ONWARDS = _words("untilfurthernotice onwards open hastanuevoaviso enadelante indefinido")

# Headers. Those of the second chance are tried only where the table could not be read without.

PLANT_HEADERS = _phrases("plant, central, planta, usina, reservoir, embalse, plant name, plantname")
WEEK_HEADERS = _phrases(
    "week, semana, week starting, week beginning, week of, start of week, semana del",
    "inicio de semana",
)
START_HEADERS = _phrases(
    "from, desde, start, start date, start month, inicio, fecha inicial, fecha de inicio",
    "mes inicial",
)
END_HEADERS = _phrases("until, to, end, end date, hasta, fin, fecha fin, fecha final")
MONTH_HEADERS = _words("month months mes meses")
HEADER_QUALIFIERS = _words(
    "net neta netas required requerida requerido allowed permitido permitida"
)
# By sheet and column. A header may carry the unit that its name implies.
SECOND_CHANCE = {
    ("limits", "month"): _phrases(
        "fecha inicio, fecha desde, date from, from date, a partir de, vigente desde, valid from",
        "vigencia desde, rige desde, effective from, desde el",
    ),
    ("limits", "until"): _phrases(
        "fecha fin, fecha hasta, date to, to date, finish, termino",
        "vigente hasta, vigencia hasta, valid to, valid until, hasta el",
    ),
    ("limits", "maximum_release"): _phrases(
        "max flow (m³/s), caudal max (m³/s), max outflow (m³/s), caudal erogado max (m³/s)"
    ),
    ("limits", "minimum_flow"): _phrases("min outflow, caudal erogado min, caudal ambiental"),
    ("limits", "maximum_turbined_volume"): _phrases(
        "max turbined flow (m³/s), max turbine flow (m³/s), caudal turbinado max (m³/s)"
    ),
    ("tailwater", "flow"): _phrases("q"),
    ("tailwater", "level"): _phrases("h, z"),
    ("plants", "plant"): _phrases("name, nombre, usina, reservoir, embalse, station, dam, presa"),
}

# A sheet with one of these words in its name may be meant as that input.

USERS_OWN_SHEETS = _words("plan plans planes plant planta central")  # no misspellings of "Plants"
UNRELATED_SHEETS = _phrases("cash flow, chart, graph, grafico, profit, ganancia")
SHEET_WORDS = {
    "bands": _words("bands bandas"),
    "limits": _words(
        "limits limit limites limite constraint constraints restriction restrictions restriccion",
        "restricciones outage outages maintenance mantenimiento mantenimientos indisponibilidad",
        "indisponibilidades parada paradas",
    ),
    "settings": _words("settings parameters parametros configuracion configuration ajustes"),
    "prices": _words("prices price precios precio tariff tariffs tarifa tarifas"),
    "tailwater": _words("tailwater tailrace restitucion"),
    "curve": _words("curve curves curva curvas bathymetry batimetria"),
    "flows": _words(
        "flows flow inflows inflow caudales caudal aporte aportes afluentes hydrology hidrologia"
    ),
    "volumes": _words("volumes volume volumenes volumen"),
    "plants": _words("plants centrales"),
}

# The quantity that a series' header names, as regular expressions.

QUANTITY_PATTERNS = {
    "price": "prices?|precios?|precos?|preise?|prix|tarif+a?s?|cost[eo]?s?|custos?|cm[go]|lmp|pld",
    "flow": "(stream)?flows?|caudal(es)?|vaz(ao|oes)|discharge|debit|gasto|abfluss",
    "volume": "volum(es?|en|enes)|derrames?",
    "inflow": r"inflows?|aport\w+|aflu[ei]n\w+|entrantes?|ingresos?|zufluss",
    "release": r"outflows?|releases?d?|eroga\w+|defluen\w+|salientes?|turbin\w+|spill\w*|vertid\w+",
    "losses": r"evap\w*|loss(es)?|perdidas?",
    "storage": r"storage|stored|embalsad[oa]|almacen\w+|armazen\w+",
    "level": "levels?|cotas?|nivel(es)?|elevation|elev|stage|alturas?|niveau|pegel",
    "energy": r"energ\w+|genera[tc]ion|geracao|power|potencia",
    "other": r"rain\w*|precip\w*|lluvias?|chuvas?|snow\w*|nieve|temp|temperatur[ae]|demanda?|load",
}


# What a name means, so that "Minimum level" is not taken for a misspelt "Maximum level".

QUANTITY_STEMS = {
    "volume": "volum storage",
    "level": "level cota nivel elevation",
    "flow": "flow caudal inflow aporte afluente",
    "release": "release eroga outflow efluente",
    "power": "power potencia",
    "energy": "energ",
    "price": "price precio",
    "cost": "costs costo coste",
    "efficiency": "efficien eficien rendimiento",
    "area": "area superficie",
    "loss": "loss perdida",
    "rate": "rate tasa",
}
QUALIFIER_STEMS = {
    "minimum": "min lowest least lower",
    "maximum": "max highest upper",
    "mean": "mean average media medio promedio",
    "initial": "initial inicial start inicio",
    "final": "final end ultimo",
    "rise": "rise ascenso subida",
    "fall": "fall descenso bajada",
    "turbined": "turbin",
    "spilled": "spill vert",
    "tailwater": "tailwater restitucion",
    "live": "live util dead muerto",
    "installed": "install instalad",
    "available": "available disponib",
    "unavailable": "unavail indisponib",
}
NEGATIONS = ("no", "not", "non", "sin")

# The example row of the template's Limits: its dates and its power. As text, it limits nothing.

EXAMPLE_OUTAGE = ("2025-06-30", "2025-07-13", "0")

# Our own sheets, which are neither inputs nor the user's.

RESULT_SHEETS = _phrases(
    "summary, resumen, v duals, v duales, vi plan, vii cost ranges, vii rangos de costos",
    "viii rhs ranges, viii rangos de recursos, limit values, valor de los limites, totals, totales",
    "river, rio, whole river, todo el rio, values used, valores usados, checks, controles",
    "inputs read, datos leidos, inputs by period, datos por periodo, formulas, paper check",
    "cotejo con el articulo, rule, regla, release table, tabla de erogacion, outlook, perspectiva",
    "water value map, mapa del valor del agua, river model, modelo del rio, scenarios, escenarios",
    "scenario runs, corridas de escenarios, scenario levels, cotas de escenarios, backtest",
    "prueba historica, retrospective, retrospectiva, retrospective months, retrospectiva mensual",
    "retrospective weeks, retrospectiva semanal, retrospective days, retrospectiva diaria",
)
OPERATION_TITLES = _phrases("the plan to operate by, el plan de operacion")
