"""Text and tables of numbers, as people save them."""

from slidesim.tabular.decoding import decode as decode
from slidesim.tabular.decoding import read_bytes as read_bytes
from slidesim.tabular.decoding import read_text as read_text
from slidesim.tabular.parts import file_of as file_of
from slidesim.tabular.tables import NumberTable as NumberTable
from slidesim.tabular.tables import parse_table as parse_table
from slidesim.tabular.tables import read_table as read_table
