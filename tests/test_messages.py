"""Every warning has a code, and only the command line speaks of its flags."""

import ast
import re

import pytest

from docs.generate.codes import MEANINGS, codes, modules, words_of

FLAG = re.compile(r"(?<![\w-])--[a-z][a-z-]+")
OF_WARNINGS = re.compile(r"(warnings?|cautions|notices)$")
# The workbench and the report of a search show the command that repeats them.
COMMAND_LINE = ("cli/", "__", "app/document.py", "app/studies/search.py")
COMMAND_LINE += ("present/threshold_summary.py",)
MODULES = dict(modules())


def flags_in(tree):
    nodes = list(ast.walk(tree))
    docstrings = {node.value for node in nodes if isinstance(node, ast.Expr)}
    for node in nodes:
        if isinstance(node, ast.Constant) and node not in docstrings:
            yield from (f"{node.lineno}: {flag}" for flag in FLAG.findall(words_of(node) or ""))


def given_as_warnings(tree):
    for node in ast.walk(tree):
        match node:
            case ast.Call(func=ast.Name("notice" | "warn") | ast.Attribute(attr="warn")):
                yield from node.args[:1]
            case ast.Call(func=ast.Attribute(value=to, attr="append" | "extend")):
                yield from node.args if OF_WARNINGS.search(ast.unparse(to)) else ()
            case ast.Assign(targets=[to]) | ast.AugAssign(target=to) | ast.AnnAssign(target=to):
                yield from [node.value] if OF_WARNINGS.search(ast.unparse(to)) else ()
            case ast.keyword(arg="warnings"):
                yield node.value
            case ast.FunctionDef(name=name) if OF_WARNINGS.search(name):
                given = (n for n in ast.walk(node) if isinstance(n, ast.Yield | ast.Return))
                yield from (one.value for one in given)


def uncoded_in(tree):
    for given in given_as_warnings(tree):
        for one in getattr(given, "elts", [getattr(given, "elt", given)]):
            if " " in (words_of(one) or ""):
                yield f"{one.lineno}: {words_of(one)[:50]}"


def test_the_library_names_no_flag():
    library = {name: tree for name, tree in MODULES.items() if not name.startswith(COMMAND_LINE)}
    assert [f"{name}:{one}" for name, tree in library.items() for one in flags_in(tree)] == []


def test_no_warning_is_plain_text():
    assert [f"{name}:{one}" for name, tree in MODULES.items() for one in uncoded_in(tree)] == []


@pytest.mark.parametrize(
    ("check", "source"),
    [
        (flags_in, 'raise InputError(f"{file}: give --units")'),
        (uncoded_in, 'notice("It has no effect.")'),
        (uncoded_in, 'self.warnings.append(f"{key} is idle")'),
        (uncoded_in, 'warnings += [f"{key} is idle" for key in keys]'),
        (uncoded_in, 'def sanity_warnings():\n yield "It is still."'),
    ],
)
def test_the_checks_find_a_fault(check, source):
    assert len(list(check(ast.parse(source)))) == 1


def test_codes_are_lower_case_words_with_hyphens():
    listed = codes()
    assert {"input-changed", "friction-limited", "older-files"} <= listed
    assert [code for code in listed if not re.fullmatch(r"[a-z0-9]+(-[a-z0-9]+)*", code)] == []


def test_the_manual_explains_each_code_once_and_no_other():
    explained = [code for topic in MEANINGS.values() for code in topic]
    assert sorted(explained) == sorted(codes() | {"bad-input"}), "see docs/generate/codes.toml"
