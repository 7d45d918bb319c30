"""Scenarios, and the runs, sweeps and searches made from them."""
