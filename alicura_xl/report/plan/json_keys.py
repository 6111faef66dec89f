"""A solution as the JSON object of the command line. Its keys are public.

A single plant's figures stand directly under "linear" and "nonlinear". A river has its totals
there, and each plant's figures under "plants".
"""

from __future__ import annotations

from typing import Any

from alicura_xl.report.json_data import findings_data
from alicura_xl.report.plan.decision import FirstPeriod, decision_data
from alicura_xl.report.words import period_keys
from alicura_xl.solve.lp.simplex import Ranges
from alicura_xl.solve.solution import CaseSolution, LinearResult, PlantResult, PlantSolution


def solution_data(solution: CaseSolution) -> dict[str, Any]:
    case, linear, best = solution.case, solution.linear, solution.nonlinear
    proof = {"upper_bound": best.upper_bound, "gap": best.gap, "proven": best.proven}
    models: dict[str, Any]
    if case.is_river:
        models = {
            "linear": {
                "benefit": linear.benefit,
                "dual_objective": linear.dual_objective,
                "price_ranges": _ranges(linear.price_ranges),
            },
            "nonlinear": {"benefit": best.benefit, **proof},
            "plants": {part.plant.name: _plant_of_river(part) for part in solution.plants},
        }
    else:
        models = {
            "linear": {
                **_linear(solution.plants[0].linear),
                "dual_objective": linear.dual_objective,
                "benefit_on_curve": solution.linear_on_curve.benefit,
                "feasible_on_curve": solution.linear_on_curve.is_feasible,
            },
            "nonlinear": {**_nonlinear(solution.plants[0].nonlinear), **proof},
        }
    return {
        "status": "optimal" if best.proven else "unproven",
        **period_keys(case.spans),
        **models,
        "warnings": findings_data(solution.warnings, case.language),
        "decision": decision_data(solution) | ({} if case.is_river else _range(solution.plants[0])),
    }


def _plant_of_river(part: PlantSolution) -> dict[str, Any]:
    def of_river(result: PlantResult) -> dict[str, Any]:
        parts = result.marginals.water_value_parts._asdict()
        return {"from_above": result.from_above} | {f"water_value_{k}": v for k, v in parts.items()}

    return {
        "linear": _linear(part.linear) | of_river(part.linear),
        "nonlinear": _nonlinear(part.nonlinear) | of_river(part.nonlinear),
        "flows_into": part.below and part.below.plant.name,
        "decision": FirstPeriod.of(part)._asdict() | _range(part),
        "alone_benefit": part.whole.engine.decentralised.plan.plans[part.index].benefit,
    }


def _range(part: PlantSolution) -> dict[str, Any]:
    return {"release_range": list(part.whole.release_ranges[part.index])}


def _linear(result: LinearResult) -> dict[str, Any]:
    return {
        **_either_model(result),
        "water_value": result.duals.water_value,
        "release_limit_value": result.duals.release_limit_value,
        "minimum_release_value": result.duals.minimum_release_value,
        "cost_ranges": _ranges(result.cost_ranges),
        "rhs_ranges": _ranges(result.rhs_ranges)[: 2 * len(result.plan.problem)],
        "price_ranges": _ranges(result.price_ranges),
    }


def _nonlinear(result: PlantResult) -> dict[str, Any]:
    return {**_either_model(result), "water_value": result.water_values.single}


def _either_model(result: PlantResult) -> dict[str, Any]:
    plan = result.plan
    bands = zip(plan.problem.band_names, plan.energy_by_band.T, strict=True)
    return {
        "benefit": result.benefit,
        "volume": plan.volume,
        "turbined": plan.turbined,
        "spilled": plan.spilled,
        "energy": plan.energy,
        "energy_by_band": {band: energy for band, energy in bands if band},
        "water_value_more": result.water_values.more,
        "water_value_less": result.water_values.less,
        "evaporated": plan.evaporated,
        "run_above_price": result.run_prices,
    }


def _ranges(ranges: Ranges) -> list[dict[str, float]]:
    return [dict(zip(ranges._fields, row, strict=True)) for row in zip(*ranges, strict=True)]
