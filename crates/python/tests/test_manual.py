"""The examples of the manual and of the docstrings are run."""

import doctest
import re
from importlib import import_module

import infimum
import pytest


@pytest.mark.parametrize("page", ["docs/python.md", "README.md"])
def test_the_examples_of_a_page(page, checkout, monkeypatch):
    monkeypatch.chdir(checkout)
    blocks = re.findall(
        r"^```pycon\n(.*?)^```", (checkout / page).read_text(), re.MULTILINE | re.DOTALL
    )
    examples = doctest.DocTestParser().get_doctest("\n".join(blocks), {}, page, page, 0)
    failed, tried = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples)
    assert tried > 0 and failed == 0


def test_the_examples_of_the_docstrings():
    modules = {getattr(infimum, name).__module__ for name in infimum.__all__}
    results = [doctest.testmod(import_module(module)) for module in sorted(modules)]
    assert sum(one.attempted for one in results) > 10 and not any(one.failed for one in results)
