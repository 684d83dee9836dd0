"""A time limit, Ctrl-C and SIGTERM stop every grounding and every search."""

import signal
import subprocess
import sys
import time
from itertools import pairwise

import psutil
import pytest
from helpers.support import cli, interruptible_cli

import qcprop

# What is promised is a second. The rest is for a busy machine; none of these runs would end in it.
PATIENCE = 5

needs_signals = pytest.mark.skipif(sys.platform == "win32", reason="sends POSIX signals")


def start(*arguments):
    return interruptible_cli(*arguments, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True)


def stop(run, number):
    """The pipes close only when all of its processes have ended."""
    run.send_signal(number)
    try:
        return run.communicate(timeout=PATIENCE)
    finally:
        run.kill()


@pytest.mark.parametrize("engine", qcprop.ENGINES)
def test_check_heeds_its_time_limit_while_clingo_grounds(engine):
    network = qcprop.Network("allen", elements=map(str, range(600)))
    began = time.monotonic()
    assert qcprop.check(network, engine=engine, time_limit=0.5).status == "unknown"
    assert time.monotonic() - began < PATIENCE
    assert not any("subprocesses" in str(child.cmdline()) for child in psutil.Process().children())


def test_a_large_network_gets_its_answer_from_an_engine():
    names = [f"p{i}" for i in range(30)]
    chain = qcprop.Network("point", [(x, "<", y) for x, y in pairwise(names)])
    scenario = qcprop.check(chain, engine="gen0", scenario=True).scenario
    for i, x in enumerate(names):
        assert all(scenario[x, y] == "lt" for y in names[i + 1 :])
    chain.add(names[-1], "<", names[0])
    assert qcprop.check(chain, engine="gen0").status == "inconsistent"


def test_a_long_range_of_facts_is_read_whole(write):
    path = write("many.lp", "element(0..200000).\nconstraint(0,lt,100000*2).")
    network = qcprop.read_network(path, "point")
    assert set(network.elements) == set(map(str, range(200001)))
    assert [(c.x, c.y, c.line) for c in network.constraints] == [("0", "200000", 2)]


def test_an_engine_refuses_a_calculus_before_it_starts_on_a_large_network():
    with pytest.raises(qcprop.LawError):
        qcprop.check(qcprop.Network("rcd", elements="abcdefgh"), engine="gen1", time_limit=0)


@needs_signals
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize(
    ("command", "size"),
    [(["check", "--engine=gen0"], 150), (["compare", "--engines=gen0"], 150), (["check"], 1900000)],
)
def test_a_signal_leaves_no_process_grounding(write, command, size, number):
    with start(*command, write("many.lp", f"element(1..{size})."), "-C", "allen") as run:
        while run.poll() is None and not psutil.Process(run.pid).children():
            time.sleep(0.05)
        time.sleep(0.5)
        _, errors = stop(run, number)
    assert run.returncode in (128 + number, -number)
    assert errors == ""


# A stand-in for a network of thousands of elements, which would take minutes to ground: each
# literal costs gen3 a tenth of a second, and one decision hands it 190 of them.
ONE_LONG_CALL = """#script (python)
import time
from qcprop import CompositionPropagator
assign = CompositionPropagator._assign
def assign_slowly(*arguments):
    time.sleep(0.1)
    return assign(*arguments)
CompositionPropagator._assign = assign_slowly
#end.
element(1..20). { go(X,Y) } :- element(X), element(Y), X < Y. { all }.
:- all, not go(X,Y), element(X), element(Y), X < Y.
:- not all, go(X,Y).
:- go(X,Y), not true(X,b,Y).
:- not go(X,Y), not true(X,bi,Y), element(X), element(Y), X < Y.
:- true(X,R,Y), X < Y, R != b, R != bi."""
LONG_CALLBACKS = {
    "gen3": (ONE_LONG_CALL, ["-C", "allen", "--engine=gen3", "0"]),
    "scenario": ("element(1..1500). #show.", ["-C", "allen", "--pairs=mentioned", "--scenario"]),
}


@needs_signals
@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
@pytest.mark.parametrize("case", LONG_CALLBACKS)
def test_a_signal_ends_a_long_callback(write, case, number):
    program, options = LONG_CALLBACKS[case]
    with start("solve", write("p.lp", program), *options) as run:
        next(line for line in run.stdout if line.startswith("Solving"))
        time.sleep(0.3)
        out, errors = stop(run, number)
    assert "INTERRUPTED" in out
    assert "UNSATISFIABLE" not in out
    assert "ERROR" not in errors
    assert "Traceback" not in errors


@pytest.mark.parametrize(
    "options", [["--engine=gen0"], ["--engine=native"], ["--pairs=mentioned", "--scenario"]]
)
def test_solve_heeds_its_time_limit_outside_the_search(options):
    began = time.monotonic()
    result = cli("solve", "-Callen", "--time-limit=1", *options, input="element(1..1500). #show.")
    assert time.monotonic() - began < 1 + PATIENCE
    assert "TIME LIMIT" in result.stdout
    assert ("Answer" in result.stdout) == ("before the last answer had its" in result.stderr)
