"""Firm energy: the largest minimum energy, the same in every period, that still has a plan."""

from __future__ import annotations

from collections.abc import Sequence

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.findings import SolverError
from alicura_xl.model.limits import LimitKind
from alicura_xl.solve import physics
from alicura_xl.solve.bound_propagation import volume_bounds
from alicura_xl.solve.dispatch import dispatch
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.engine import fullest_plan
from alicura_xl.studies.policies.sdp_stage import weighted_violation

_HALVINGS = 27
_MOST_SETTLING = 50
_PRECISION = 1e-3  # of the search that asks the solver


def firm_energy(problems: Sequence[Problem]) -> Array:
    """Returns the firm energy (MWh a period) of feasible problems of one plant and horizon.

    It is found by bisection. Each target is simulated in all the problems at once, releasing no
    more than it needs. That is exact where a fuller lake is never worse; elsewhere the solver is
    asked too.
    """
    first, simulation = problems[0], _FirmYieldSimulation(problems)
    tops = [np.minimum(p.max_turbined * p.efficiency_range[1], p.max_power).min() for p in problems]
    feasible, infeasible = np.zeros(len(problems)), np.array(tops)
    for _ in range(_HALVINGS):
        middle = (feasible + infeasible) / 2
        works = simulation.delivers(middle)
        feasible, infeasible = (
            np.where(works, middle, feasible),
            np.where(works, infeasible, middle),
        )
    fuller_is_better = not (
        first.tailwater_loss or first.end_level or (first.efficiency.slopes < 0).any()
    )
    for index in np.flatnonzero(~(simulation.delivers(feasible) & fuller_is_better)).tolist():
        feasible[index] = _searched(problems[index], feasible[index], tops[index])
    return feasible


class _FirmYieldSimulation:
    """Keeps each lake as high as a target allows. Within a period, arrays run by problem."""

    def __init__(self, problems: Sequence[Problem]) -> None:
        self._high = np.array([volume_bounds(problem)[1] for problem in problems]).T
        inflows = np.array([problem.inflow for problem in problems]).T
        limits = {kind: np.array([p.limit(kind) for p in problems]).T for kind in LimitKind}
        self._periods = [
            problems[0]
            .at(index)
            .changed(inflow=inflow, limits={kind: rows[index] for kind, rows in limits.items()})
            for index, inflow in enumerate(inflows)
        ]

    def delivers(self, target: Array) -> np.ndarray:
        """Returns, for each problem, whether its target, in MWh a period, is met within all the
        limits.
        """
        start, feasible = self._high[0], np.ones(len(target), dtype=bool)
        for period, high in zip(self._periods, self._high[1:], strict=True):
            water, energy = start + period.inflow, np.maximum(period.min_energy, target)
            top = np.minimum(high, physics.end_volume(period, start, water, period.least_release))
            if period.end_level:
                top = np.minimum(top, physics.volume_after_fall(period, start, -period.max_rise))
            end = top
            for _ in range(_MOST_SETTLING):  # the release lowers the head that it depends on
                move = physics.transition(period, start, end)
                end = np.minimum(
                    top, physics.end_volume(period, start, water, energy / move.efficiency)
                )
                if np.abs(end - move.volume)[feasible].max(initial=0) <= period.zero_tolerance:
                    break
            move = physics.transition(period, start, end)
            promised = period.with_limits({LimitKind.MIN_ENERGY: energy})
            violations = dispatch(promised, move.release, 1 / move.efficiency).violations
            every = [
                *violations,
                weighted_violation(period, start, end, move.release),
                period.min_volume - end,
            ]
            start, feasible = (
                end,
                feasible & (np.max(every, axis=0) <= period.feasibility_tolerance),
            )
        return feasible


def _searched(problem: Problem, feasible: float, top: float) -> float:
    """Bisection by the solver.

    Its first trial is just above `feasible`, which usually settles it.
    """
    trial = feasible * (1 + _PRECISION) + 1e-6 * top
    while top - feasible > _PRECISION * feasible + 2e-6 * top and trial < top:
        try:
            energy = np.maximum(problem.min_energy, trial)
            plan = fullest_plan(problem.with_limits({LimitKind.MIN_ENERGY: energy}))
        except SolverError:  # too near the edge to tell
            plan = None
        feasible, top = (trial, top) if plan else (feasible, trial)
        trial = (feasible + top) / 2
    return feasible
