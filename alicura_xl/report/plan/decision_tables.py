"""The first period's decision and the gains over the baselines, as tables of Summary."""

from __future__ import annotations

from collections.abc import Iterator

from alicura_xl.drawing.table import Column, Table
from alicura_xl.model.span_words import during
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.by_plant import plant_column
from alicura_xl.report.facts import Fact, facts_table
from alicura_xl.report.plan.decision import FirstPeriod, decision_data, left_if_alone, left_if_full
from alicura_xl.report.plan.duals import EARNED
from alicura_xl.report.plan.firmness import range_columns, range_facts
from alicura_xl.report.plan.ponds import ABOUT_RUN_ABOVE, pond_binds
from alicura_xl.solve.reservoir.engine import drawdown_periods
from alicura_xl.solve.solution import CaseSolution


def decision_table(solution: CaseSolution) -> Table:
    """A list of figures for one plant, or a row for each plant of a river."""
    if not solution.case.is_river:
        return facts_table(decision_facts(solution))
    return Table([*river_decisions(solution).columns, *range_columns(solution)])


def river_decisions(solution: CaseSolution) -> Table:
    money, results = solution.case.currency, [plant.nonlinear for plant in solution.plants]
    decisions, per_volume = list(map(FirstPeriod.of, solution.plants)), f"{money}/hm³"
    columns = [
        Column(key, title, [getattr(decision, key) for decision in decisions], unit)
        for key, title, unit in [
            ("release", words.RELEASE, "hm³"),
            ("mean_flow", words.MEAN_RELEASE, "m³/s"),
            ("spilled", words.SPILLED, "hm³"),
            ("end_level", words.END_LEVEL, "m"),
            ("run_above_price", words.RUN_ABOVE, f"{money}/MWh"),
        ]
    ]
    values = [result.water_values.single[0] for result in results]
    columns.append(Column("water_value", words.WATER_VALUE, values, per_volume))
    for key, title in EARNED.items():
        parts = [getattr(result.marginals.water_value_parts, key)[0] for result in results]
        columns.append(Column(f"water_value_{key}", title, parts, per_volume))
    return Table([plant_column([plant.name for plant in solution.case.plants]), *columns])


def decision_facts(solution: CaseSolution) -> Iterator[Fact]:
    data, money = decision_data(solution), solution.case.currency
    both = Text("Turbined plus spilled.", "Turbinado más vertido.")
    yield Fact(words.RELEASE, data["release"], "hm³", both)
    yield Fact(words.MEAN_RELEASE, data["mean_flow"], "m³/s")
    yield Fact(words.SPILLED, data["spilled"], "hm³")
    yield Fact(words.END_LEVEL, data["end_level"], "m")
    about = ABOUT_RUN_ABOVE if pond_binds(solution.plants[0])[0] else words.ABOUT_RUN_ABOVE
    yield Fact(words.RUN_ABOVE, data["run_above_price"], f"{money}/MWh", about)
    name = Text("Benefit with the lake kept full", "Beneficio con el embalse lleno")
    how = Text(
        "The lake as high as every limit allows, and then the best operation, starting {when}.",
        "El embalse tan alto como permiten todos los límites, y luego la mejor operación, que "
        "empieza {when}.",
        when=during(solution.case.spans[-drawdown_periods(solution.river.plants[0])]),
    )
    yield Fact(name, data["kept_full_benefit"], money, how)
    name = Text("Gain over keeping it full", "Ganancia sobre mantenerlo lleno")
    yield Fact(
        name, data["gain_over_kept_full"], money, sentences(words.IF_TRUE, left_if_full(solution))
    )
    yield from range_facts(solution)


def _stranded(solution: CaseSolution) -> Text | None:
    alone = solution.engine.decentralised
    if not alone.stranded:
        return None
    return Text(
        "That would leave no plan for {names}, so those above give way just enough.",
        "Eso dejaría sin plan a {names}, por lo que las de arriba ceden lo justo.",
        names=[solution.case.plants[number].name for number in alone.stranded],
    )


def _who_gains(solution: CaseSolution) -> Text | None:
    gains, noise = (
        solution.engine.decentralised.gains(solution.nonlinear.plan),
        1e-6 * abs(solution.nonlinear.benefit),
    )
    every, parts = [plant.name for plant in solution.case.plants], []
    for sign, en, es in ((1, "Better off", "Ganan"), (-1, "Worse off", "Pierden")):
        if names := [n for n, gain in zip(every, gains, strict=True) if sign * gain > noise]:
            parts.append(Text(f"{en}: {{names}}.", f"{es}: {{names}}.", names=names))
    return sentences(*parts) if parts else None


def gain_facts(solution: CaseSolution) -> Iterator[Fact]:
    data, money = decision_data(solution), solution.case.currency
    how = Text(
        "From the top down, each earns the most that it can from what reaches it.",
        "De arriba hacia abajo, cada una gana lo más que puede con lo que le llega.",
    )
    name = Text("Benefit, each plant for itself", "Beneficio, cada central por sí misma")
    yield Fact(name, data["alone_benefit"], money, sentences(how, _stranded(solution)))
    name = Text("Gain from planning together", "Ganancia por planificar juntas")
    yield Fact(
        name,
        data["gain_over_alone"],
        money,
        sentences(_who_gains(solution), left_if_alone(solution)),
    )
    how = Text(
        "Each lake as high as every limit allows until the last month (or the last half of a "
        "shorter plan), when each plant sells what it can.",
        "Cada embalse tan alto como permiten todos los límites hasta el último mes (o la última "
        "mitad de un plan más corto), en que cada central vende lo que puede.",
    )
    name = Text("Benefit with the lakes kept full", "Beneficio con los embalses llenos")
    yield Fact(name, data["kept_full_benefit"], money, how)
    left = left_if_full(solution)
    name = Text("Gain over keeping them full", "Ganancia sobre mantenerlos llenos")
    yield Fact(name, data["gain_over_kept_full"], money, sentences(words.IF_TRUE, left))
