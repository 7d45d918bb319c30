"""The codes of warnings and errors, read from the source, with their meanings from codes.toml."""

import ast
import tomllib
from functools import cache, partial
from pathlib import Path

import slidesim

PACKAGE = Path(slidesim.__file__).parent
MEANINGS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))


def modules():
    for file in sorted(PACKAGE.rglob("*.py"), key=Path.as_posix):
        yield file.relative_to(PACKAGE).as_posix(), ast.parse(file.read_text(encoding="utf-8"))


def words_of(node):
    """A string as the source writes it, with `…` for what is filled in; or else None."""
    match node:
        case ast.Constant(value=str(text)):
            return text.replace("{}", "…")
        case ast.JoinedStr(values=parts):
            return "".join(words_of(part) or "…" for part in parts)
        case ast.BinOp(left=left, op=ast.Add(), right=right) if words_of(left):
            return words_of(left) + (words_of(right) or "…")
    return None


def _given_as_codes(tree):
    for node in ast.walk(tree):
        match node:
            case ast.Call(
                func=ast.Name("Message" | "Caution") | ast.Attribute(attr="warn"),
                args=[code, _, *_],
            ):
                yield code
            case ast.Call(func=ast.Name("coded" | "_problem"), args=[_, code, *_]):
                yield code
            case ast.keyword(arg="code", value=code) | ast.Assign([ast.Name("code")], code):
                yield code
            case ast.Assign([ast.Tuple([*_, ast.Name("code")])], ast.Tuple([*_, code])):
                yield code


@cache
def codes():
    given = [one for _, tree in modules() for one in _given_as_codes(tree)]
    given += [
        side for one in given if isinstance(one, ast.IfExp) for side in (one.body, one.orelse)
    ]
    return {one.value for one in given if isinstance(one, ast.Constant) and one.value}


def table(topic):
    yield ["Code", "Meaning"]
    for code in sorted(MEANINGS[topic]):
        yield [f"`{code}`", MEANINGS[topic][code]]


TABLES = {f"codes-{topic}": partial(table, topic) for topic in MEANINGS}
