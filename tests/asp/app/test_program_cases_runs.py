"""`solve` runs scripts and takes options as clingo does."""

from pathlib import Path

import pytest
from helpers.support import cli

TALKS = """
element(intro; talk). &require(intro,talk){ m }.
&time{ start(intro) } = 0. &time{ duration(intro) } = 5. &time{ duration(talk) } = 30.
#show.
"""
SCHEDULE = "time(intro,0,5) time(talk,5,35)"


def main(*lines):
    body = "".join(f"    {line}\n" for line in lines)
    return f"#script (python)\ndef main(control):\n{body}#end.\n"


def solve(program, *options):
    return cli("solve", "-Callen", "-V0", *options, input=program)


@pytest.mark.parametrize("option", ["--fast-exit", "--fast-e", "--fast", "--fa"])
@pytest.mark.parametrize("fault", ["&require(talk,intro){ soon }.", "p(X).", "p :- q"])
def test_an_error_keeps_its_status_with_a_fast_exit(option, fault):
    assert solve(TALKS + fault, option).returncode == 65


@pytest.mark.parametrize("options", ["--tex", "--text --fast", "--output text", "-oTEXT"])
def test_each_spelling_of_text_prints_the_same(options):
    program = "element(1..2). constraint(1,b,2)."
    expected = solve(program, "--text")
    assert "true(1,b,2)" in expected.stdout
    result = solve(program, *options.split())
    assert (result.stdout, result.stderr) == (expected.stdout, expected.stderr)


@pytest.mark.parametrize("options", ["--warn none", "--war=none", "-Wnone", "-W none"])
def test_each_spelling_of_warn_silences_our_warnings(options):
    program = "element(1). p :- &holds(1,2){ b }."
    assert "unknown element" in solve(program).stderr
    assert solve(program, *options.split()).stderr == ""


@pytest.mark.parametrize("options", ["--picture p.svg", "--picture=p.svg", "--pict p.svg"])
def test_a_picture_replaces_an_earlier_one(write, options):
    pytest.importorskip("matplotlib")
    write("p.svg", "earlier")
    result = cli("solve", write("talks.lp", TALKS), "-Callen", *options.split())
    assert result.returncode in (10, 30)
    assert "intro" in Path("p.svg").read_text()


def test_a_picture_does_not_replace_an_input(write):
    pytest.importorskip("matplotlib")
    result = cli("solve", write("p.svg", TALKS), "-Callen", "--picture", "p.svg")
    assert result.returncode == 65
    assert Path("p.svg").read_text() == TALKS


def test_main_gets_the_attachment():
    script = main(
        "attachment = qcprop_register(control)",
        "control.ground()",
        "control.solve(on_model=lambda model: print(attachment.times(model)['talk']))",
    )
    for options in ([], ["--fast-exit"]):
        assert {"(5, 35)", SCHEDULE} <= set(solve(script + TALKS, *options).stdout.splitlines())


@pytest.mark.parametrize("options", [[], ["--scenario"], ["--minimize-time=end(talk)"]])
def test_main_may_give_each_callback_by_position(options):
    script = main(
        "control.ground()",
        "calls = set()",
        "def note(name): return lambda *_: calls.add(name)",
        "control.solve([], note('model'), None, note('statistics'), note('finish'))",
        "print(*sorted(calls))",
    )
    result = solve(script + TALKS, "--stats", *options)
    assert SCHEDULE in result.stdout
    assert "finish model statistics" in result.stdout
    assert "revisions" in result.stdout


def test_main_may_take_the_models_one_by_one():
    script = main(
        "control.ground()",
        "with control.solve([], None, None, None, None, None, None, True) as handle:",
        "    print(*handle.model().symbols(theory=True), '!')",
    )
    assert f"{SCHEDULE} !" in solve(script + TALKS).stdout


def test_a_fault_in_main_is_named():
    result = solve(TALKS + main("control.ground()", "misspelt()"))
    assert result.returncode == 65
    assert "-:8: main failed: NameError: name 'misspelt'" in result.stderr


RUSH = """
element(job). &time{ start(job) } = 0. { slow }.
&time{ end(job) } >= 2. &time{ end(job) } >= 9 :- slow.
:~ not slow. [100@priority]
#show slow/0.
"""


def test_the_term_to_minimize_shares_its_priority_with_no_objective():
    def with_priority(priority):
        return solve(RUSH, "--minimize-time=end(job)", "--quiet=1", "-c", f"priority={priority}")

    assert with_priority(2**31 - 2).stdout.splitlines()[:2] == [
        "time(job,0,2)",
        "Optimization: 2 100",
    ]
    refused = with_priority(2**31 - 1)
    assert refused.returncode == 65
    assert "priority 2147483647" in refused.stderr


def test_the_term_to_minimize_outlasts_the_programs_objectives():
    script = main(
        "control.ground()", "control.solve()", "control.remove_minimize()", "control.solve()"
    )
    result = solve(script + RUSH, "--minimize-time=end(job)", "--quiet=1", "-c", "priority=1")
    costs = [line for line in result.stdout.splitlines() if line.startswith("Optimization:")]
    assert costs == ["Optimization: 2 100", "Optimization: 2"]


@pytest.mark.parametrize(
    ("show", "facts"), [("#show table/3.", "table(lt,lt,lt)"), ("#show T : table(lt,eq,T).", "lt")]
)
def test_a_program_that_reads_the_table_gets_it(write, show, facts):
    write("show.lp", f"#show. {show}")
    result = cli("solve", write("p.lp", '#include "show.lp".'), "-Cpoint", "-V0")
    assert facts in result.stdout.split()
