"""The result of the operating rule. Its headline and warnings are the same for any case.

What follows them depends on the policy. One lake's has target levels and a map of water values
(`rule_lake`), and a river's has an outlook under a few inflow sequences (`rule_river`).
"""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

from alicura_xl.drawing.page import Page
from alicura_xl.drawing.sheet import Sheet
from alicura_xl.drawing.table import Table
from alicura_xl.model.findings import Finding
from alicura_xl.model.progress import Progress, part_of, silent
from alicura_xl.model.text import Text, sentences
from alicura_xl.report import words
from alicura_xl.report.json_data import findings_data
from alicura_xl.report.outcome import Outcome
from alicura_xl.report.studies.caution import caution_data, caution_note
from alicura_xl.report.studies.page import study_page
from alicura_xl.solve.river import RiverPlan
from alicura_xl.studies.caution import Caution
from alicura_xl.studies.rule import PlantDecision, Recommendation, Rule
from alicura_xl.studies.simulation import ViolationReport
from alicura_xl.studies.warnings import gross_notes, in_order, plan_warnings


def report(rule: Rule, progress: Progress = silent) -> Outcome:
    case = rule.case
    part = partial(part_of, progress, parts=2, step=Text("Deciding", "Decidiendo"))
    details: RuleDetails
    if case.is_river:
        from alicura_xl.report.studies.rule_river import RiverDetails

        details = RiverDetails(rule, rule.recommend(progress=part(0)), part(1))
    else:
        from alicura_xl.report.studies.rule_lake import LakeDetails

        details = LakeDetails(rule, rule.recommend())
    now, later, gross = details.recommendation.violations, details.later, gross_notes(case)
    others = in_order(case, plan_warnings(case, details.usual_plans) + rule.warnings)
    warnings = [*now.warnings, *later.warnings, *others]
    caution = caution_note(details.caution, case.currency)
    message = sentences(
        details.advice, *gross, now.headline, details.basis, later.headline, caution, rule.forecast
    )
    data = {
        "status": "done",
        **words.period_keys(case.spans),
        **details.data(),
        "warnings": findings_data(warnings, case.language),
        "caution": caution_data(details.caution),
    }

    def first_page(title: Text, widths: Sequence[float]) -> Page:
        name, alarming = Text("Rule", "Regla"), bool(now.warnings or gross)
        return study_page("rule", name, title, case, widths, message, warnings, alarming=alarming)

    return Outcome(
        message, warnings, data, details.tables(), partial(details.sheets, first_page, warnings)
    )


# Starts the Rule sheet, with its headline, given the title and the widths of its columns.
FirstPage = Callable[[Text, Sequence[float]], Page]


class RuleDetails(ABC):
    """The part of the result that depends on the policy."""

    advice: Text  # what to release, in a sentence or two
    basis: Text | None = None  # what that assumes
    later: ViolationReport  # the limits that may be violated after the first period
    usual_plans: list[RiverPlan]  # under median, dry and wet inflows
    caution: Caution  # under the first period's own inflow, and then the median ones

    def __init__(self, rule: Rule, recommendation: Recommendation) -> None:
        self.rule, self.case, self.recommendation = rule, rule.case, recommendation

    @abstractmethod
    def data(self) -> dict[str, Any]:
        """Returns its part of the JSON."""

    @abstractmethod
    def tables(self) -> dict[str, Callable[[], Table]]: ...

    @abstractmethod
    def sheets(self, first_page: FirstPage, warnings: list[Finding]) -> list[Sheet]: ...


def decision_figures(decision: PlantDecision) -> dict[str, float]:
    """Returns the decision's figures, by their public keys."""
    keys = "release", "turbined", "spilled", "volume", "shortfall"
    return {key: getattr(decision, key) for key in keys}
