"""One plant's plan, what it earns, and the check that it meets every limit.

The check evaluates `physics` afresh, so it does not rest on the solver that made the plan.
"""

from __future__ import annotations

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding, SolverError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.text import Text
from alicura_xl.solve import physics
from alicura_xl.solve.dispatch import split_release
from alicura_xl.solve.problem import Problem


@dataclass(frozen=True, eq=False)
class Plan:
    """The volumes stored, turbined and spilled in each period, in hm³. It need not be feasible."""

    problem: Problem
    volume: Array  # at the end of each period
    turbined_by_band: Array  # by period and band
    spilled: Array

    @classmethod
    def from_volumes(cls, problem: Problem, volume: Array) -> Plan:
        """The plan that has these end volumes, with each period's release dispatched at
        its best.
        """
        move = physics.transition(problem, np.append(problem.initial_volume, volume[:-1]), volume)
        return cls(problem, volume, *split_release(problem, move.release, move.efficiency))

    @cached_property
    def start_volume(self) -> Array:
        return np.concatenate([[self.problem.initial_volume], self.volume[:-1]])

    @cached_property
    def mean_volume(self) -> Array:
        return (self.start_volume + self.volume) / 2

    @cached_property
    def turbined(self) -> Array:
        return np.asarray(self.turbined_by_band.sum(axis=1))

    @cached_property
    def release(self) -> Array:
        return self.turbined + self.spilled

    @cached_property
    def evaporated(self) -> Array:
        return physics.evaporated(self.problem, self.mean_volume) + np.zeros(len(self.problem))

    @cached_property
    def efficiency(self) -> Array:
        return physics.efficiency(self.problem, self.mean_volume, self.release)

    @cached_property
    def spilled_by_band(self) -> Array:
        """The spill goes first to the bands whose minimum flow needs it, then where
        there is room.
        """
        problem, shares = self.problem, self.problem.band_share
        if not problem.has(LimitKind.MIN_FLOW):
            return shares * self.spilled[:, None]
        needs = np.maximum(shares * problem.min_flow[:, None] - self.turbined_by_band, 0)
        needed = np.minimum(needs.sum(axis=1), self.spilled)
        spillway = np.minimum(problem.max_spilled, problem.min_flow + self.spilled)
        rooms = np.maximum(shares * spillway[:, None] - needs, 0) + shares * problem.zero_tolerance
        parts = (needs + shares * 1e-300, needed), (rooms, self.spilled - needed)
        return np.sum([w * (total / w.sum(axis=1))[:, None] for w, total in parts], axis=0)

    @cached_property
    def energy_by_band(self) -> Array:
        """η × the volume turbined, in MWh."""
        return self.efficiency[:, None] * self.turbined_by_band

    @cached_property
    def energy(self) -> Array:
        return np.asarray(self.energy_by_band.sum(axis=1))

    @cached_property
    def revenue(self) -> Array:
        """Σ energy × price over the bands, in $ as it is paid, before any discount."""
        return np.asarray((self.energy_by_band * self.problem.band_price).sum(axis=1))

    @property
    def present_revenue(self) -> Array:
        return self.revenue * self.problem.discount

    @property
    def final_value(self) -> float:
        """The discounted value of the water left at the end, in $."""
        return float(self.problem.final_value(self.volume[-1]))

    @cached_property
    def benefit(self) -> float:
        """The objective: Σ discounted revenue + final value, in $."""
        return float(self.present_revenue.sum()) + self.final_value

    @cached_property
    def operation(self) -> physics.Operation:
        fall = physics.fall(self.problem, self.start_volume, self.volume)
        outlets = self.turbined_by_band, self.spilled_by_band
        return physics.Operation(
            self.volume, fall, self.release, self.efficiency, *outlets, self.problem
        )

    def activity(self, kind: LimitKind) -> Array:
        """Returns, for each period, the tightest limit of this kind that the plan would
        still meet.
        """
        amount = physics.CONSTRAINTS[kind](self.operation)
        if np.ndim(amount) < 2:
            return amount
        shares = self.problem.shares(kind)
        whole = amount / np.where(shares > 0, shares, np.nan)
        tightest = (np.fmin if kind.is_minimum else np.fmax).reduce(whole, axis=1)
        return np.where(shares.any(axis=1), tightest, -np.inf)

    def violation(self, kind: LimitKind) -> Array:
        """Returns, for each period, how far the plan violates this kind of limit, as hm³; negative
        if not.
        """
        problem = self.problem
        return physics.violation(problem, kind, self.activity(kind)) * problem.hm3_per_unit(kind)

    @cached_property
    def violations(self) -> Array:
        """Returns, for each period, the largest violation of any limit, in hm³.

        A negative flow counts too.
        """
        of_limits = [self.violation(kind) for kind in (LimitKind.MIN_VOLUME, *self.problem.limits)]
        return np.max([*of_limits, -self.turbined_by_band.min(axis=1), -self.spilled], axis=0)

    @property
    def imbalance(self) -> Array:
        """Returns, for each period, q − (x + a − y − E), the hm³ released or stored that no inflow
        explains.
        """
        water = self.start_volume + self.problem.inflow
        return self.release - physics.released(self.problem, water, self.mean_volume, self.volume)

    @cached_property
    def max_violation(self) -> float:
        """The largest violation of a limit or of a water balance, in hm³."""
        return float(np.max([self.violations, np.abs(self.imbalance)]))

    @property
    def is_feasible(self) -> bool:
        return self.max_violation <= 10 * self.problem.tolerance

    def checked(self) -> Plan:
        """The plan without its rounding errors. Raises `SolverError` if it is not feasible."""
        if not self.is_feasible:
            raise solver_failure(f"a limit is broken by {self.max_violation:g} hm³")
        zero = self.problem.zero_tolerance
        return replace(
            self,
            volume=np.clip(self.volume, self.problem.min_volume, self.problem.max_volume),
            turbined_by_band=np.where(self.turbined_by_band > zero, self.turbined_by_band, 0.0),
            spilled=np.where(self.spilled > zero, self.spilled, 0.0),
        )


def solver_failure(detail: str) -> SolverError:
    """The error for an answer that failed one of our own checks."""
    message = Text(
        "The solver's answer failed its check ({detail}), so no plan is given. Look for inputs "
        "that differ from the rest by many orders of magnitude.",
        "La respuesta del optimizador no superó su verificación ({detail}), por lo que no se "
        "entrega un plan. Busque datos que difieran del resto en muchos órdenes de magnitud.",
        detail=detail,
    )
    return SolverError([Finding(message)])
