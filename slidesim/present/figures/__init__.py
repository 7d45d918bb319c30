"""Figures, with a module for each kind of result."""
