"""The paths by which the test of the released names finds the scenario's tables. No code."""
