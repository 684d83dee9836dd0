"""The command as a whole, and the package without its compiled core."""

import os
import shutil
from pathlib import Path

import clingo
import pytest
from helpers.support import EXAMPLES, ROOT, cli, python, witnesses

import qcprop
from qcprop.cli import _COMMANDS

NOTICE = "no compiled core, so running on gen3"


def test_the_version_names_clingo_and_the_instruction_set():
    result = cli("--version", env={**os.environ, "QCPROP_PORTABLE": "1"})
    expected = (
        f"qcprop {qcprop.__version__} (clingo {clingo.__version__}, instruction set portable)"
    )
    assert result.stdout == expected + "\n"


@pytest.mark.parametrize("command", _COMMANDS)
def test_each_help_has_an_example(command):
    assert f"example:\n  qcprop {command} " in cli(command, "--help").stdout


@pytest.fixture(scope="module")
def without_core(tmp_path_factory):
    """An environment in which Python finds a copy of the package that has no compiled core."""
    site = tmp_path_factory.mktemp("site")
    leave_out = shutil.ignore_patterns("*.so", "*.pyd")
    shutil.copytree(Path(qcprop.__file__).parent, site / "qcprop", ignore=leave_out)
    shutil.copytree(ROOT / "encodings", site / "qcprop" / "encodings", dirs_exist_ok=True)
    return {**os.environ, "PYTHONPATH": str(site)}


def test_without_the_core_the_version_says_so(without_core):
    expected = f"qcprop {qcprop.__version__} (clingo {clingo.__version__}, no compiled core)"
    assert cli("--version", env=without_core).stdout == expected + "\n"


def test_without_the_core_solve_and_check_run_on_gen3(write, without_core):
    program = EXAMPLES / "frequencies-true.lp", EXAMPLES / "sites.lp"
    result = cli("solve", *program, "-C", "rcc5", env=without_core)
    assert (result.returncode, result.stderr.count("\n")) == (10, 1)
    assert NOTICE in result.stderr
    files = write("yes.csv", "a,lt,b\n"), write("no.csv", "a,lt,b\nb,lt,c\nc,lt,a\n")
    result = cli("check", *files, "-C", "point", env=without_core)
    assert result.stdout == "yes: consistent\nno: inconsistent\n"
    assert result.stderr.count("\n") == 1
    assert NOTICE in result.stderr


def test_without_the_core_python_warns_on_first_use_only(without_core):
    script = "import clingo, qcprop\nfor _ in range(2): qcprop.attach(clingo.Control(), 'point')"
    result = python("-W", "always", "-c", script, env=without_core)
    assert (result.returncode, result.stderr.count(f"QcpropWarning: {NOTICE}")) == (0, 1)


def test_without_the_core_the_plugin_warns(write, without_core):
    rules = write("point.lp", cli("encode", "-C", "point").stdout)
    program = write("three.lp", "element(1..3).")
    arguments = "-m", "clingo", "--enable-python", rules, program, "0", "--outf=2"
    result = python(*arguments, env=without_core)
    assert len(witnesses(result)) == 13  # the weak orders of three things
    assert NOTICE in result.stderr


@pytest.mark.parametrize(
    "command",
    [
        "ask --question a lt b",
        "bounds",
        "closure",
        "convert --to wcnf",
        "explain",
        "minimal",
        "realize",
        "redundant",
        "repair",
    ],
)
def test_without_the_core_the_other_commands_refuse(write, without_core, command):
    network = write("n.csv", "a,lt,b\n")
    result = cli(*command.split(), network, "-C", "point", env=without_core)
    assert (result.returncode, result.stdout) == (2, "")
    assert "needs the compiled core" in result.stderr
