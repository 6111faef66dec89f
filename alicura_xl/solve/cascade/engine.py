"""The engine for a river: a local optimum by successive LP, and a Lagrangian bound on any plan."""

from __future__ import annotations

import math
from collections.abc import Callable
from functools import cached_property

from alicura_xl.solve.cascade.baselines import decentralised_plan, fullest_river, kept_full_plan
from alicura_xl.solve.cascade.extensive_form import ExtensiveForm, NodePlan
from alicura_xl.solve.cascade.feasibility import feasible_plan, search_feasible_plan
from alicura_xl.solve.cascade.lagrangian.bound import LagrangianBound
from alicura_xl.solve.cascade.release_range import CascadeReleaseRanges
from alicura_xl.solve.cascade.successive_lp import SuccessiveLP
from alicura_xl.solve.cascade.ties import settle_ties
from alicura_xl.solve.engine import TARGET_GAP, BoundedPlan, DecentralisedPlan, Engine
from alicura_xl.solve.plan import solver_failure
from alicura_xl.solve.river import RiverPlan


class CascadeEngine(Engine):
    """A search for a smaller gap may come upon a better plan, since each round gives a
    new start.
    """

    uses_start = True

    def search_feasible(self) -> RiverPlan | None:
        return self._start or search_feasible_plan(self.river, progress=self._progress)

    @cached_property
    def feasible(self) -> RiverPlan | None:
        return self._start or feasible_plan(self.river, self._progress)

    def _optimise(self, gap: float) -> BoundedPlan[RiverPlan]:
        nodes = self._first_optimum.nodes
        relaxation = LagrangianBound(nodes, self._first_optimum, self._progress)
        if gap <= TARGET_GAP:  # so that no comparison can show a loss from planning together
            for baseline in (self.decentralised.plan, self.kept_full):
                relaxation.offer(baseline.volumes.ravel())
        if gap < math.inf:
            for _ in relaxation.rounds():
                if relaxation.gap <= 0.99 * gap:  # settling ties afterwards may lose a little
                    break
        assert relaxation.best
        [plan] = nodes.plans_of(settle_ties(relaxation.layout, relaxation.best).volume)
        plan = plan.checked()
        if relaxation.upper_bound < plan.benefit - TARGET_GAP * relaxation.size:
            raise solver_failure("the plan exceeds its upper bound")
        upper_bound = max(relaxation.upper_bound, plan.benefit)
        found = (upper_bound - plan.benefit) / relaxation.size
        return BoundedPlan(plan, upper_bound, found, relaxation.stop)

    def _range_search(self, best: RiverPlan, loss: float) -> Callable[[int], tuple[float, float]]:
        return CascadeReleaseRanges(best, loss, self._progress).of_plant

    @cached_property
    def _first_optimum(self) -> NodePlan:
        optimiser = SuccessiveLP(ExtensiveForm([self.river]), self._progress)
        return optimiser.optimise(self.known_plan.volumes.ravel())

    @cached_property
    def fullest(self) -> RiverPlan:
        return fullest_river(self.known_plan)

    @cached_property
    def kept_full(self) -> RiverPlan:
        return kept_full_plan(self.known_plan)

    @cached_property
    def decentralised(self) -> DecentralisedPlan:
        return decentralised_plan(self.known_plan, self._progress)
