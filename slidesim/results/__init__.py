"""Declared fields, stored formats and statistics. It sees only datasets."""
