"""Slope shapes and their statics."""
