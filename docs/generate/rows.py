"""Rows as a Markdown table."""


def table(rows):
    header, *body = (f"| {' | '.join(map(str, row))} |\n" for row in rows)
    return "".join([header, "|---" * (header.count("|") - 1) + "|\n", *body])
