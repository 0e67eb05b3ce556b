import doctest
import re
from pathlib import Path

import pytest

import escalier

ROOT = Path(__file__).parents[2]
PUBLIC = [getattr(escalier, name) for name in escalier.__all__]


def passes(text):
    test = doctest.DocTestParser().get_doctest(text, dict(vars(escalier)), "example", None, 0)
    return doctest.DocTestRunner().run(test).failed == 0


@pytest.mark.parametrize("page", ["README.md", "docs/python.md"])
def test_the_examples_of_the_manual_print_what_they_show(page):
    blocks = re.findall(r"```pycon\n(.*?)```", (ROOT / page).read_text(encoding="utf-8"), re.DOTALL)
    assert blocks
    assert passes("\n".join(blocks))


@pytest.mark.parametrize("thing", [escalier, *PUBLIC], ids=lambda thing: thing.__name__)
def test_all_that_is_public_has_a_docstring_whose_examples_hold(thing):
    assert passes(thing.__doc__)
    if isinstance(thing, type):
        assert [name for name, member in vars(thing).items() if not name.startswith("_") and not member.__doc__] == []
