"""Results as the JSON objects of the command line. Their keys are public."""

from __future__ import annotations

import math
from collections.abc import Iterable
from typing import Any

import numpy as np

from alicura_xl.model.findings import AlicuraError, Finding, InfeasibleError, ungrouped
from alicura_xl.model.spans import Span
from alicura_xl.model.text import Language


def plain(value: Any) -> Any:
    """The value in JSON's own types. An infinite number is null."""
    if isinstance(value, dict):
        return {key: plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple | np.ndarray):
        return [plain(item) for item in value]
    if isinstance(value, float):
        return float(value) + 0.0 if math.isfinite(value) else None
    if isinstance(value, np.generic):
        return value.item()
    return value.iso if isinstance(value, Span) else value


def findings_data(findings: Iterable[Finding], language: Language) -> list[dict[str, Any]]:
    return [
        {
            "cell": str(finding.cell) if finding.cell else None,
            "month": finding.month,
            "amount": finding.amount,
            "message": finding.message.render(language),
            "cells": [str(one.cell) for one in ungrouped([finding]) if one.cell],
        }
        for finding in findings
    ]


def error_data(error: AlicuraError) -> dict[str, Any]:
    data = {"status": error.status, "errors": findings_data(error.findings, error.language)}
    if error.side:
        data["side"] = error.side
    if isinstance(error, InfeasibleError):
        data["cures"] = [{"cell": str(cell), "value": value} for cell, value in error.cures]
        data["warnings"] = findings_data(error.warnings, error.language)
    return data
