"""The tables and figures of `docs/theory/verification-laws.md`: one module for each paper."""
