"""The programs that `qcprop encode` prints, under stock clingo."""

import pytest
from support import cli, python, witnesses

import qcprop

# What a Python-enabled clingo executable does: it calls the script's main, if there is one.
EXECUTABLE = """
import sys, clingo, clingo.script
clingo.script.enable_python()
class Stock(clingo.Application):
    pass
sys.exit(clingo.clingo_main(Stock(), sys.argv[1:]))
"""
HOSTS = {"module": ["-m", "clingo", "--enable-python"], "executable": ["-c", EXECUTABLE]}


def encoded(write, engine):
    write("three.lp", "element(1..3). #show true/3.")
    return write("rcc5.lp", cli("encode", "--calculus=rcc5", f"--engine={engine}").stdout)


@pytest.mark.parametrize("host", HOSTS)
@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_stock_clingo_counts_the_scenarios(write, host, engine):
    result = python(*HOSTS[host], encoded(write, engine), "three.lp", "0", "--outf=2")
    assert len(set(witnesses(result))) == 54
    assert result.stderr == ""


def test_a_grounded_engine_needs_no_python(write):
    result = python("-m", "clingo", encoded(write, "gen2"), "three.lp", "0", "--outf=2")
    assert len(witnesses(result)) == 54
    result = python(
        "-m", "clingo", "rcc5.lp", "three.lp", write("bad.lp", "constraint(1,(pp;x),2).")
    )
    assert "Unknown_relation" in result.stderr
    assert "Answer" not in result.stdout


@pytest.mark.parametrize("engine", ["gen3", "native"])
def test_no_answer_without_the_propagator(write, engine):
    def own_main(first_line):
        body = f"    {first_line}\n    c.ground([('base', [])])\n    c.solve()"
        return write("main.lp", f"#script (python)\ndef main(c):\n{body}\n#end.")

    files = [encoded(write, engine), "three.lp"]
    assert "Answer" not in python("-m", "clingo", *files).stdout
    # clingo reads the last file first, and the main that is read last is the one it calls.
    result = python("-c", EXECUTABLE, own_main("pass"), *files)
    assert "Answer" not in result.stdout
    assert "not registered" in result.stderr
    result = python("-c", EXECUTABLE, own_main("qcprop_register(c)"), *files, "0", "--outf=2")
    assert len(witnesses(result)) == 54
    result = python("-c", EXECUTABLE, *files, own_main("pass"), "0", "--outf=2")
    assert len(witnesses(result)) == 54
