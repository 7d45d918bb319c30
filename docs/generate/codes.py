"""The codes of warnings, read from the calls in the source that make them."""

import ast
import re
from pathlib import Path

import slidesim

PACKAGE = Path(slidesim.__file__).parent
_LONGEST = 110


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


def _codes_in(node):
    if isinstance(node, ast.IfExp):
        return [*_codes_in(node.body), *_codes_in(node.orelse)]
    return [node.value] if isinstance(node, ast.Constant) else []


def _messages_in(tree):
    nodes = list(ast.walk(tree))
    raised = {one for node in nodes if isinstance(node, ast.Raise) for one in ast.walk(node)}
    assigned = sorted((n for n in nodes if isinstance(n, ast.Assign)), key=lambda n: -n.lineno)
    for call in nodes:
        match call:
            case ast.Call(func=ast.Name("Message" | "Caution"), args=[code, text, *_]):
                pass
            case ast.Call(func=ast.Name("coded"), args=[text, code]):
                pass
            case _:
                continue
        if isinstance(text, ast.Name):
            before = (one for one in assigned if one.lineno <= call.lineno)
            text = next((a.value for a in before if ast.unparse(a.targets[0]) == text.id), None)
        if call not in raised:
            yield from ((one, words_of(text) or "") for one in _codes_in(code))


def codes():
    found = {}
    for _, tree in modules():
        for code, words in _messages_in(tree):
            found.setdefault(code, []).append(words)
    yield ["Code", "An example of its words"]
    for code, texts in sorted(found.items()):
        clearest = max(texts, key=lambda text: min(len(text), _LONGEST) - 20 * text.count("…"))
        words = re.sub(r"…(\W?…)+", "…", " ".join(clearest.split()))
        if len(words) > _LONGEST:
            words = re.split(r"(?<=[a-z)…]{3}\.) (?=[A-Z])|; ", words)[0]
        yield [f"`{code}`", re.sub(r"([|\[<*])", r"\\\1", words)]


TABLES = {"warning-codes": codes}
