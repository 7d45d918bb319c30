"""One self-contained HTML page from a stored result."""
