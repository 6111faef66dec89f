"""Solves a case, of one plant or of a river, under the linear and the nonlinear model.

Each part of a solution is computed on first use, so that a cell function pays only for what it
shows.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property

import numpy as np

from alicura_xl.model.case import PlanningCase
from alicura_xl.model.curve import Array
from alicura_xl.model.findings import Finding, InfeasibleError
from alicura_xl.model.limits import LimitKind
from alicura_xl.model.progress import Progress, silent
from alicura_xl.solve.bound_propagation import project_volumes
from alicura_xl.solve.curves import efficiency_of
from alicura_xl.solve.engine import TARGET_GAP, BoundedPlan, Engine, engine_for
from alicura_xl.solve.lp.model import LinearModel, ramp_excesses
from alicura_xl.solve.lp.simplex import Ranges
from alicura_xl.solve.plan import Plan, solver_failure
from alicura_xl.solve.problem import Problem
from alicura_xl.solve.reservoir.sqp import solve_sqp
from alicura_xl.solve.river import RiverPlan, RiverProblem
from alicura_xl.solve.sensitivity.marginals import Marginals, WaterValues, marginals_at
from alicura_xl.solve.sensitivity.run_price import run_prices
from alicura_xl.solve.warnings import solution_warnings


def solve_case(
    case: PlanningCase, progress: Progress = silent, gap: float = TARGET_GAP
) -> CaseSolution:
    """Raises an `InfeasibleError` that explains why, if the case has no plan.

    The nonlinear engine may stop once its plan is within `gap` of its upper bound.
    """
    engine = engine_for(RiverProblem.of(case), progress)
    if engine.feasible is None:
        from alicura_xl.solve.infeasible.explain import explain  # only a refusal pays for it

        raise InfeasibleError(explain(case), case.language)
    return CaseSolution(case, engine, progress, gap)


class ModelSolution:
    """The optimal plan of either model for the whole river, and each plant's marginal values."""

    def __init__(self, plan: RiverPlan, progress: Progress) -> None:
        self.plan, self.benefit, self._progress = plan, plan.benefit, progress

    @cached_property
    def marginals(self) -> Sequence[Marginals]:
        return marginals_at(self.plan, self._progress)


class LinearSolution(ModelSolution):
    def __init__(self, model: LinearModel, progress: Progress) -> None:
        super().__init__(model.plan, progress)
        self.model, self.dual_objective = model, model.dual_objective

    @cached_property
    def price_ranges(self) -> Ranges:
        """The ranges of a price that moves at every plant at once, given as the last plant's."""
        return self.marginals[-1].price_ranges(at_every_plant=True)


class NonlinearSolution(ModelSolution):
    def __init__(self, best: BoundedPlan[RiverPlan], progress: Progress) -> None:
        super().__init__(best.plan, progress)
        self.upper_bound, self.gap, self.proven = best.upper_bound, best.gap, best.proven
        self.stop = best.stop


class PlantResult:
    """One plant's part of a model's solution.

    Its benefit is its own; its values are the river's.
    """

    def __init__(self, whole: ModelSolution, index: int) -> None:
        self._whole, self._index = whole, index
        self.plan = whole.plan.plans[index]
        self.benefit = self.plan.benefit

    @property
    def marginals(self) -> Marginals:
        return self._whole.marginals[self._index]

    @property
    def water_values(self) -> WaterValues:
        return self.marginals.water_values

    @property
    def has_plant_below(self) -> bool:
        return self._whole.plan.river.flows_into[self._index] is not None

    @property
    def from_above(self) -> Array:
        """Returns, for each period, the hm³ that arrive from the plants above."""
        return self._whole.plan.from_above(self._index)

    @property
    def release_cost(self) -> Array:
        """Returns, for each period, the $ that a hm³ loses by being released.

        That is its water value here, less its water value at the next plant down.
        """
        below = self._whole.plan.river.flows_into[self._index]
        if below is None:
            return self.water_values.single
        with np.errstate(invalid="ignore"):  # both may be infinite
            return self.water_values.single - self._whole.marginals[below].water_values.single

    @property
    def run_prices(self) -> Array:
        """Returns, for each period, the price ($/MWh) above which the turbines run."""
        return run_prices(self.plan, self.release_cost)


class LinearResult(PlantResult):
    """A plant's result with its duals and ranges, for the paper's Tables V, VII and VIII."""

    def __init__(self, whole: LinearSolution, index: int) -> None:
        super().__init__(whole, index)
        self._model, self.relaxed = whole.model, whole.model.relaxed[index]
        self.duals = whole.model.duals(index)

    @property
    def cost_ranges(self) -> Ranges:
        return self._model.cost_ranges(self._index)

    @property
    def rhs_ranges(self) -> Ranges:
        return self._model.rhs_ranges(self._index)

    @cached_property
    def price_ranges(self) -> Ranges:
        """The ranges of a price that moves at this plant alone."""
        return self.marginals.price_ranges()


class CaseSolution:
    """Both models' solutions of a case that has a plan. `plants` has each plant's view of them."""

    def __init__(self, case: PlanningCase, engine: Engine, progress: Progress, gap: float) -> None:
        self.case, self.engine, self.river = case, engine, engine.river
        self._progress, self._gap = progress, gap
        self.plants = [PlantSolution(self, index) for index in range(len(case.plants))]

    @cached_property
    def linear(self) -> LinearSolution:
        efficiencies = [plant.reservoir.efficiency for plant in self.case.plants]
        return LinearSolution(LinearModel(self.engine.known_plan, efficiencies), self._progress)

    @cached_property
    def nonlinear(self) -> NonlinearSolution:
        return NonlinearSolution(self.engine.best(self._gap), self._progress)

    @cached_property
    def release_ranges(self) -> list[tuple[float, float]]:
        """By plant, the first releases (hm³) between which the nonlinear plan loses little."""
        return self.engine.release_ranges(self.nonlinear.plan)

    @cached_property
    def warnings(self) -> list[Finding]:
        """About the plans and the inputs, with those that bear on the horizon first."""
        return self.case.by_urgency([*solution_warnings(self), *self.case.warnings])

    @cached_property
    def linear_on_curve(self) -> RiverPlan:
        """The linear plan's volumes at the real efficiency. The plan may violate a limit.

        One lake follows them as nearly as its limits allow, and a river follows them exactly. So
        does a lake whose linear plan falls or rises too fast, since a correction would hide that.
        """
        volumes = self.linear.plan.volumes
        if self.case.is_river:
            return RiverPlan.from_volumes(self.river, volumes)
        if self.plants[0].linear_ramp_excesses:
            return RiverPlan.of_one(Plan.from_volumes(self._curve_problem, volumes[0]))
        return RiverPlan.of_one(project_volumes(self._curve_problem, volumes[0]))

    @cached_property
    def best_on_curve(self) -> NonlinearSolution | None:
        """One lake's best plan on its measured curve, whatever its head model; None if none."""
        if self.case.plant.reservoir.head_model == "curve":
            return self.nonlinear
        engine = engine_for(RiverProblem.of_one(self._curve_problem), self._progress)
        return NonlinearSolution(engine.best(), self._progress) if engine.feasible else None

    @cached_property
    def _curve_problem(self) -> Problem:
        """One lake's problem as `Head model` = `curve` states it, which also caps the power."""
        reservoir, problem = self.case.plant.reservoir, self.river.plants[0]
        if reservoir.head_model == "curve":
            return problem
        cap = problem.max_power
        if reservoir.installed_power:
            hours = np.array([span.hours for span in self.case.spans])
            cap = np.minimum(cap, reservoir.installed_power.value * hours)
        efficiency = efficiency_of(reservoir, "curve")
        return problem.with_limits({LimitKind.MAX_POWER: cap}, efficiency=efficiency)

    @cached_property
    def sqp(self) -> Plan | None:
        """What the paper's method reaches from one lake's linear plan, on the paper's
        head model.
        """
        if self.case.plant.reservoir.head_model != "paper":
            return None
        problem = self.river.plants[0]
        plan = solve_sqp(self.linear.plan.plans[0], problem)
        if plan and plan.benefit > self.nonlinear.upper_bound + problem.benefit_tolerance:
            raise solver_failure("SQP exceeds the upper bound")
        return plan


class PlantSolution:
    """One plant of a solved case, which is `whole`."""

    def __init__(self, whole: CaseSolution, index: int) -> None:
        self.whole, self.index, self.case = whole, index, whole.case
        self.plant, self.problem = whole.case.plants[index], whole.river.plants[index]

    @cached_property
    def linear(self) -> LinearResult:
        return LinearResult(self.whole.linear, self.index)

    @cached_property
    def linear_ramp_excesses(self) -> dict[LimitKind, Array]:
        """The metres by which the linear plan falls or rises too fast on the real lake."""
        return ramp_excesses(self.problem, self.linear.plan)

    @cached_property
    def nonlinear(self) -> PlantResult:
        return PlantResult(self.whole.nonlinear, self.index)

    @property
    def below(self) -> PlantSolution | None:
        """The plant that this one flows into."""
        index = self.case.flows_into[self.index]
        return None if index is None else self.whole.plants[index]

    @property
    def above(self) -> list[PlantSolution]:
        """The plants that flow straight into this one."""
        return [self.whole.plants[index] for index in self.whole.river.above(self.index)]
