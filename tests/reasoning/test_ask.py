"""`ask`, against all scenarios by brute force, and against published answers."""

import ast
import csv
import json
import random
import runpy
from itertools import combinations, product

import pytest
from helpers import oracle
from helpers.networks import all_scenarios, networks, triples
from helpers.support import EXAMPLES, cli, python
from helpers.times import ALLEN, TESTS, schedules, timed_networks
from hypothesis import given
from hypothesis import strategies as st

import qcprop


def word(relations, possible):
    if not possible & set(relations):
        return "no"
    return "yes" if possible <= set(relations) else "maybe"


def random_questions(network, chance, count=6):
    relations = network.calculus.relations
    for _ in range(count):
        x, y = chance.choices(network.elements, k=2)
        yield x, chance.sample(relations, chance.randint(1, len(relations))), y


def assert_reasons(answer, possible_under):
    """The reasons imply the answer, and no longer do without any one of them."""
    if answer.answer == "maybe":
        assert answer.because is None
        return
    because = list(answer.because)
    assert word(answer.relations, possible_under(because)) == answer.answer
    for i in range(len(because)):
        fewer = because[:i] + because[i + 1 :]
        assert word(answer.relations, possible_under(fewer)) == "maybe"
    assert answer.argument


@pytest.mark.parametrize(
    ("name", "size"), [("point", 5), ("rcc5", 4), ("rcc8", 3), ("allen", 3), ("tc6", 3)]
)
@given(data=st.data(), seed=st.integers(0, 1000))
def test_answers_and_reasons_by_brute_force(name, size, data, seed):
    network = data.draw(networks(name, size))
    if not network.elements:
        return
    calculus = network.calculus
    questions = list(random_questions(network, random.Random(seed)))
    result = qcprop.ask(network, questions, why=True)
    if not list(all_scenarios(network)):
        assert (result.status, result.answers) == ("inconsistent", ())
        return
    for (x, relations, y), answer in zip(questions, result.answers, strict=True):

        def possible_under(constraints, x=x, y=y):
            if x == y:
                return {calculus.identity}
            rows = triples(constraints)
            return {
                r
                for r in calculus.relations
                if oracle.consistent(calculus, network.elements, [*rows, (x, [r], y)])
            }

        assert set(answer.possible) == possible_under(network.constraints)
        assert answer.answer == word(relations, set(answer.possible))
        assert_reasons(answer, possible_under)


@given(networks("rcc5", 4), st.integers(0, 1000))
def test_default_counts(network, seed):
    if len(network.elements) < 2:
        return
    rows = triples(network.constraints)
    stated = {frozenset([x, y]) for x, _, y in rows}
    pairs = combinations(network.elements, 2)
    rows += [(x, ["dr", "po"], y) for x, y in pairs if {x, y} not in stated]
    scenarios = list(oracle.scenarios(network.calculus, network.elements, rows))
    network = qcprop.Network(
        network.calculus, network.constraints, elements=network.elements, default="dr po"
    )
    questions = [q for q in random_questions(network, random.Random(seed)) if q[0] != q[2]]
    result = qcprop.ask(network, questions, why=True)
    assert bool(result) == bool(scenarios)
    for answer in result.answers:
        assert set(answer.possible) == {scenario[answer.x, answer.y] for scenario in scenarios}
        assert bool(answer.argument) == (answer.answer != "maybe")


@given(timed_networks(), st.integers(0, 1000))
def test_times_count(network, seed):
    tests = TESTS[network.calculus.name]
    found = list(schedules(network, [*network.constraints, *network.bounds]))
    result = qcprop.ask(network, random_questions(network, random.Random(seed), 3), why=True)
    assert bool(result) == bool(found)
    for answer in result.answers:

        def possible(schedules, answer=answer):
            return {r for r in tests for s in schedules if tests[r](*s[answer.x], *s[answer.y])}

        assert set(answer.possible) == possible(found)
        if answer.answer != "maybe":
            implied = possible(list(schedules(network, answer.because)))
            assert word(answer.relations, implied) == answer.answer


@pytest.mark.parametrize(
    ("name", "label_size"), [("allen", 2), ("allen", 6.5), ("rcc8", 2), ("cardinal", 2)]
)
def test_larger_networks_agree_with_the_search_on_a_matrix(name, label_size):
    """Here the answers come from a pair's ancestors and from local search."""
    network = qcprop.generate(name, "BA", 40, m=2, label_size=label_size, planted=True, seed=3)
    minimal = qcprop.minimal(network, strategy="matrix").network
    pairs = list(combinations(network.elements, 2))
    result = qcprop.ask(network, [(x, network.calculus.relations[:1], y) for x, y in pairs])
    assert [answer.possible for answer in result.answers] == [minimal.label(*p) for p in pairs]


@pytest.mark.parametrize(
    ("name", "runs"),
    [
        ("allen", ["b m", "m o", "o s d", "s eq si", "f eq fi", "di si oi", "mi bi"]),
        ("point", ["lt eq", "eq gt"]),
        ("cardinal", ["n ne", "w eq e", "s sw"]),
    ],
)
@pytest.mark.parametrize("seed", range(4))
def test_convex_labels_agree_with_the_search_on_a_matrix(name, runs, seed):
    """Preprocessing leaves much of these, so the answers come from chains of comparisons."""
    chance = random.Random(seed)
    planted = qcprop.generate(name, "BA", 30, m=4, label_size=1, planted=True, seed=seed)
    network = qcprop.Network(name)
    for x, (relation,), y in triples(planted.constraints):
        wider = [run for run in runs if relation in run.split()]
        network.add(x, chance.choice([relation, *wider]), y)
    minimal = qcprop.minimal(network, strategy="matrix").network
    pairs = list(combinations(network.elements, 2))
    result = qcprop.ask(network, [(x, network.calculus.relations[:1], y) for x, y in pairs])
    assert [answer.possible for answer in result.answers] == [minimal.label(*p) for p in pairs]


def test_it_knows_more_than_closure():
    """Two different points between x and y make x < y, which no triangle shows (van Beek 1992)."""
    rows = [(x, "lt eq", y) for x, y in ["xu", "xv", "uy", "vy"]] + [("u", "lt gt", "v")]
    network = qcprop.Network("point", rows)
    assert qcprop.closure(network).network.label("x", "y") == ("lt", "eq")
    (answer,) = qcprop.ask(network, [("x", "lt", "y")], why=True).answers
    assert (answer.answer, len(answer.because)) == ("yes", 5)


def test_answers_are_unknown_once_time_is_out():
    network = qcprop.generate("allen", "A", 150, d=10, seed=1)
    result = qcprop.ask(network, [(0, "b", 1)], time_limit=1e-6)
    assert result.status == "unknown"
    assert [(a.answer, a.possible) for a in result.answers] == [("unknown", None)]


def test_command(write):
    write("day.csv", "x,relation,y\nlunch,m,talk\ntalk,b,walk\nnap,d,day\n")
    write("questions.csv", "x,relation,y\nwalk,b,lunch\nnap,b m,lunch\n")
    asked = ["--question", "lunch", "b m", "walk", "--questions", "questions.csv"]
    result = cli("ask", "day.csv", "-Callen", *asked, "--why", "--json")
    assert result.returncode == 0
    yes, no, maybe = json.loads(result.stdout)["answers"]
    assert yes == {
        "x": "lunch",
        "relations": ["b", "m"],
        "y": "walk",
        "answer": "yes",
        "possible": ["b"],
        "because": [
            {"x": "lunch", "relations": ["m"], "y": "talk", "line": 2},
            {"x": "talk", "relations": ["b"], "y": "walk", "line": 3},
        ],
    }
    assert (no["answer"], no["possible"], no["because"]) == ("no", ["bi"], yes["because"])
    assert (maybe["answer"], len(maybe["possible"]), "because" in maybe) == ("maybe", 13, False)


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("a,b,c\na,b,z\n", [], "q.csv:3: unknown element 'z'"),
        ("a,q,c\n", [], "q.csv:2: "),
        ("a,b,c\n", ["-o", "q.csv"], "q.csv"),
    ],
)
def test_bad_questions(write, tmp_path, table, options, message):
    write("n.csv", "x,relation,y\na,b,c\n")
    write("q.csv", f"x,relation,y\n{table}")
    result = cli("ask", "n.csv", "-Callen", "--questions", "q.csv", *options)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr
    assert (tmp_path / "q.csv").read_text().endswith(table)


def test_published_answers_of_star(data):
    count = 0
    for path in sorted((data / "star").glob("test_*.csv")):
        calculus = qcprop.load_calculus("allen" if "interval" in path.name else "rcc8")
        with path.open(newline="") as file:
            rows = list(csv.DictReader(file))
        for row in rows:
            edges = zip(*map(ast.literal_eval, (row["edges"], row["edge_labels"])), strict=True)
            network = qcprop.Network(calculus, [(x, label, y) for (x, y), label in edges])
            x, y = ast.literal_eval(row["query_edge"])
            (answer,) = qcprop.ask(network, [(x, row["query_label"], y)]).answers
            assert (answer.answer, answer.possible) == ("yes", answer.relations)
            count += 1
    assert count == 2000


@pytest.mark.parametrize("seed", range(5))
def test_scores_are_decoded_exactly(seed):
    example = runpy.run_path(EXAMPLES / "scores.py")
    classes = example["CLASSES"]
    chance = random.Random(seed)
    pairs = list(combinations(range(3), 2))
    scores = {pair: {name: chance.randint(-9, 9) / 7 for name in classes} for pair in pairs}
    class_of = {relation: name for name in classes for relation in classes[name]}
    graphs = set()
    for intervals in product(combinations(range(6), 2), repeat=3):
        holding = (r for x, y in pairs for r in ALLEN if ALLEN[r](*intervals[x], *intervals[y]))
        graphs.add(tuple(map(class_of.get, holding)))

    def total(graph):
        return sum(scores[pair][name] for pair, name in zip(pairs, graph, strict=True))

    decoded = tuple(example["decode"](scores).values())
    assert decoded in graphs
    assert total(decoded) == pytest.approx(max(total(g) for g in graphs if None not in g))


MEMORY_GROWTH = """
import random, psutil, qcprop
from qcprop.solvers._context import Context
from qcprop.solvers._solver import Solver

network = qcprop.generate("allen", "BA", 3000, m=2, label_size=2, planted=True, seed=1)
solver = Solver(network, Context(network.name, None, "auto"))
chance = random.Random(1)
assert solver.solve()
before = psutil.Process().memory_info().rss
for _ in range(30):
    x, y = chance.sample(range(3000), 2)
    solver.can_hold(x, 1, y)
print(psutil.Process().memory_info().rss - before)
"""


def test_memory_does_not_grow_with_the_probes():
    """Each probe leaves a slightly different part to search, which takes about 20 MB."""
    assert int(python("-c", MEMORY_GROWTH).stdout) < 150 * 2**20
