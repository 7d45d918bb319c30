"""Slope geometry and the time integrators."""
