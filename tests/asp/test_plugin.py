"""The programs that `qcprop encode` prints, under stock clingo."""

import itertools
import json
import sys

import pytest
from helpers.hosts import HOSTS, executable
from helpers.support import assert_same, cli, python, witnesses

import qcprop


def encoded(write, engine):
    write("three.lp", "element(1..3). #show true/3.")
    return write("rcc5.lp", cli("encode", "--calculus=rcc5", f"--engine={engine}").stdout)


@pytest.mark.parametrize("host", HOSTS)
@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_stock_clingo_counts_the_scenarios(write, host, engine):
    result = HOSTS[host](encoded(write, engine), "three.lp", "0", "--outf=2")
    assert len(set(witnesses(result))) == 54
    assert result.stderr == ""


# The clingo program ends Python from an exit handler, after the core's static destructors.
LATE_EXIT = """
import ctypes
libc = ctypes.PyDLL(None)
libc["__cxa_atexit"](ctypes.cast(ctypes.pythonapi.Py_Finalize, ctypes.c_void_p), None, None)
import qcprop
assert qcprop.check(qcprop.Network("allen", [(1, "b", 2)]))
libc.exit(7)
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it calls the C library of Linux")
def test_python_may_end_in_an_exit_handler():
    assert python("-c", LATE_EXIT).returncode == 7


FOUR_POINTS = """
element(1..4).
&require(1,2){ lt }.
&require(2,3){ lt; eq }.
&require(4,1){ lt; gt }.
#show. #show (X,Y) : element(X), element(Y), &holds(X,Y){ lt }.
"""


def orders_of_four_points():
    """The answers of FOUR_POINTS, from placing the points on a line in every way."""
    orders = set()
    for places in itertools.product(range(4), repeat=4):
        place = dict(enumerate(places, start=1))
        if place[1] < place[2] <= place[3] and place[4] != place[1]:
            orders.add(frozenset(f"({x},{y})" for x in place for y in place if place[x] < place[y]))
    return orders


@pytest.mark.parametrize(
    "options", ["--engine=native", "--pairs=mentioned", "--engine=gen3", "--engine=gen2"]
)
def test_the_executable_understands_theory_atoms(write, options):
    calculus = write("point.lp", cli("encode", "-C", "point", "--theory-atoms", options).stdout)
    result = executable(calculus, write("four.lp", FOUR_POINTS), "0", "--outf=2", "-t2")
    assert_same(witnesses(result), orders_of_four_points())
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
    assert "Answer" not in python("-m", "clingo", encoded(write, engine), "three.lp").stdout


def own_main(*lines):
    body = "".join(f"    {line}\n" for line in lines)
    return f"#script (python)\ndef main(control):\n{body}#end.\n"


@pytest.mark.parametrize("engine", ["gen3", "native"])
@pytest.mark.parametrize("first_line", ["pass", "qcprop_register(control)"])
def test_a_main_gets_the_propagator_whichever_file_comes_first(write, engine, first_line):
    script = own_main(first_line, "control.ground()", "control.solve()", "control.solve()")
    files = [encoded(write, engine), "three.lp", write("main.lp", script)]
    for order in (files, files[::-1]):
        assert len(witnesses(executable(*order, "0", "--outf=2"))) == 2 * 54


def test_a_main_gets_the_attachment(write):
    script = own_main(
        "attachment = qcprop_register(control)",
        "control.ground()",
        "control.solve(on_model=lambda model: print(attachment.scenario(model)[3, 1]))",
    )
    rules = write("p.lp", script + "&require(1,2){ pp }. &require(2,3){ pp }.")
    assert executable(encoded(write, "native"), "three.lp", rules, "--outf=3").stdout == "ppi\n"


CHOICES = "{ lamp(1..3) }. :- lamp(1), lamp(2). #show lamp/1."
COUNTER = """
#include <incmode>.
#program step(t). { up(t) }.
#program check(t). :- query(t), #count { T : up(T) } < 2.
#show up/1.
"""
RUNS = [
    (CHOICES, "0"),
    (CHOICES, "6"),
    (CHOICES, "0 --enum-mode=brave --quiet=1"),
    (CHOICES, "0 --single-shot --sat-prepro=2"),
    (CHOICES + ":~ not lamp(L), L = 1..3. [L]", "--quiet=1"),
    (CHOICES + ":- not lamp(1). :- not lamp(2).", ""),
    (CHOICES + "unsafe(X).", ""),
    (CHOICES + "% #include <incmode>.", "0"),
    (CHOICES + "#script (python)\nmain = 3\n#end.", "0"),
    (CHOICES + own_main("control.ground()", "control.solve()", "control.solve()"), "0"),
    (COUNTER, "0"),
    (COUNTER, "0 -c imin=5"),
    (COUNTER, "0 -c imax=2"),
    (COUNTER, "0 -c imax=0"),
    (COUNTER, "0 -c imax=many"),
    (COUNTER, '0 -c istop="UNSAT"'),
    (COUNTER, '0 -c istop="UNKNOWN" -c imax=4'),
    (COUNTER, "0 -c istop=never -c imax=4"),
    (COUNTER + own_main("control.ground()", "control.solve()"), "0"),
]


def outcome(result):
    """All that a run reports, but for its times and the order of its answers."""
    report = json.loads(result.stdout)
    calls = [
        sorted((sorted(found["Value"]), found.get("Costs")) for found in call.get("Witnesses", []))
        for call in report["Call"]
    ]
    return result.returncode, result.stderr, report["Result"], report["Models"], calls


@pytest.mark.parametrize(("program", "options"), RUNS, ids=range(len(RUNS)))
def test_the_plugin_changes_nothing_else_about_a_run(write, program, options):
    arguments = [write("p.lp", program), "--outf=2", *options.split()]
    plugin = write("point.lp", qcprop.encode("point"))
    assert outcome(executable(plugin, *arguments)) == outcome(executable(*arguments))


GROWING = """
#include <incmode>.
element(0).
#program step(t). element(t). &require(t-1,t){ lt }.
#program check(t). :- query(t), t < 3.
:- query(t), t = 3, &holds(0,t){ lt }.
last(t) :- query(t).
#show last/1.
"""


@pytest.mark.parametrize("engine", ["gen3", "native"])
def test_incmode_has_the_propagator_even_from_a_pipe(write, engine):
    plugin = qcprop.encode("point", engine)
    write("growing.lp", GROWING)
    for text in (GROWING + "#program base." + plugin, plugin + '#include "growing.lp".'):
        assert witnesses(executable("0", "--outf=2", input=text)) == [{"last(4)"}]
