"""Feasibility relaxation: an LP for the smallest change to given limits that allows a plan.

Each change is an elastic variable, which relaxes some limits or adds water, at a cost. The rows are
linearised, so where a constraint is curved the program is solved again at each answer until it
settles (successive LP with a trust region).
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.limits import RAMP_KINDS, LimitKind
from alicura_xl.solve.autodiff import Number
from alicura_xl.solve.infeasible.instance import Instance
from alicura_xl.solve.lp.constraints import (
    RiverConstraints,
    RowBlock,
    plan_from_columns,
    stack_rows,
)
from alicura_xl.solve.lp.highs import InfeasibleProgram, LinearProgram
from alicura_xl.solve.lp.simplex import Simplex
from alicura_xl.solve.plan import Plan
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.river import RiverPlan

_MOST_ROUNDS = 60
_PROXIMAL_COST = (
    1e-7  # the cost of moving the plan, so that what is free does not wander between rounds
)
_CONVERGED = 1e-7  # of the cost: a step that gains less is not taken
_OVERHANG = 1e-6  # of the lake's ends, so that a limit which lies on one binds first


@dataclass
class Constraint:
    """One plant's limits of one kind, at most one a period; or its water balances, if `kind` is
    None.
    """

    plant: int
    kind: LimitKind | None
    periods: np.ndarray  # by period: whether it is imposed
    values: Array  # the limit, by period
    # Each pair has, by period, an elastic variable (or −1 for none), and how far each unit of that
    # variable relaxes the limit or adds water.
    elastics: list[tuple[np.ndarray, Number]] = field(default_factory=list)


class ElasticSolution(NamedTuple):
    amounts: Array  # by elastic variable
    plans: Sequence[Plan]  # of the problems as they were given
    duals: list[Array]  # by constraint and period; absolute for a limit, signed for a balance


@dataclass
class ElasticProgram:
    """Built by `impose` and `add_variables`, and by linking the two in `Constraint.elastics`.

    An elastic variable is in hm³, or in what `Problem.hm3_per_unit` makes of another unit.
    """

    instance: Instance
    constraints: list[Constraint] = field(default_factory=list)
    _costs: list[float] = field(default_factory=list)
    _most: list[float] = field(default_factory=list)

    def add_variables(self, costs: Number, most: Number = np.inf) -> np.ndarray:
        """Adds an elastic variable for each cost, with an upper bound. Returns their indices."""
        first, costs = len(self._costs), np.atleast_1d(costs)
        self._costs += costs.tolist()
        self._most += (most + 0 * costs).tolist()
        return np.arange(first, len(self._costs))

    def impose(
        self, plant: int, kind: LimitKind | None, periods: np.ndarray | None = None
    ) -> Constraint:
        """Adds the problem's own limits of a kind, or its balances, in all or some of
        the periods.
        """
        problem = self.instance.problems[plant]
        always = kind in (None, LimitKind.MIN_VOLUME)  # its zero is a limit too
        limited = problem.is_limited(kind) if kind and not always else np.full(len(problem), True)
        values = problem.limit(kind) if kind else np.zeros(len(problem))
        self.constraints.append(
            Constraint(plant, kind, limited if periods is None else limited & periods, values)
        )
        return self.constraints[-1]

    @cached_property
    def is_curved(self) -> bool:
        """Whether some constraint is nonlinear, so that one linear program is not enough."""
        for constraint in self.constraints:
            kind, problem = constraint.kind, self.instance.problems[constraint.plant]
            if kind is None:
                is_curved = problem.area is not None
            else:
                is_curved = kind in RAMP_KINDS or (
                    kind.depends_on_head and problem.efficiency_varies
                )
            if is_curved and constraint.periods.any():
                return True
        return False

    def solve(
        self, start: Sequence[Plan] | None = None, *, stay_near: bool = False
    ) -> ElasticSolution:
        """Raises `InfeasibleProgram` if the elastic variables do not suffice.

        Where a constraint is curved, the answer is a local optimum reached from the plans `start`.
        The first step may go to any vertex, unless it must `stay_near` them.
        """
        river = self.instance.river
        linearised = RiverConstraints(RiverPlan(river, tuple(start or map(_at_rest, river.plants))))
        program, blocks = self._program(linearised)
        simplex = Simplex(program, river.volume_scale)
        point, duals = simplex.values, simplex.row_duals
        if self.is_curved:
            if stay_near:
                point = np.append(linearised.point, np.zeros(len(self._costs)))
            point, duals = self._successive_lp(linearised, point, duals)
        amounts = point[len(linearised.point) :]
        parts = np.split(duals, np.cumsum([len(rows.period) for rows in blocks]))
        by_period: list[Number] = [
            np.bincount(rows.period, np.abs(part) if constraint.kind else part, len(self.instance))
            for constraint, rows, part in zip(self.constraints, blocks, parts, strict=False)
        ]
        amounts = np.where(amounts > 1e-3 * river.tolerance, amounts, 0.0)
        return ElasticSolution(amounts, _plans(linearised, point), by_period)

    def _successive_lp(
        self, first: RiverConstraints, point: Array, duals: Array
    ) -> tuple[Array, Array]:
        """Steps until the real physics holds at the point and no step gains. Returns it, and its
        duals.
        """
        river, count = first.river, len(first.point)
        tolerance = 1e-2 * river.tolerance
        radius, last, best = np.inf, np.zeros(count), None
        for turn in range(_MOST_ROUNDS):
            program, _ = self._program(RiverConstraints(RiverPlan(river, _plans(first, point))))
            try:
                step, duals = _step(program, point, count, radius, river.volume_scale)
            except InfeasibleProgram:
                if radius > river.volume_scale:
                    break
                radius *= 8
                continue
            if _residual(program, point) <= tolerance:
                if best is None or program.cost @ point >= program.cost @ best[0] - tolerance:
                    best = point, duals
                if program.cost @ step <= river.tolerance - _CONVERGED * program.cost @ point:
                    break
            size = np.abs(step[:count]).max()
            # A step that undoes much of the last swings about a breakpoint or a smooth optimum.
            if step[:count] @ last < 0 and size > max(0.4 * np.abs(last).max(), tolerance):
                radius = max(0.3 * min(size, radius), tolerance)
            elif size > 0.99 * radius and turn < _MOST_ROUNDS // 5:
                radius *= 1.5
            point, last = point + step, step[:count]
        return best or (point, duals)

    def _program(self, linearised: RiverConstraints) -> tuple[LinearProgram, list[RowBlock]]:
        """The LP and its blocks of rows: one for each constraint, and then the spill links.

        The columns are the river's, followed by the elastic variables.
        """
        count, size = len(self.instance), len(linearised.point)
        blocks = [self._block(constraint, linearised) for constraint in self.constraints]
        lower, upper = np.zeros(size), np.full(size, np.inf)
        for plant, (own, first) in enumerate(
            zip(linearised.plants, linearised.firsts, strict=False)
        ):
            (low, high), margin = self.instance.extents[plant], _OVERHANG * own.problem.volume_scale
            lower[first : first + count], upper[first : first + count] = low - margin, high + margin
            absent = first + count + np.flatnonzero(own.problem.band_share == 0)
            upper[absent] = 0
            if own.splits_spill:
                blocks.append((linearised.spill_links(plant), np.zeros(count), np.zeros(count)))
                upper[absent + own.problem.band_share.size + count] = 0
        cost = np.append(np.zeros(size), np.negative(self._costs))
        lower, upper = np.append(lower, np.zeros(len(self._most))), np.append(upper, self._most)
        return stack_rows(cost, lower, upper, blocks), [rows for rows, _, _ in blocks]

    def _block(
        self, constraint: Constraint, linearised: RiverConstraints
    ) -> tuple[RowBlock, Array, Array]:
        """A constraint's rows with its elastic variables, scaled to hm³, and their two limits."""
        plant, kind = constraint.plant, constraint.kind
        rows = (
            linearised.limit_rows(plant, kind, constraint.periods)
            if kind
            else linearised.balances(plant)
        )
        parts = [(rows.rows, rows.columns, rows.entries)]
        for variables, rates in constraint.elastics:
            (relaxed,) = np.nonzero(variables[rows.period] >= 0)
            rates = (rates[rows.period] if np.ndim(rates) else rates) * rows.share
            rates = rates if kind and kind.is_minimum else -rates
            parts.append(
                (relaxed, variables[rows.period][relaxed] + len(linearised.point), rates[relaxed])
            )
        at, columns, entries = map(np.concatenate, zip(*parts, strict=True))
        size = self.instance.problems[plant].hm3_per_unit(kind) if kind else 1.0
        limit, free = constraint.values[rows.period] * rows.share * size, np.inf + rows.share
        least, most = (limit, free) if kind and kind.is_minimum else (-free, limit)
        if kind is None:  # a balance that is not imposed is left free
            least, most = (np.where(constraint.periods, limit, side) for side in (-free, free))
        rows = RowBlock(rows.period, rows.share, rows.constant * size, at, columns, entries * size)
        return rows, least, most


def _plans(linearised: RiverConstraints, point: Array) -> tuple[Plan, ...]:
    pairs = zip(linearised.river.plants, linearised.firsts, strict=False)
    return tuple(plan_from_columns(problem, point[first:]) for problem, first in pairs)


def _at_rest(problem: Problem) -> Plan:
    """A plan to start from, which holds the initial volume and releases nothing."""
    zero = np.zeros(len(problem))
    return Plan(problem, zero + problem.initial_volume, 0 * problem.band_share, zero)


def _residual(program: LinearProgram, point: Array) -> float:
    """The largest violation of a row at this point."""
    amounts = program.activities(point)
    return float(np.max([program.row_lower - amounts, amounts - program.row_upper]))


def _step(
    program: LinearProgram, point: Array, count: int, radius: float, scale: float
) -> tuple[Array, Array]:
    """The best step from `point` and its duals, with the first `count` columns within the radius.

    Each column is split into a step up and a step down, so that moving the plan can carry a small
    cost.
    """
    amounts, size, is_plan = program.activities(point), len(point), np.arange(len(point)) < count
    rooms = np.array([program.upper - point, point - program.lower])
    upwards_and_downwards = LinearProgram(
        (np.array([program.cost, -program.cost]) - _PROXIMAL_COST * is_plan).ravel(),
        np.zeros(2 * size),
        np.clip(rooms, 0, np.where(is_plan, radius, np.inf)).ravel(),
        program.row_lower - amounts,
        program.row_upper - amounts,
        np.tile(program.rows, 2),
        np.append(program.columns, program.columns + size),
        np.append(program.entries, -program.entries),
    )
    simplex = Simplex(upwards_and_downwards, scale)
    up, down = simplex.values.reshape(2, size)
    return up - down, simplex.row_duals
