"""Why a case has no plan, and the smallest change to its limits that gives one."""
