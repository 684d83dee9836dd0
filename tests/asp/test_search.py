"""Hidden literals and schedules, against brute force and clingo-dl. The soak runs more of these."""

from collections import Counter

import pytest
from helpers.search_trials import FAMILIES, Trial
from helpers.time_programs import attached, ground

from qcprop.asp.app._minimize import minimize_time

pytest.importorskip("clingodl")
pytestmark = pytest.mark.filterwarnings("ignore::qcprop.QcpropWarning")

OPTIONS = [[], ["-t2"], [], ["--sat-prepro=2"], ["-t2,split"], [], ["--rand-freq=0.3"]]


@pytest.mark.parametrize("family", FAMILIES)
def test_random_programs_agree_with_the_oracles(family):
    calls = Counter()
    for seed in range(14):
        calls += Trial(family, seed, OPTIONS[seed % len(OPTIONS)]).run()
    assert calls["satisfiable"] >= 10
    assert calls["unsatisfiable"] > 0


def test_a_goal_outlasts_the_last_answer_of_a_program():
    """clingo can forget even the facts of a program that has no answer."""
    control, _ = attached("allen")
    minimize_time(control, "start(a)")
    ground(control, "element(a; b). &time{ start(a) } >= 0. &require(a,b){ o }.")
    assert control.solve().satisfiable
    ground(control, "&require(a,b){ m }.", "later")
    assert control.solve().unsatisfiable
    control.cleanup()
    assert control.solve().unsatisfiable


def test_the_least_time_is_not_sought_in_decreasing_steps():
    """With those, split threads can hang inside clingo, where no test could stop them."""
    control, _ = attached("allen", "-t2,split", "--opt-strategy=bb,dec")
    ground(control, "element(all). &cost{ duration(all) }.")
    assert control.solve().exhausted
    assert {solver.opt_strategy for solver in control.configuration.solver} == {"bb,lin"}
