"""The options of clingo that a program with numbers gets, beside those of the user."""

import pytest
from helpers.states import attached

DATED = "element(a;b). &time{ start(a) } >= 0. &require(a,b){ b; bi }."


def solved(text, options=()):
    control, _ = attached(text, "allen", options, pairs="mentioned")
    assert control.solve().satisfiable
    return control


def test_only_a_program_with_numbers_gets_them():
    assert solved(DATED).configuration.solver.heuristic == "vsids,95"
    assert solved("element(a;b).").configuration.solver.heuristic == "vsids,92"


@pytest.mark.parametrize(
    ("option", "key", "value"),
    [
        ("--deletion=no", "deletion", "no"),
        ("--no-lookback", "deletion", "no"),
        ("--del-cfl=F,500", "del_cfl", "f,500"),
        ("--restarts=no", "restarts", "0"),
        ("--heuristic=berkmin", "heuristic", "berkmin,0"),
        ("--heuristic=none", "heuristic", "none,0"),
        ("--configuration=tweety", "heuristic", "vsids,92"),
    ],
)
def test_an_option_of_the_user_stays(option, key, value):
    assert getattr(solved(DATED, [option]).configuration.solver, key) == value


def test_a_change_between_solve_calls_stays():
    control = solved(DATED)
    control.configuration.solver.heuristic = "vsids,92"
    assert control.solve().satisfiable
    assert control.configuration.solver.heuristic == "vsids,92"
