"""Picking and scaling a suite of records to match a spectrum."""
