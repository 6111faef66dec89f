"""The linear model: the paper's linear program, in which each plant's efficiency is constant.

The lake's area and level are still curves. They are replaced by their tangents, and the program is
solved again with the tangents at its own plan until that plan stops moving. That is Newton's
method, and it can cycle between two plans, each best at the other's slopes. If it does, the slopes
are held and the lines only shifted (the chord method), until the plan is true to the lake's shape.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import HEAD_KINDS, RAMP_KINDS, LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.lp.highs import InfeasibleProgram
from alicura_xl.solve.lp.program import RiverProgram
from alicura_xl.solve.lp.simplex import Ranges, Simplex
from alicura_xl.solve.plan import Plan, solver_failure
from alicura_xl.solve.polyline import Polyline, Tangents
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverPlan, RiverProblem

_MOST_ROUNDS, _MOST_SHIFTS = 8, 40


def is_linear(problem: Problem) -> bool:
    """Whether the problem is a linear program as it stands."""
    if problem.efficiency_varies or problem.area or problem.end_level:
        return False
    return problem.final_value.concave_hull() is problem.final_value


def solve_linear_river(feasible: RiverPlan) -> RiverPlan:
    """The optimum of a river whose plants are all `is_linear`, given any plan.

    Duality proves it.
    """
    efficiencies = [float(plant.efficiency.ys[0]) for plant in feasible.river.plants]
    return LinearModel(feasible, efficiencies).plan


class Duals(NamedTuple):
    """One plant's part of the dual solution, in $/hm³."""

    water_value: Array  # of each period's balance
    release_limit_value: Array
    minimum_release_value: Array  # never positive
    reduced_costs: Array  # by column: positive at an upper bound, negative at a lower one


class LinearModel:
    """Solves on creation, and checks the benefit against the dual objective.

    Args:
        feasible: Any feasible plan of the real river. The first tangents are taken at it.
        efficiencies: Each plant's constant η, in MWh/hm³.

    Attributes:
        plan: The optimum. Its river is the linearised one.
        relaxed: By plant, the kinds of limit that had to be relaxed, if no plan meets the limits on
            power and energy at a constant efficiency.
    """

    def __init__(self, feasible: RiverPlan, efficiencies: Sequence[float]) -> None:
        river, near, self._efficiencies = feasible.river, feasible, efficiencies
        self.relaxed: Sequence[list[LimitKind]] = [[] for _ in river.plants]
        try:
            self._solve(self._linearised(river, near))
        except InfeasibleProgram:
            counted = near.with_river(self._linearised(river, near)).plans
            plants, self.relaxed = zip(*map(relax_to_plan, river.plants, counted), strict=True)
            river = river.with_plants(plants)
            self._solve(self._linearised(river, near))
        if any(problem.area or problem.end_level for problem in river.plants):
            self._move_tangents(river, near)
            self._shift_lines(river)
        self.dual_objective = self._simplex.dual_objective
        if not abs(self.dual_objective - self.plan.benefit) <= self.plan.river.benefit_tolerance:
            raise solver_failure("the dual objective differs from the benefit")

    def duals(self, plant: int) -> Duals:
        """Returns the duals of the rows and columns that the paper's tables have."""
        problem, (columns, rows) = self.plan.river.plants[plant], self._paper_part(plant)
        row_duals, reduced_costs = self._duals
        balances, maxima, minima = np.split(row_duals[rows], [len(problem), 2 * len(problem)])
        of_minimum = np.zeros(len(problem))
        of_minimum[problem.min_release > 0] = minima
        return Duals(balances, maxima, of_minimum, reduced_costs[columns])

    def cost_ranges(self, plant: int) -> Ranges:
        return self._ranges[0].part(self._paper_part(plant)[0]).around_current()

    def rhs_ranges(self, plant: int) -> Ranges:
        """A balance's right-hand side has the plant's own inflow, without the water from above."""
        return self._ranges[1].part(self._paper_part(plant)[1]).around_current()

    @cached_property
    def _duals(self) -> tuple[Array, Array]:
        return self._simplex.row_duals, self._simplex.reduced_costs

    @cached_property
    def _ranges(self) -> tuple[Ranges, Ranges]:
        return self._simplex.ranges()

    def _paper_part(self, plant: int) -> tuple[slice, slice]:
        """A plant's columns of volumes and flows, and its rows of balances and releases."""
        problem = self.plan.river.plants[plant]
        column, row = self._program.first_column[plant], self._program.first_row[plant]
        columns = len(problem) * (len(problem.band_names) + 2)
        rows = 2 * len(problem) + int((problem.min_release > 0).sum())
        return slice(column, column + columns), slice(row, row + rows)

    def _solve(self, linear: RiverProblem) -> None:
        program = RiverProgram(linear)
        simplex = Simplex(program.program, linear.volume_scale)
        simplex.prefer(program.preference)
        self._program, self._simplex = program, simplex
        self.plan: RiverPlan = program.plan_of(simplex.values).checked()

    def _move_tangents(self, river: RiverProblem, near: RiverPlan) -> None:
        for _ in range(_MOST_ROUNDS):
            pairs = zip(near.plans, self.plan.plans, strict=True)
            if all(np.abs(a.volume - b.volume).max() <= a.problem.tolerance for a, b in pairs):
                return
            near = self.plan
            try:
                self._solve(self._linearised(river, near))
            except InfeasibleProgram:
                return

    def _shift_lines(self, river: RiverProblem) -> None:
        for _ in range(_MOST_SHIFTS):
            pairs = list(zip(river.plants, self.plan.plans, strict=True))
            if all(_is_true_to_shape(*pair) for pair in pairs):
                return
            own = zip(self.plan.river.plants, pairs, strict=True)
            try:
                self._solve(river.with_plants([_shifted(linear, *pair) for linear, pair in own]))
            except InfeasibleProgram:
                return

    def _linearised(self, river: RiverProblem, near: RiverPlan) -> RiverProblem:
        return river.with_plants([*map(_linearise, river.plants, self._efficiencies, near.plans)])


def _linearise(problem: Problem, efficiency: float, near: Plan) -> Problem:
    """The problem with a constant η, a concave final value, and the lake's tangents at a plan."""
    area, level = problem.area, problem.end_level
    return problem.changed(
        efficiency=Polyline.constant(efficiency),
        tailwater_loss=None,
        final_value=problem.final_value.concave_hull(),
        area=area and area.tangents(near.mean_volume),
        start_level=level and level.tangents(near.start_volume),
        end_level=level and level.tangents(near.volume),
    )


def _shifted(linear: Problem, real: Problem, plan: Plan) -> Problem:
    """The linear problem with each line moved, at its own slope, to meet its curve at the plan."""

    def moved(line: Tangents | None, curve: Polyline, at: Array) -> Tangents | None:
        return line and Tangents(at, curve(at), line.slopes)

    return linear.changed(
        area=moved(linear.area, real.area, plan.mean_volume),
        start_level=moved(linear.start_level, real.start_level, plan.start_volume),
        end_level=moved(linear.end_level, real.end_level, plan.volume),
    )


def _is_true_to_shape(real: Problem, plan: Plan) -> bool:
    """Whether a linear plan has the real lake's evaporation, and meets its limits on the level."""
    error = np.abs(plan.evaporated - physics.evaporated(real, plan.mean_volume)).max()
    return bool(error <= real.tolerance) and not ramp_excesses(real, plan)


def ramp_excesses(real: Problem, plan: Plan) -> dict[LimitKind, Array]:
    """For each limit on fall or rise that a plan breaks on the real lake, the metres by period."""
    on_curve, found = replace(plan, problem=real), {}
    for kind in filter(real.has, RAMP_KINDS):
        violation = on_curve.violation(kind)
        if (is_broken := violation > 10 * plan.problem.tolerance).any():
            found[kind] = np.where(is_broken, violation, 0) / real.hm3_per_unit(kind)
    return found


def relax_to_plan(problem: Problem, plan: Plan) -> tuple[Problem, list[LimitKind]]:
    """Relaxes the limits just enough for a plan, and lists those in MWh that had to give way.

    The plan's own problem says how its energy is counted. A feasible plan may also miss any limit
    or balance by the tolerance, which is more than HiGHS or the bound allows.
    """
    limits = {}
    for kind in problem.limits:
        if (is_violated := plan.violation(kind) > 0).any():
            limits[kind] = np.where(is_violated, plan.activity(kind), problem.limit(kind))
    inflow = problem.inflow + np.where(plan.imbalance > problem.zero_tolerance, plan.imbalance, 0)
    return problem.with_limits(limits, inflow=inflow), [
        kind for kind in limits if kind in HEAD_KINDS
    ]
