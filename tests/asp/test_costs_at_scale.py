"""Costs on programs too large for brute force: beside clingcon, and with a finer unit of time."""

import json
from random import Random

import clingo
import pytest
from helpers.hosts import HOSTS
from helpers.support import cli, python

import qcprop

# A task may be left out, runs on one of its machines, and has prices for ending early or late. It
# has a fine for passing a second date, and a price for waiting after the task that it follows.
CHOICES = """
{ done(T) } :- task(T,_).
{ on(T,M) : fits(T,M) } = 1 :- done(T).
rivals(S,T) :- on(S,M), on(T,M), S < T.
waits(S,T,W) :- follows(S,T,W), done(S), done(T).
#show.
"""
OURS = """
element(T) :- done(T).
&require{ duration(T) } = D :- task(T,D), done(T).
&require{ start(T) } >= 0 :- done(T).
&require(S,T){ b; m; mi; bi } :- rivals(S,T).
&require{ start(T) } >= end(S) :- waits(S,T,_).
&cost{ W*(start(T) - end(S)) } :- waits(S,T,W).
&cost{ Late*max(0, end(T) - D); Early*max(0, D - end(T)) } :- due(T,D,Early,Late).
:~ fine(T,D,W), &holds{ end(T) } > D. [W,T,fine]
:~ worth(T,W), not done(T). [W,T,worth]
"""
THEIRS = """
&dom{ 0..2000 } = start(T) :- task(T,_).
{ first(S,T); first(T,S) } = 1 :- rivals(S,T).
&sum{ start(T); -start(S) } >= D :- first(S,T), task(S,D).
&sum{ start(T); -start(S) } >= D :- waits(S,T,_), task(S,D).
price(wait(T),W) :- follows(_,T,W).
&sum{ wait(T); -start(T); start(S) } >= -D :- waits(S,T,_), task(S,D).
price(early(T),Early) :- due(T,_,Early,_).
price(late(T),Late) :- due(T,_,_,Late).
&sum{ early(T); start(T) } >= D-P :- due(T,D,_,_), task(T,P), done(T).
&sum{ late(T); -start(T) } >= P-D :- due(T,D,_,_), task(T,P), done(T).
price(fined(T),W) :- fine(T,_,W).
&sum{ fined(T) } >= 1 :- fine(T,D,_), task(T,P), done(T), &sum{ start(T) } > D-P.
price(dropped(T),W) :- worth(T,W).
&sum{ dropped(T) } >= 1 :- worth(T,_), not done(T).
&dom{ 0..2000 } = X :- price(X,_).
&minimize{ W*X : price(X,W) }.
"""


def facts(seed, size, scale=1):
    """All dates and flat prices are multiplied by the scale, and so is the optimum."""
    chance = Random(seed)
    lines = []
    for task in range(size):
        due = chance.randint(10, 5 * size)
        lines.append(f"task({task},{scale * chance.randint(3, 20)}).")
        lines += [f"fits({task},{m})." for m in chance.sample(range(2), chance.randint(1, 2))]
        lines.append(f"due({task},{scale * due},{chance.randint(0, 3)},{chance.randint(1, 5)}).")
        lines.append(f"fine({task},{scale * (due + 5)},{scale * chance.randint(1, 30)}).")
        lines.append(f"worth({task},{scale * chance.randint(30, 150)}).")
        if task and chance.random() < 0.3:
            lines.append(f"follows({chance.randrange(task)},{task},{chance.randint(1, 3)}).")
    return "\n".join(lines)


def proved_optimum(text):
    """The least cost, and the number of conflicts."""
    control = clingo.Control(["--warn=none", "--solve-limit=500000"])
    qcprop.attach(control, "allen", pairs="mentioned")
    control.add(text + CHOICES + OURS)
    control.ground()
    assert control.solve().exhausted
    (cost,) = control.statistics["summary"]["costs"]
    return cost, control.statistics["solving"]["solvers"]["conflicts"]


def printed_optimum(result):
    report = json.loads(result.stdout)
    assert report["Result"] == "OPTIMUM FOUND"
    (cost,) = report["Models"]["Costs"]
    return cost


@pytest.mark.parametrize("seed", range(4))
def test_each_use_finds_the_optimum_of_clingcon(seed, tmp_path):
    pytest.importorskip("clingcon")
    data = facts(seed, 7)
    output = python("-m", "clingcon", "0", "--quiet=1", input=data + CHOICES + THEIRS).stdout
    expected = [int(line[5:]) for line in output.splitlines() if line.startswith("Cost:")][-1]

    assert proved_optimum(data)[0] == expected
    program = tmp_path / "program.lp"
    program.write_text(data + CHOICES + OURS)
    assert printed_optimum(cli("solve", "-Callen", program, "--outf=2", "-t2")) == expected
    encoded = tmp_path / "encoded.lp"
    encoded.write_text(qcprop.encode("allen", pairs="mentioned"))
    assert printed_optimum(HOSTS["executable"](encoded, program, "--outf=2")) == expected


def test_a_finer_unit_of_time_takes_similar_work():
    coarse = [proved_optimum(facts(seed, 8)) for seed in range(6)]
    fine = [proved_optimum(facts(seed, 8, scale=1000)) for seed in range(6)]
    assert [cost for cost, _ in fine] == [1000 * cost for cost, _ in coarse]
    assert sum(work for _, work in fine) <= 3 * sum(work for _, work in coarse)


def optimum_within(conflicts, text):
    control = clingo.Control(["--warn=none", f"--solve-limit={conflicts}"])
    qcprop.attach(control, "allen", pairs="mentioned")
    control.add(text)
    control.ground()
    assert control.solve().exhausted
    return control.statistics["summary"]["costs"]


def parallel_machines(size, unit, weight):
    """Four machines leave room for each task to be on time."""
    return f"""
        element(1..{size}). {{ on(T,1..4) }} = 1 :- element(T).
        &require{{ start(T) }} >= 0 :- element(T).
        &require{{ duration(T) }} = {unit}*(1 + T*7 \\ 9) :- element(T).
        &require(S,T){{ b; m; mi; bi }} :- on(S,M), on(T,M), S < T.
        &cost{{ {weight}*max(0, end(T) - {unit}*(2*T + 20)) }} :- element(T).
    """


@pytest.mark.parametrize("size", [40, 60, 80])
def test_a_schedule_with_nothing_late_is_found_soon(size):
    assert optimum_within(50 * size, parallel_machines(size, 1, 1)) == [0]


def test_a_first_schedule_whose_cost_overflows_is_passed_over():
    assert optimum_within(50_000, parallel_machines(30, 3600, 10_000)) == [0]


@pytest.mark.parametrize("cost", ["end(T)", "max(0, end(T))"])
def test_the_least_cost_of_an_optional_task_is_known_before_it_is_chosen(cost):
    text = f"""
        task(1..100). {{ element(T) }} :- task(T).
        &require{{ start(T) }} >= 0 :- element(T).
        &require{{ duration(T) }} = T :- element(T).
        &cost{{ {cost} }} :- task(T).
        :~ task(T), not element(T). [50,T]
    """
    assert optimum_within(2000, text) == [sum(min(task, 50) for task in range(1, 101))]
