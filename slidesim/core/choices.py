"""A modelling choice that the evidence leaves open. Laws and geometries declare their own."""

from collections.abc import Mapping
from typing import NamedTuple


class Choice(NamedTuple):
    """One other way to model a case."""

    topic: str  # what is open; it can start a sentence, as in "the velocity factor"
    name: str  # this way; it can follow "with", as in "no velocity factor"
    keys: Mapping[str, float | str]  # a law's own keys, or a geometry's as `table.key`
