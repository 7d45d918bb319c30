"""One self-contained HTML page from a stored result."""

from slidesim.present.report.contents import Contents, Section, contents_of
from slidesim.present.report.page import render_page

__all__ = ["Contents", "Section", "contents_of", "render_page"]
