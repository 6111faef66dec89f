"""The engine for one lake: dynamic programming, with an upper bound that proves the plan."""
