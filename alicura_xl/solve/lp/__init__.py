"""Linear programming: the HiGHS wrapper, the physics as rows, and the linear model."""
