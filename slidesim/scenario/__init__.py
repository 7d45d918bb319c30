"""The scenario file: its tables, their checks, and the case that it resolves to."""
