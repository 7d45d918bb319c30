"""The labelled drawings. Each is a sketch that slidesim makes, with marks put on it."""
