"""The optimisation: from a case to its best plans, their proofs and their marginal values.

`solution.solve_case` is the entry point. docs/architecture.md has a map of this package.

The docstrings here share one notation. For one plant in one period:

    x, y    volume stored at the start and at the end               hm³
    m       mean volume, (x + y) / 2                                hm³
    a       inflow, net of fixed losses                             hm³
    q       release, turbined plus spilled                          hm³
    η       efficiency: the energy that one turbined hm³ gives      MWh/hm³

A price band is the part of a period's hours that sells at one price. "$" stands for the user's
currency. The benefit is the discounted revenue plus the value of the water left at the end.
"""
