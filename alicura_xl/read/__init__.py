"""Turns the cells of a workbook into a case. Every front end uses this one reader.

The work goes in this order. `files` gives grids of values. `cells` says what a number, a date, a
name or a unit means. `units` settles each input's unit. `series` and `sheets` read each input.
`assembly` puts them on the plan's periods, and `checks` looks for what is probably wrong or was not
read.

Two names recur. `log` collects the errors and warnings, so that the user gets them all at once.
`anchor` is any one period in step with the plan's: it gives the length of a period and, for weeks,
the day on which they start.
"""
