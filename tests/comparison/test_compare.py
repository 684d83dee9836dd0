import pytest
from helpers.points import POINTS
from helpers.support import cli, json_lines

import qcprop


def test_every_engine_reports_its_figures(write):
    runs = json_lines("compare", write("p.lp", "element(1..6)."), "-C", "rcc5")
    assert [run["engine"] for run in runs] == list(qcprop.ENGINES)
    assert {run["status"] for run in runs} == {"satisfiable"}
    for key in ("ground_seconds", "solve_seconds", "peak_bytes", "atoms", "rules"):
        assert all(run[key] > 0 for run in runs)
    rules = {run["engine"]: run["rules"] for run in runs}
    assert rules["gen0"] > rules["gen1"] > rules["native"]


@pytest.mark.parametrize(
    ("limit", "status"), [("--time-limit=1", "timeout"), ("--memory-limit=60M", "memout")]
)
def test_limits(write, limit, status):
    result = cli("compare", write("p.lp", "element(1..200)."), "-Callen", "--engines=gen0", limit)
    assert (result.returncode, result.stdout.splitlines()[1].split()[1]) == (3, status)


def test_a_refusal_gives_its_reason(write):
    runs = json_lines("compare", write("p.lp", POINTS + "table(lt,lt,gt)."), "--engines=gen0,gen1")
    assert [run["status"] for run in runs] == ["satisfiable", "refused"]
    assert "cycle law" in runs[1]["reason"]


def test_differing_verdicts_fail_loudly(write):
    # Only the engines that guess one direction have this atom.
    program = write("p.lp", "element(1). :- _qc_unique(_).")
    result = cli("compare", program, "-C", "point", "--engines=gen0,gen1")
    assert (result.returncode, "DISAGREE" in result.stderr) == (2, True)


def test_a_range_of_a_constant_with_the_floor(write):
    program = write(
        "p.lp", "element(1..n). constraint(X,lt,X+1) :- X = 1..n-1. constraint(n,lt,1)."
    )
    options = "-Cpoint --engines=gen1,mentioned,floor --range n=3..13:10 --picture p.svg"
    runs = json_lines("compare", program, *options.split())
    assert [(run["name"], run["status"]) for run in runs] == [
        (f"p.lp n={n}", status)
        for n in (3, 13)
        for status in ("unsatisfiable", "unsatisfiable", "satisfiable")
    ]
    assert runs[3]["rules"] > runs[5]["rules"] > runs[4]["rules"]
    with open("p.svg") as picture:
        assert "peak memory (MB)" in picture.read()


def test_a_list_of_instances(write):
    files = [write("p.lp", "element(1..2)."), write("a.lp", ""), write("b.lp", ":- element(1).")]
    runs = json_lines("compare", files[0], "-Cpoint", "--engines=native", "--instances", *files[1:])
    assert [run["status"] for run in runs] == ["satisfiable", "unsatisfiable"]


QUEUE = """
element(0).
#program step(t). element(t). constraint(t-1,lt,t). :~ true(0,lt,t). [1,t]
#program check(t). :- query(t), t < 3.
"""
THREE_STEPS = """
#script (python)
from clingo import Number
def main(control):
    control.ground()
    for t in (1, 2, 3):
        control.ground([("step", [Number(t)])])
        with control.solve(async_=True) as handle:
            handle.get()
#end.
"""


@pytest.mark.parametrize("driver", ["#include <incmode>.", THREE_STEPS], ids=["incmode", "main"])
def test_an_incremental_program_reports_its_last_step(write, driver):
    program = write("p.lp", driver + QUEUE)
    runs = json_lines("compare", program, "-Cpoint", "--engines=gen0,gen3,native")
    assert [(run["status"], run["cost"]) for run in runs] == [("satisfiable", [3])] * 3
    assert all(run["ground_seconds"] > 0 and run["solve_seconds"] > 0 for run in runs)


def test_what_a_script_prints_is_no_report(write):
    script = "#script (python)\ndef main(c):\n    print('{}'); c.ground(); c.solve()\n#end."
    (run,) = json_lines("compare", write("p.lp", script), "-Cpoint", "--engines=native")
    assert run["status"] == "satisfiable"


def test_a_program_that_never_solves_is_an_error(write):
    script = "#script (python)\ndef main(control):\n    control.ground()\n#end."
    result = cli("compare", write("p.lp", script), "-Cpoint", "--engines=native")
    assert (result.returncode, "no solve call" in result.stderr) == (2, True)
