import pytest
from support import cli, json_lines
from test_engines import POINTS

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
