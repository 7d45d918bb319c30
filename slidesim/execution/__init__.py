"""Chunks of work on threads or on dask, with checkpoints."""
