"""Compares the table of volumes with the table of flows."""

from __future__ import annotations

from collections import Counter, defaultdict
from collections.abc import Mapping
from math import log

from alicura_xl.model.case import Plant
from alicura_xl.model.findings import Finding
from alicura_xl.model.spans import Month, month_name
from alicura_xl.model.text import Text, sentences
from alicura_xl.read.checks.outliers import median, most_pressing
from alicura_xl.read.series.resampling import Monthly

_USED = Text("The volume is the one used.", "Se usa el volumen.")


def compare_tables(
    plant: Plant, volumes: Monthly, flows: Monthly, outliers: Mapping[Month, Finding]
) -> list[Finding]:
    """Differences beyond what rounding explains: by table, by column, or else by cell."""
    pairs = [(month, one, flows.values.get(month)) for month, one in volumes.values.items()]
    both = [month for month, _, flow in pairs if flow]
    if not both:
        return []
    volume_step, flow_step = _last_digit(volumes, both), _last_digit(flows, both)
    differ = []
    for month, (volume, _), flow in pairs:
        if flow is None or abs(volume - flow.value) <= 1e-4 * abs(volume):
            continue
        rounding = volume_step * volumes.unit.scale(volumes.target, month)
        rounding += flow_step * flows.unit.scale(flows.target, month)
        if abs(volume - flow.value) > 0.51 * rounding:
            differ.append(month)
    if _share_a_ratio(differ, len(both), volumes, flows):
        return [_whole_table(plant, differ, volumes, flows)]
    columns: dict[int, list[Month]] = defaultdict(list)
    for month in differ:
        columns[month.number].append(month)
    found, years = [], Counter([month.number for month in both])
    for number, months in columns.items():
        if _share_a_ratio(months, years[number], volumes, flows):
            found += _column(plant, months, volumes, flows)
        else:
            found += [_cell(month, volumes, flows, outliers.get(month)) for month in months]
    return found


def _last_digit(series: Monthly, months: list[Month]) -> float:
    """The place to which most of a table is rounded, in its own unit."""
    sample = months[:: max(len(months) // 40, 1)]
    places = sorted(
        len(f"{series.as_entered(m):.6f}".rstrip("0").partition(".")[2]) for m in sample
    )
    return 10.0 ** -places[len(places) * 2 // 3]


def _ratios(months: list[Month], volumes: Monthly, flows: Monthly) -> list[float]:
    pairs = ((volumes.values[month].value, flows.values[month].value) for month in months)
    return [volume / converted for volume, converted in pairs if converted]


def _share_a_ratio(months: list[Month], total: int, volumes: Monthly, flows: Monthly) -> bool:
    """Whether most of a set is off by one large factor, as under a wrong unit."""
    ratios = _ratios(months, volumes, flows)
    if len(ratios) < max(3, 2 * total / 3):
        return False
    usual = median(ratios)
    return abs(usual - 1) > 0.15 and all(
        abs(ratio - usual) <= 0.12 * abs(usual) for ratio in ratios
    )


def _whole_table(plant: Plant, months: list[Month], volumes: Monthly, flows: Monthly) -> Finding:
    message = Text(
        "The volumes are {ratio:.4g} times what the flows on “{sheet}” give, in {count} months. "
        "One of the two tables is in the wrong unit: write the right one in its header.",
        "Los volúmenes son {ratio:.4g} veces lo que dan los caudales de «{sheet}», en {count} "
        "meses. Una de las dos tablas está en otra unidad: escriba la correcta en su encabezado.",
        ratio=median(_ratios(months, volumes, flows)),
        sheet=flows.corner.sheet,
        count=len(months),
    )
    month = most_pressing(plant, months)
    return Finding(sentences(message, _USED), volumes.values[month].cell, month)


def _column(plant: Plant, months: list[Month], volumes: Monthly, flows: Monthly) -> list[Finding]:
    """The wrong table is the one whose column fits its neighbours worse."""
    name = month_name(months[0].number)
    same = all(abs(flows.as_entered(m) - volumes.as_entered(m)) < 0.051 for m in months)
    blame_flows = _misfit(flows, months, plant) >= _misfit(volumes, months, plant)
    wrong, other = (flows, volumes) if blame_flows else (volumes, flows)
    cause = (
        Text(
            "The {name} column repeats the numbers of “{sheet}”, so it is not in {unit}.",
            "La columna de {name} repite los números de «{sheet}», y por eso no está en {unit}.",
            name=name,
            sheet=other.corner.sheet,
            unit=wrong.unit.symbol,
        )
        if same
        else Text(
            "The {name} column is {ratio:.4g} times what “{sheet}” gives, so it seems not to be "
            "in {unit}.",
            "La columna de {name} es {ratio:.4g} veces lo que da «{sheet}», y parece no estar en "
            "{unit}.",
            name=name,
            ratio=median(_ratios(months, wrong, other)),
            sheet=other.corner.sheet,
            unit=wrong.unit.symbol,
        )
    )
    cure = Text("Convert the column, or clear it.", "Convierta la columna o bórrela.")
    message = sentences(cause, cure, _USED)
    if blame_flows:
        month = most_pressing(plant, months)
        return [Finding(message, flows.values[month].cell, month)]
    return [Finding(message, volumes.values[month].cell, month, gross=True) for month in months]


def _misfit(series: Monthly, months: list[Month], plant: Plant) -> float:
    record, distances = plant.history.inflows, []
    for month in months:
        around = [record[m].value for m in (month + -1, month + 1) if m in record]
        if around and min(*around, series.values[month].value) > 0:
            expected = sum(map(log, around)) / len(around)
            distances.append(log(series.values[month].value) - expected)
    return abs(median(distances)) if distances else 0.0


def _cell(month: Month, volumes: Monthly, flows: Monthly, outlier: Finding | None) -> Finding:
    (volume, cell), (converted, flow_cell) = volumes.values[month], flows.values[month]
    message = Text(
        "{month} has {volume} hm³ here, but the {flow} {unit} in {other} make {converted} hm³.",
        "{month} tiene aquí {volume} hm³, pero los {flow} {unit} de {other} dan {converted} hm³.",
        month=month,
        volume=volume,
        flow=flows.as_entered(month),
        unit=flows.unit.symbol,
        other=flow_cell,
        converted=converted,
    )
    # An odd volume that its flow contradicts by far is no flood or drought.
    gross = outlier is not None and (outlier.gross or not 1 / 3 < converted / (volume or 1e-9) < 3)
    verdict = (
        Text(
            "It is also far from the same month of other years, so it is almost surely wrong. "
            "Correct it, or clear it to use the flow.",
            "Además se aparta mucho del mismo mes de otros años, y casi seguro es un error. "
            "Corríjalo, o bórrelo para usar el caudal.",
        )
        if gross
        else sentences(Text("Correct one of the two.", "Corrija uno de los dos."), _USED)
    )
    return Finding(sentences(message, verdict), cell, month, volume - converted, gross)
