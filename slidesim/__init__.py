"""Seismic slope stability on rock joints that weaken as they slide."""

__version__ = "0.1.0"
