"""A mistake on the command line, in a user's words."""

import re

from cyclopts import CoercionError, CycloptsError, MissingArgumentError, UnusedCliTokensError

_NUMBERS: dict[object, str] = {float: "a number", int: "a whole number"}


def usage_problem(error: CycloptsError) -> str:
    command = " ".join(["slidesim", *(error.command_chain or ())])
    return f"{_problem(error)} See `{command} --help`."


def _problem(error: CycloptsError) -> str:
    argument = error.argument
    if isinstance(error, UnusedCliTokensError):
        extra = " ".join(error.unused_tokens or ())
        if "--set" in (error.root_input_tokens or ()):
            remedy = "Write `--set table.key=value` with no spaces, once for each key."
        else:
            remedy = "If a name has spaces, put it in quotes."
        return f"`{extra}` is not expected here. {remedy}"
    if isinstance(error, MissingArgumentError) and argument:
        fault = "needs a value" if argument.name.startswith("-") else "is missing"
        return f"{argument.name} {fault}. {argument.parameter.help or ''}".strip()
    if isinstance(error, CoercionError) and argument and error.token:
        given, expected = error.token.value, _NUMBERS.get(error.target_type)
        if expected:
            text = f'{error.token.keyword or argument.name} is "{given}", but must be {expected}.'
            if re.fullmatch(r"-?\d+,\d+", given) and error.target_type is float:
                return f"{text} Write a decimal point, not a comma."
            return text + " Leave out the unit." * bool(
                re.fullmatch(r"-?[\d.]+ ?[^\d.,]\S*", given)
            )
    return str(error)
