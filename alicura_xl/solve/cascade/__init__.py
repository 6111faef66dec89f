"""The engine for several plants: successive LP for the plan, and a Lagrangian bound on it."""
