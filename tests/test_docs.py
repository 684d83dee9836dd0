"""The examples in the docstrings and the manual run as printed."""

import doctest
import importlib
import re
import shlex

import pytest
from support import ROOT, cli, python

import qcprop

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FLAGS = doctest.ELLIPSIS | doctest.NORMALIZE_WHITESPACE


def test_docstrings():
    attempted = 0
    for home in qcprop._HOMES:
        result = doctest.testmod(importlib.import_module(f"qcprop.{home}"), optionflags=FLAGS)
        assert not result.failed
        attempted += result.attempted
    assert attempted


def test_every_public_name_is_in_the_manual():
    manual = (ROOT / "docs" / "python.md").read_text(encoding="utf-8")
    assert [name for name in qcprop.__all__ if f"`{name}" not in manual] == []
    assert all(getattr(qcprop, name) for name in qcprop.__all__)


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_page(page, write, tmp_path):
    """Runs `pycon` and `console` blocks. `$ cat FILE` shows an example file, or else makes one."""
    (tmp_path / "examples").symlink_to(ROOT / "examples")
    text, names = page.read_text(encoding="utf-8"), {}
    for target in re.findall(r"\]\(([^):#]+)[)#]", text):
        assert (page.parent / target).exists()
    for language, block in re.findall(r"^```(\w+)\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        if language == "pycon":
            test = doctest.DocTestParser().get_doctest(block, names, page.name, str(page), 0)
            assert not doctest.DocTestRunner(optionflags=FLAGS).run(test, clear_globs=False).failed
            names = test.globs
        elif language == "console":
            for command, wanted in re.findall(r"^\$ (.*)\n((?:(?!\$ ).*\n)*)", block, re.MULTILINE):
                program, *arguments = shlex.split(command)
                if program == "cat":
                    if not (tmp_path / arguments[0]).exists():
                        write(arguments[0], wanted)
                    got = (tmp_path / arguments[0]).read_text(encoding="utf-8")
                else:
                    result = {"qcprop": cli, "python": python}[program](*arguments)
                    got = result.stderr + result.stdout
                # Which of many plans comes first is up to the solver.
                wanted = re.sub(r"\buses\(\w+,\w+\)", "uses(...)", wanted)
                assert doctest.OutputChecker().check_output(wanted, got, FLAGS), f"{command}\n{got}"
