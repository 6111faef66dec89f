import numpy as np
from hypothesis import assume, example, given, settings
from hypothesis import strategies as st

from alicura_xl.report.plan.spill_reasons import spill_reasons
from tests.cases import random_case, solve_plant


@settings(max_examples=200)
@example(random_case(2368))  # lowers the head before it must sell at a loss
@given(st.integers(0, 2**32).map(random_case))
def test_on_a_rising_curve_only_a_limit_or_a_price_causes_spill(case):
    assume(np.all(np.diff(case.plant.reservoir.curve.efficiencies) >= 0))
    solution = solve_plant(case)
    for model in (solution.linear, solution.nonlinear):
        reasons = spill_reasons(case.plant, model.marginals)
        assert [reason is not None for reason in reasons] == list(model.plan.spilled > 0)
        assert "A lower level" not in " ".join(map(str, reasons))
