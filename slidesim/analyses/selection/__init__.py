"""Selecting and scaling a suite of records."""
