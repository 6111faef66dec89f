"""Sensitivity analysis at an optimal plan: water values, limit values and price ranges."""
