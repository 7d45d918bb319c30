"""The tables and figures of `docs/reference/verification-laws.md`: one module for each paper."""
