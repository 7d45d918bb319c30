"""Text and tables of numbers, as people save them."""

from slidesim.tabular.decoding import decode, read_bytes, read_text
from slidesim.tabular.parts import file_of
from slidesim.tabular.tables import NumberTable, parse_table, read_table

__all__ = [
    "NumberTable",
    "decode",
    "file_of",
    "parse_table",
    "read_bytes",
    "read_table",
    "read_text",
]
