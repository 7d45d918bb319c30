"""One self-contained HTML page from a stored result."""

from slidesim.present.report.contents import Contents, Section
from slidesim.present.report.page import render_page

__all__ = ["Contents", "Section", "render_page"]
