"""explain, repair, minimal and redundant, against brute force."""

import csv
import random
from functools import cache
from itertools import combinations, permutations, product

import pytest
from helpers import calculi, oracle
from helpers.networks import all_scenarios, networks, triples
from helpers.programs import subsets
from helpers.support import cli, grounded, json_lines, models
from hypothesis import given, settings
from hypothesis import strategies as st

import qcprop

NAMES = ["point", "rcc5", "rcc8", "allen", "tc6"]
PAIRS = [pair for pair in permutations(range(7), 2) if max(pair) > 3]
small = st.one_of(
    st.sampled_from(NAMES).flatmap(lambda name: networks(name, 4)),
    calculi.lawless().flatmap(lambda calculus: networks(calculus, 3)),
)
few_scenarios = st.one_of(
    st.sampled_from(["point", "rcc5", "tc6"]).flatmap(lambda name: networks(name, 4)),
    st.sampled_from(["rcc8", "allen"]).flatmap(lambda name: networks(name, 3)),
    calculi.lawless().flatmap(lambda calculus: networks(calculus, 3)),
)


def holds(network, constraints):
    return oracle.consistent(network.calculus, network.elements, triples(constraints))


def assert_irreducible(conflict, can_hold):
    assert not can_hold(conflict)
    assert all(can_hold([c for c in conflict if c is not gone]) for gone in conflict)


@settings(max_examples=150)
@given(small)
def test_conflicts_are_irreducible_and_disjoint(network):
    result = qcprop.explain(network, all=True)
    assert bool(result) == holds(network, network.constraints)
    for conflict in result.conflicts:
        assert_irreducible(conflict, lambda constraints: holds(network, constraints))
    used = [c for conflict in result.conflicts for c in conflict]
    assert len(used) == len(set(used))
    assert all(result.arguments)
    if all(result.conflicts):
        assert holds(network, [c for c in network.constraints if c not in used])


@pytest.mark.parametrize(("name", "labels"), [("allen", "any"), ("rcc8", "np-hard")])
def test_conflicts_that_need_search(name, labels):
    def can_hold(constraints):
        return oracle.consistent_by_sat(qcprop.Network(name, constraints))

    results = [
        qcprop.explain(qcprop.generate(name, "A", 14, d=9, labels=labels, seed=s)) for s in range(4)
    ]
    assert not all(results)
    for result in results:
        if not result:
            assert_irreducible(result.conflict, can_hold)


def test_a_conflict_may_rest_on_an_element_that_it_does_not_name():
    rows = [(1, "eq", 3), (1, "ntpp", 3)]
    result = qcprop.explain(qcprop.Network("rcc8", rows, elements=[1, 2, 3], default="eq"))
    assert triples(result.conflict) == [("1", ("ntpp",), "3")]
    (argument,) = result.arguments
    assert sum(sentence.startswith("the default says") for sentence in argument) == 2
    assert argument[-1].startswith("but it is given that 1")


@pytest.mark.parametrize(
    ("name", "default"),
    [("rcc8", "eq"), ("rcc8", "dc"), ("rcc5", "eq pp ppi"), ("point", "eq"), ("allen", "m mi eq")],
)
def test_conflicts_under_a_default_are_irreducible(name, default):
    relations = qcprop.load_calculus(name).relations
    elements = "abcde"
    chance = random.Random(0)
    for _ in range(40):
        network = qcprop.Network(name, elements=elements, default=default)
        for line in range(1, 5):
            x, y = chance.sample(elements[:4], 2)
            network.add(x, chance.sample(relations, chance.randint(1, 2)), y, line=line)
        constrained = {frozenset((c.x, c.y)) for c in network.constraints}
        defaults = [
            qcprop.Constraint(x, tuple(default.split()), y)
            for x, y in combinations(elements, 2)
            if {x, y} not in constrained
        ]

        def can_hold(constraints, network=network, defaults=defaults):
            return holds(network, [*constraints, *defaults])

        result = qcprop.explain(network, all=True)
        assert bool(result) == can_hold(network.constraints)
        for conflict in result.conflicts:
            assert_irreducible(conflict, can_hold)


def test_a_conflict_under_a_lawless_table_is_irreducible():
    # No triangle has a q, though a pair on its own may.
    table = {legs: "p" if legs == ("p", "p") else [] for legs in product("pq", repeat=2)}
    calculus = qcprop.Calculus("no q", "p q", table, converses={"p": "p", "q": "q"})
    network = qcprop.Network(calculus, [("a", "p", "b"), ("a", "q", "b")], elements="abc")
    result = qcprop.explain(network)
    assert triples(result.conflict) == [("a", ("q",), "b")]
    assert result.arguments[0][-1] == "but it is given that a q b"


def test_the_argument_in_words(write):
    rows = "x,relation,y\na,b,b\nq,o,b\nb,m,c\nd,d,c\na,bi,d\n"
    assert cli("explain", write("n.csv", rows), "-Callen").stdout.splitlines()[2:] == [
        "    n.csv:2: a b b",
        "    n.csv:4: b m c",
        "    n.csv:5: d d c",
        "    n.csv:6: a bi d",
        "  because:",
        "    b after a, and a after d, so b after d",
        "    c met by b, and b after d, so c after d",
        "    but line 5 says c contains d",
    ]
    figure = "d,s m,a\nd,o,b\nd,s m,c\nb,d di,a\nb,d di,c\na,f fi,c"
    assert "needs a case split" in cli("explain", write("n.csv", figure), "-Callen").stdout
    result = cli("explain", write("n.csv", "a,ntpp,b\nb,ntpp,c"), "-Crcc8", "--default=dc")
    assert "the default says" in result.stdout


@settings(max_examples=100)
@given(
    small, st.lists(st.sampled_from([1, 1, 1, 2, 3, 0.5, 0, qcprop.HARD]), min_size=9, max_size=9)
)
def test_repairs_are_the_cheapest(plain, weights):
    rows = [
        qcprop.Constraint(c.x, c.relations, c.y, weight, c.line)
        for c, weight in zip(plain.constraints[:6], weights, strict=False)
    ]
    network = qcprop.Network(plain.calculus, rows, elements=plain.elements)
    by_cost = sorted(subsets(rows), key=lambda gone: sum(c.weight for c in gone))
    best = next((g for g in by_cost if holds(network, [c for c in rows if c not in g])), None)
    least = qcprop.HARD if best is None else sum(c.weight for c in best)
    for method in ("search", "clingo", "fcte", "fctex"):
        result = qcprop.repair(network, method=method)
        if least == qcprop.HARD:
            assert result.status == "inconsistent"
            continue
        assert (result.status, result.cost, result.lower_bound) == ("optimal", least, least)
        assert sum(c.weight for c in result.dropped) == least
        assert list(result.network.constraints) == [c for c in rows if c not in result.dropped]
        assert holds(network, result.network.constraints)
        for c, instead in zip(result.dropped, result.instead, strict=True):
            options = (qcprop.Constraint(c.x, (r,), c.y) for r in network.calculus.relations)
            assert instead == tuple(
                o.relations[0] for o in options if holds(network, [*result.network.constraints, o])
            )


@pytest.mark.parametrize(("name", "size"), [("allen", 5), ("rcc8", 2.5), ("tc6", 2)])
def test_all_methods_agree_on_larger_networks(name, size):
    costs = set()
    for seed in range(4):
        network = qcprop.generate(name, "A", 9, d=7.5, label_size=size, seed=seed)
        ways = [("clingo", None), ("fcte", "beta"), ("fctex", "greedy")]
        (cost,) = {qcprop.repair(network, method=m, covering=c).cost for m, c in ways}
        costs.add(cost)
    assert max(costs) > 1


@pytest.mark.parametrize("method", ["search", "fctex"])
def test_a_time_limit_gives_the_best_repair_so_far(method):
    result = qcprop.repair(qcprop.generate("allen", "A", 22, d=16), method=method, time_limit=2)
    assert result.status == "unknown"
    assert result.lower_bound < result.cost == len(result.dropped)
    assert qcprop.check(result.network)


def test_repair_on_the_command_line(write, tmp_path):
    text = "x,relation,y,weight\na,ntpp,b,hard\nb,ntpp,c,2\nc,ec,d,\n"
    arguments = ["repair", write("n.csv", text), "-Crcc8", "--default=dc"]
    (line,) = json_lines(*arguments, "--repaired", "mended.csv")
    assert (line["status"], line["cost"], line["lower_bound"]) == ("optimal", 2, 2)
    assert line["dropped"] == [{"x": "b", "relations": ["ntpp"], "y": "c", "line": 3}]
    assert cli("check", "mended.csv", "-Crcc8", "--default=dc").returncode == 0
    assert cli(*arguments, "--repaired", "n.csv").returncode == 2
    assert (tmp_path / "n.csv").read_text() == text


def test_wcnf_for_another_solver(write):
    from pysat.examples.fm import FM
    from pysat.formula import WCNF

    path = write("n.csv", "x,relation,y,weight\na,b,b,4\nb,b,c,6\nc,b,a,hard\n")
    solver = FM(WCNF(from_string=cli("convert", path, "-Callen", "--to=wcnf").stdout), verbose=0)
    assert solver.compute()
    assert solver.cost == 4


@pytest.mark.parametrize(
    ("name", "allowed", "alpha", "beta"), [("allen", 409, 1788, 166), ("rcc5", 54, 71, 22)]
)
def test_coverings(name, allowed, alpha, beta):
    calculus = qcprop.load_calculus(name)
    every = list(product(calculus.relations, repeat=3))
    forbidden = {(r, s, t) for r, s, t in every if t not in calculus.compose(r, s)}
    sizes = []
    for kind in ("alpha", "beta", "greedy"):
        covering = qcprop.forbidden_covering(name, kind)
        assert {triple for labels in covering for triple in product(*labels)} == forbidden
        sizes.append(len(covering))
    assert (len(every) - len(forbidden), *sizes[:2]) == (allowed, alpha, beta)
    assert sizes[2] < 0.7 * beta


@settings(max_examples=100)
@given(few_scenarios)
def test_minimal_and_redundant(network):
    expected = list(all_scenarios(network))
    result, pruned = qcprop.minimal(network), qcprop.redundant(network)
    assert bool(result) == bool(pruned) == bool(expected)
    if not expected:
        return
    for pair in permutations(network.elements, 2):
        occurring = network.calculus.label({scenario[pair] for scenario in expected})
        assert result.network.label(*pair) == occurring
        assert qcprop.minimal(network, between=pair).network.constraints[0].relations == occurring
    left = pruned.network.constraints
    assert {*left, *pruned.redundant} == set(network.constraints)

    def count(constraints):
        return sum(
            1 for _ in oracle.scenarios(network.calculus, network.elements, triples(constraints))
        )

    assert count(left) == len(expected)
    assert all(count([c for c in left if c is not gone]) > len(expected) for gone in left)


@pytest.mark.parametrize("name", ["allen", "rcc8"])
@pytest.mark.parametrize("share", [None, 1])
def test_minimal_equals_the_brave_consequences(name, share):
    for seed in range(3):
        network = qcprop.generate(
            name, "A", 6, d=4, label_size=3, planted=True, distributive=share, seed=seed
        )
        facts = "".join(
            f"constraint({c.x},({';'.join(c.relations)}),{c.y})." for c in network.constraints
        )
        text = f"element(0..5). {facts} #show. #show (X,R,Y) : true(X,R,Y), X != Y."
        brave = models(grounded(text, name, "gen0", ["--enum-mode=brave"]))[-1]
        found = qcprop.minimal(network).network
        assert brave == {
            f"({x},{r},{y})" for x, y in permutations(range(6), 2) for r in found.label(x, y)
        }
        assert qcprop.minimal(qcprop.redundant(network).network).network == found


@pytest.mark.parametrize(
    ("name", "at_most", "unequal", "others"),
    [
        ("allen", "s eq", "s si", ["b m", "d s f", "eq", "di si fi"]),
        ("allen", "s eq", "s si", ["b bi", "d s f", "m mi o"]),
        ("point", "lt eq", "lt gt", ["lt eq", "lt gt", "lt"]),
        ("rcc8", "tpp ntpp eq", "po tpp ntpp tppi ntppi", ["dc ec", "ec tpp", "dc eq"]),
        ("rcc5", "pp eq", "po pp ppi", ["dr po", "pp ppi", "dr eq"]),
    ],
)
def test_minimal_equals_asking_about_each_relation(name, at_most, unequal, others):
    # Closure does not see that the tips of this diamond differ.
    diamond = [(0, at_most, 1), (0, at_most, 2), (1, at_most, 3), (2, at_most, 3), (1, unequal, 2)]
    tighter = 0
    for seed in range(25):
        generator = random.Random(seed)
        rows = diamond + [(x, generator.choice(others), y) for x, y in generator.sample(PAIRS, 5)]
        if result := qcprop.minimal(network := qcprop.Network(name, rows)):
            for x, y in combinations(network.elements, 2):
                assert result.network.label(x, y) == tuple(
                    r
                    for r in network.calculus.relations
                    if qcprop.check(qcprop.Network(name, [*rows, (x, r, y)]))
                )
            tighter += result.network != qcprop.closure(network).network
    assert tighter


@given(networks("rcc5", 4), st.sampled_from(["dr", "dr po"]))
def test_redundant_under_a_default(plain, default):
    @cache
    def scenarios(constraints):
        network = qcprop.Network("rcc5", constraints, elements=plain.elements, default=default)
        return {frozenset(scenario) for scenario in qcprop.scenarios(network)}

    network = qcprop.Network("rcc5", plain.constraints, elements=plain.elements, default=default)
    if result := qcprop.redundant(network):
        left = result.network.constraints
        assert scenarios(left) == scenarios(plain.constraints)
        assert all(scenarios(tuple(c for c in left if c is not g)) != scenarios(left) for g in left)


def test_minimal_and_redundant_on_the_command_line(write, tmp_path):
    path = write("n.csv", "a,lt,b\nb,lt,c\na,lt eq,c\nd,gt,a")
    (line,) = json_lines("minimal", path, "-Cpoint", "--between", "c", "a")
    assert line["network"] == [{"x": "c", "relations": ["gt"], "y": "a"}]
    (line,) = json_lines("redundant", path, "-Cpoint", "--pruned", "less.csv")
    assert [c["line"] for c in line["redundant"]] == [3]
    assert (tmp_path / "less.csv").read_text() == "x,relation,y\na,lt,b\nb,lt,c\nd,gt,a\n"


@pytest.mark.usefixtures("peers_answers")
def test_real_annotations(data):
    with open(data / "timebank-repairs.tsv") as file:
        for row in csv.DictReader(file, delimiter="\t"):
            network = qcprop.read_network(data / row["file"], "allen")
            result = qcprop.repair(network)
            assert (result.status, result.cost) == ("optimal", int(row["cost"]))
            if result.cost:
                conflict = qcprop.explain(network).conflict
                assert_irreducible(
                    conflict, lambda rows: bool(qcprop.check(qcprop.Network("allen", rows)))
                )


def test_merged_files_keep_their_lines_and_weights(write):
    files = write("one.csv", "a,lt,b,hard\nb,lt,c,3\n"), write("two.csv", "\n\nc,lt,a,2\n")
    (line,) = json_lines("repair", *files, "-Cpoint", "--merge")
    assert (line["name"], line["cost"]) == ("one+two", 2)
    assert [(c["file"], c["line"]) for c in line["dropped"]] == [("two.csv", 3)]
    assert "one.csv:2: b lt c" in cli("explain", *files, "-Cpoint", "--merge").stdout


def test_weights_as_spreadsheets_write_them(write):
    text = "x,relation,y,Weight (0-5)\na,lt,b,5\nb,lt,a,0.333333333333333\n"
    result = qcprop.repair(qcprop.read_network(write("w.csv", text), "point"))
    assert (result.cost, result.dropped[0].line) == (pytest.approx(1 / 3), 3)


@pytest.mark.parametrize(
    ("name", "default"),
    [
        ("allen", None),
        ("allen", "b bi o oi"),
        ("point", "lt gt"),
        ("cardinal", None),
        ("rcc8", "dc"),
    ],
)
def test_weighted_repairs_by_hitting_sets_and_on_endpoints(name, default):
    costs = set()
    for seed in range(6):
        plain = qcprop.generate(name, "A", 7, d=5, label_size=1.5, seed=seed)
        network = qcprop.Network(name, default=default)
        for i, c in enumerate(plain.constraints):
            network.add(c.x, c.relations, c.y, weight=[2, 1, 0.5, 1, 0, qcprop.HARD][i % 6])
        theirs = qcprop.repair(network, method="fctex")
        for strategy in ["matrix"] if name == "rcc8" else ["matrix", "endpoints"]:
            ours = qcprop.repair(network, strategy=strategy)
            assert (ours.status, ours.cost) == (theirs.status, theirs.cost)
            assert ours.cost is None or ours.statistics.strategy == strategy
        costs.add(theirs.cost)
    assert len(costs) > 1


def test_two_outputs_cannot_share_a_file(write):
    result = cli("repair", write("n.csv", "a,lt,b"), "-Cpoint", "--repaired=x.csv", "-o", "x.csv")
    assert (result.returncode, "two outputs" in result.stderr) == (2, True)


def test_a_relation_without_a_converse_is_in_no_minimal_label():
    table = dict.fromkeys(product("pq", repeat=2), "p q")
    calculus = qcprop.Calculus("one-way", "p q", table, converses={"p": "p", "q": []})
    network = qcprop.Network(calculus, elements="abc")
    for question in (qcprop.minimal, qcprop.closure):
        assert question(network).network.label("a", "b") == ("p",)


def test_a_broken_loop_is_no_conflict_where_no_scenario_exists_anyway():
    calculus = qcprop.Calculus("pairs only", "p", {("p", "p"): []}, converses={"p": "p"})
    network = qcprop.Network(calculus, [("a", [], "a")], elements="abc")
    assert qcprop.explain(network).conflicts == ((),)
