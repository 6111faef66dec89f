"""An upper bound on a river's benefit, by Lagrangian relaxation. docs/river-method.md derives it.

A node is one plant in one period. It is coupled to its neighbours by four variables: its start and
end volumes x and y, its release q, and the water from above, u. The relaxation lets each node
choose all four for itself, and pays it f(m, q) + P(y) − P(x) + P(q) − P(u). Here f is its revenue,
and each P is a piecewise-linear price function, the Lagrange multiplier of that coupling.

In any real plan the payments cancel. So for any prices, the sum of each node's largest payment is
an upper bound on the benefit.

`grid` holds the knots of the prices. `vertices` lists the points at which a node's payment can be
largest, using the geometry of `cells`. `column_generation` seeks the prices that give the lowest
bound, and `bound` refines the grid round by round.
"""
