"""Every public function says what it takes and gives, with an example that runs."""

import doctest
import inspect
import re

import pytest

import slidesim

FUNCTIONS = [name for name in slidesim.__all__ if inspect.isfunction(getattr(slidesim, name))]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_it_gives_parameters_result_and_example(name):
    function = getattr(slidesim, name)
    _, *parts = re.split(r"^(\w[\w ]*)\n-{3,}\n", inspect.getdoc(function) or "", flags=re.M)
    sections = dict(zip(parts[::2], parts[1::2], strict=True))
    signature = inspect.signature(function)
    heads = re.findall(r"^\S[^:\n]*", sections.get("Parameters", ""), re.M)
    assert set(signature.parameters) - set(re.findall(r"\w+", " ".join(heads))) == set()
    assert "Returns" in sections or signature.return_annotation in (None, "None")
    assert f"{name}(" in sections.get("Examples", "").partition(">>>")[2]


@pytest.mark.parametrize("name", FUNCTIONS)
def test_the_example_runs(name, cli):
    """In a folder of `slidesim init`. An example that takes long is marked `doctest: +SKIP`."""
    cli("init")
    text = inspect.getdoc(getattr(slidesim, name)) or ""
    example = doctest.DocTestParser().get_doctest(text, {"slidesim": slidesim}, name, None, 0)
    options, failures = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE, []
    doctest.DocTestRunner(verbose=False, optionflags=options).run(example, out=failures.append)
    assert not failures, "".join(failures)
