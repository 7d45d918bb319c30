"""The tables and figures of `docs/verification-laws.md`: one module for each paper."""
