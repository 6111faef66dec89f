"""The smallest change to the user's own cells that gives a plan, in the model's units.

It is a feasibility relaxation with one elastic variable for each cell, however many periods, kinds
of limit and plants that cell sets. `_cost` says what counts as small. Where a constraint is curved,
the change is only locally the smallest.
"""

from __future__ import annotations

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np

from alicura_xl.model.case import Limit, Plant, Reading
from alicura_xl.model.cells import Cell
from alicura_xl.model.layout import LIMITS
from alicura_xl.model.limits import STORAGE_KINDS, LimitKind
from alicura_xl.model.settings import SETTINGS
from alicura_xl.model.text import Text
from alicura_xl.model.unit_parser import parse_unit
from alicura_xl.model.units import Quantity
from alicura_xl.solve.infeasible.elastic import Constraint, ElasticProgram, ElasticSolution
from alicura_xl.solve.infeasible.feasibility import kinds_imposed
from alicura_xl.solve.infeasible.instance import Instance
from alicura_xl.solve.infeasible.relaxation import lateness_weights, water_cost
from alicura_xl.solve.plan import Plan

LOSS_NAMES = {key: LIMITS.field(key).label for key in ("losses", "evaporation")}
# These inputs are facts and not choices, so a cure changes them last, and in this order.
_WATER_COST = {"initial_volume": 1.0, "losses": 1.1, "evaporation": 1.2, "inflow": 1.5}
_NAMES = LOSS_NAMES | {"inflow": Text("the inflow", "el aporte")}


class ModelInput(NamedTuple):
    """One number of the model that a cell sets: a limit, or else water by its key in
    `_WATER_COST`.
    """

    plant: int
    period: int
    what: Limit | str

    def value(self, plants: Sequence[Plant]) -> float:
        """Its value in these plants, which may be those of a changed workbook."""
        plant, what = plants[self.plant], self.what
        if isinstance(what, str):
            return _reading(plant, self.period, what).value
        own = (x for limit in plant.periods[self.period].limits for x in (limit, *limit.others))
        return next((x.value for x in own if (x.kind, x.cell) == (what.kind, what.cell)), np.nan)


class CellChange(NamedTuple):
    """The change that one cell needs.

    A cell may set many numbers of the model. `target` is the one that makes the change necessary,
    and the three values are that number's, in the model's unit.
    """

    cell: Cell
    name: Text
    target: ModelInput
    value: float  # as it is now
    needed: float
    furthest: float  # the furthest value that the cell admits
    periods: int  # how many periods the cell sets


class _Effect(NamedTuple):
    """What a cell's elastic variable does to one number of the model."""

    target: ModelInput
    constraint: int  # its index in the elastic program
    rate: float  # how far the target's value moves for each unit of the cell's variable
    water: float  # hm³ for each unit of that value


@dataclass
class _CellVariable:
    effects: list[_Effect] = field(default_factory=list)

    @property
    def size(self) -> float:
        """The divisor that makes one unit of the variable 1 hm³, in the period that it affects
        most.
        """
        return max(effect.rate * effect.water for effect in self.effects)


def smallest_change(
    instance: Instance, fixed: Collection[Cell] = (), whatever_inflows: bool = False
) -> list[CellChange]:
    """The changes, in order of period. Cells that are `fixed` are left as they are.

    Raises `InfeasibleProgram` if the other cells cannot give a plan.
    """
    changes, plans = _solve(instance, fixed, whatever_inflows, None)
    if any(isinstance(change.target.what, str) for change in changes):
        # What less evaporation would save depends on the lake's area, which is now known.
        changes, _ = _solve(instance, fixed, whatever_inflows, plans)
    return sorted(changes, key=lambda change: (change.target.period, change.cell))


def _solve(
    instance: Instance,
    fixed: Collection[Cell],
    whatever_inflows: bool,
    guess: Sequence[Plan] | None,
) -> tuple[list[CellChange], Sequence[Plan]]:
    """The changes and their plans. Curved constraints are first linearised at `guess`, if given."""
    elastic, variables = ElasticProgram(instance), dict[Cell, _CellVariable]()
    for plant in range(len(instance.case.plants)):
        effects = [*_limit_effects(elastic, plant, kinds_imposed(whatever_inflows))]
        if not whatever_inflows:
            effects += _water_effects(elastic, plant, guess[plant] if guess else None)
        for cell, effect in effects:
            if cell and cell not in fixed:
                variables.setdefault(cell, _CellVariable()).effects.append(effect)
    for variable in variables.values():
        variable.effects = _with_true_rates(variable.effects)
    variables = {cell: variable for cell, variable in variables.items() if variable.effects}
    for variable in variables.values():
        size = variable.size
        variable.effects = [effect._replace(rate=effect.rate / size) for effect in variable.effects]
        most = min(_room(instance, effect.target) / effect.rate for effect in variable.effects)
        [number] = elastic.add_variables(_cost(instance, variable.effects), most)
        for effect in variable.effects:
            _attach(elastic.constraints[effect.constraint], effect, number)
    solution = elastic.solve(guess)
    moves = zip(variables.items(), solution.amounts.tolist(), strict=True)
    return [
        _change(instance, solution, *item, move) for item, move in moves if move
    ], solution.plans


def _limit_effects(
    elastic: ElasticProgram, plant: int, kinds: list[LimitKind]
) -> Iterator[tuple[Cell | None, _Effect]]:
    """Imposes each of a plant's limits, and yields its cell with the effect of changing it.

    Limits that are not the tightest are imposed too, since they may bind once another is relaxed.
    """
    data, problem = elastic.instance.case.plants[plant], elastic.instance.problems[plant]
    count = len(problem)
    sizes = {kind: problem.hm3_per_unit(kind) for kind in kinds}
    constraint_of: dict[tuple[LimitKind, int], int] = {}
    for index, period in enumerate(data.periods):
        # A period may have several limits of one kind. The nth of each goes in the nth constraint.
        seen = dict.fromkeys(kinds, 0)
        for limit in period.limits:
            kind = limit.kind
            is_void = kind.is_minimum and limit.value <= 0 and kind is not LimitKind.MIN_VOLUME
            if kind not in seen or is_void:
                continue
            seen[kind] += 1
            if (key := (kind, seen[kind])) not in constraint_of:
                constraint_of[key] = len(elastic.constraints)
                elastic.constraints.append(
                    Constraint(plant, kind, np.zeros(count, bool), np.zeros(count))
                )
            constraint = elastic.constraints[constraint_of[key]]
            constraint.periods[index], constraint.values[index] = True, limit.value
            for one in (limit, *limit.others, *_followed_turbines(limit)):
                effect = _Effect(
                    ModelInput(plant, index, one), constraint_of[key], one.per_unit, sizes[kind]
                )
                yield one.cell if one.unit else None, effect


def _followed_turbines(limit: Limit) -> list[Limit]:
    """Returns the turbines' limit, if `Release limit` is set to "turbine capacity".

    The release limit then equals the turbines' limit, so changing that cell relaxes both.
    """
    if limit.name is not SETTINGS["release_limit"].label or not limit.follows:
        return []
    turbines = limit.follows[0][0]
    per_unit = sum(one.per_unit for one, _ in limit.follows)  # a week has a part in each month
    return [turbines._replace(value=limit.value, per_unit=per_unit)]


def _water_effects(
    elastic: ElasticProgram, plant: int, guess: Plan | None
) -> list[tuple[Cell | None, _Effect]]:
    """Imposes a plant's balances, and gives each cell of water with the effect of changing it."""
    data, problem = elastic.instance.case.plants[plant], elastic.instance.problems[plant]
    elastic.impose(plant, None)
    means = guess.mean_volume if guess else np.full(len(problem), problem.initial_volume)
    areas = problem.area(means) if problem.area else 0 * means
    found = []
    for index, period in enumerate(data.periods):
        for key in _WATER_COST if index == 0 else [*LOSS_NAMES, "inflow"]:
            value, cell = _reading(data, index, key)
            target, water = (
                ModelInput(plant, index, key),
                areas[index] if key == "evaporation" else 1.0,
            )
            # One cell may serve several periods. A loss shrinks by the same share in each, and an
            # inflow grows by the same flow.
            rate = value if key in LOSS_NAMES else period.span.days
            if _room(elastic.instance, target) > 0 and water > 0:
                found.append((cell, _Effect(target, len(elastic.constraints) - 1, rate, water)))
    return found


def _reading(plant: Plant, period: int, key: str) -> Reading:
    owner = plant.reservoir if key == "initial_volume" else plant.periods[period]
    reading: Reading = getattr(owner, key)
    return reading


def _with_true_rates(effects: list[_Effect]) -> list[_Effect]:
    """Makes the rates say how each number moves when the cell's content is changed.

    The reader's `per_unit` is for a bare number typed in the cell. It needs correcting in two
    cases. A level has none, and is moved as its volume. And text such as "50 m³/s" under a header
    in hm³ comes to a different amount in each month, so each period must move in proportion to its
    own.
    """
    limits = [effect.target.what for effect in effects if isinstance(effect.target.what, Limit)]
    if limits and not any(limit.per_unit for limit in limits):  # a level, moved as its volume
        return [effect._replace(rate=1.0) for effect in effects]
    typed = [limit.typed for limit in limits]
    if limits and min(typed) > 0 and max(typed) > min(typed) * (1 + 1e-9):  # text in another unit
        return [e._replace(rate=e.rate * n) for e, n in zip(effects, typed, strict=True)]
    return [effect for effect in effects if effect.rate > 0]


def _room(instance: Instance, target: ModelInput) -> float:
    """How far the target's value can move, in the direction that relaxes it."""
    what, (low, high) = target.what, instance.extents[target.plant]
    if isinstance(what, str):
        value = target.value(instance.case.plants)
        # The initial volume is a measurement, so it may be raised only if it is below the curve.
        # A loss may fall to zero.
        return {"initial_volume": low - value, "inflow": np.inf}.get(what, value)
    if what.kind in STORAGE_KINDS:
        return max(what.value - low if what.kind.is_minimum else high - what.value, 0.0)
    if not what.kind.is_minimum:
        return np.inf
    # A minimum may fall by this cell's part of it. Other cells may set the period's other days.
    return what.typed * what.per_unit or what.value


def _cost(instance: Instance, effects: list[_Effect]) -> float:
    """Returns the cost of one unit of a cell's variable.

    For a limit it is the water freed in each period, weighted by the limit's `reluctance` and by
    `lateness_weights`. For an inflow, a loss or the initial volume it is one much larger penalty.
    """
    late, costs = lateness_weights(len(instance)), dict[tuple[int, int], float]()
    for (plant, period, what), _, rate, water in effects:
        if isinstance(what, str):
            return water_cost(instance) * _WATER_COST[what] * float(late[effects[-1].target.period])
        cost = rate * water * what.kind.row.reluctance * late[period]
        costs[plant, period] = max(cost, costs.get((plant, period), 0.0))
    return sum(costs.values())


def _attach(constraint: Constraint, effect: _Effect, variable: int) -> None:
    """Links an elastic variable to one period of a constraint, in the first slot that is free."""
    period, count = effect.target.period, len(constraint.periods)
    if all(variables[period] >= 0 for variables, _ in constraint.elastics):
        constraint.elastics.append((np.full(count, -1), np.zeros(count)))
    variables, rates = next(slot for slot in constraint.elastics if slot[0][period] < 0)
    variables[period], rates[period] = (
        variable,
        effect.rate * (1.0 if constraint.kind else effect.water),
    )


def _change(
    instance: Instance, solution: ElasticSolution, cell: Cell, variable: _CellVariable, move: float
) -> CellChange:
    """Describes a variable's move at the last period in which its constraint binds."""
    binding = [
        e for e in variable.effects if abs(solution.duals[e.constraint][e.target.period]) > 1e-6
    ]
    target, _, rate, _ = max(binding or variable.effects, key=lambda effect: effect.target.period)
    what, value, room = target.what, target.value(instance.case.plants), _room(instance, target)
    if isinstance(what, str):
        name, falls = (
            _NAMES.get(what) or start_name(instance.case.plants[target.plant]),
            what in LOSS_NAMES,
        )
    else:
        name, falls = what.name, what.kind.is_minimum
        room = min(room, _outage(instance.case.plants[target.plant], what))
    if len({effect.target.plant for effect in variable.effects}) == 1:
        name = instance.case.at_plant(name, target.plant)
    sign, periods = -1 if falls else 1, len({effect.target.period for effect in variable.effects})
    needed = value + sign * min(move * rate, room)
    return CellChange(cell, name, target, value, needed, value + sign * room, periods)


def _outage(plant: Plant, limit: Limit) -> float:
    """Returns the capacity that is out of service, which is the most that `Available power` can
    add.

    The program may ask for more, because it can raise `Installed power` in the same cure.
    """
    unit, installed = parse_unit(limit.unit or ""), plant.reservoir.installed_power
    if limit.name is not LIMITS.field("available_power").label or unit is None:
        return np.inf
    whole = 100 if unit.quantity is Quantity.PERCENT else installed.value if installed else np.inf
    return max(whole / unit.factor - limit.typed, 0) * limit.per_unit


def start_name(plant: Plant) -> Text:
    """The name of the setting that gave the initial volume."""
    by_level = "initial_level" in plant.given and "initial_volume" not in plant.given
    return SETTINGS["initial_level" if by_level else "initial_volume"].label
