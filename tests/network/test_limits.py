"""Each limit is tested before the work that it guards, which would pass the caps set here."""

import json
import os
import sys

import pytest
from helpers.support import python

import qcprop

# It stops at the first command that passes a cap, and the test then names that one.
CAPPED = """
import contextlib, io, json, resource, sys
import clingo, psutil, qcprop._core, qcprop.cli

# A sanitizer has reserved terabytes by now, so the cap is on what is added.
memory = psutil.Process().memory_info().vms + 2**29
resource.setrlimit(resource.RLIMIT_AS, (memory, memory))
resource.setrlimit(resource.RLIMIT_CPU, (30, 30))
for command in sys.argv[1:]:
    with contextlib.redirect_stderr(io.StringIO()) as errors:
        status = qcprop.cli._run(command.split())
    print("outcome", json.dumps([command, status, errors.getvalue()]), flush=True)
"""


def spec(name, size):
    """A calculus in which anything composes to the first relation."""
    cells = "".join(f"r{r} : r{s} :: ( r0 )\n" for r in range(size) for s in range(size))
    return {f"{name}.spec": f"comp_table_file {name}.comp\n", f"{name}.comp": cells}


FILES = {
    "range.lp": "element(1..2000001).",
    "plain.lp": "element(a).\nelement(1..2000000).",
    "two.lp": "element(1..1500000).\ntraj(1500001..3000000).",
    "product.lp": "#const n=1500.\nelement((1..n,1..n)).",
    "pools.lp": f"element(f({','.join(['(a;b;c;d;e)'] * 10)})).",
    "facts.lp": "element(1..4000).\nconstraint(1..4000,lt,1..4000).",
    "header.csp": "2000000\n.\n",
    "digits.csp": "9" * 5000 + "\n.\n",
    "deep.lp": f"element({'f(' * 101}a{')' * 101}).",
    "deep.sparq": "(" * 100_000,
    "deep.json": '{"nodes": ' + "[" * 100_000,
    "sorts.json": json.dumps({"nodes": [[f"n{i}", ["Point"]] for i in range(2001)], "edges": []}),
    "sorted.json": json.dumps(
        {
            "Relations": {
                name: {"Converse": name, "Domain": [sort]}
                for name, sort in (("p", "Point"), ("i", "Interval"))
            },
            "TransTable": {r: {s: [r] * (r == s) for s in "pi"} for r in "pi"},
        }
    ),
    "relations.lp": "relation(1..5000000).",
    "converses.lp": "relation(1..33). table(1,1,1). converse(1..33,1..33).",
    **spec("twenty", 20),
    "three.combination": "combine twenty twenty twenty\n",
    "ten.combination": "combine" + " twenty" * 10,
    "1501.csp": "1500\n.\n",
    "10001.csp": "10000\n0 1 ( dc po tpp )\n1 2 ( ec ntpp )\n2 3 ( dc eq )\n.\n",
    "60000.csp": "59999\n.\n",
    "one.csp": "0\n.\n",
    "time.csv": "id,time\n0,1\n1,2\n",
    "long.csv": "id,time\n0,1234567890123456789\n",
}
ELEMENTS = "limit of 2,000,000 elements"
NESTING = "deeper than the limit of 100"
ALL_PAIRS = "10,001 elements pass the limit of 10,000"
REFUSALS = {
    "check huge.csv -Cpoint": "limit of 1 GiB",
    "check range.lp -Cpoint": ELEMENTS,
    "check plain.lp -Cpoint": ELEMENTS,
    "check two.lp -Cpoint": f"two.lp:2: expands past the {ELEMENTS}",
    "check product.lp -Cpoint": ELEMENTS,
    "check pools.lp -Cpoint": ELEMENTS,
    "check header.csp -Cpoint": ELEMENTS,
    "check digits.csp -Cpoint": ELEMENTS,
    "check facts.lp -Cpoint": "limit of 10,000,000 facts",
    "check deep.lp -Cpoint": NESTING,
    "check deep.sparq -Cpoint": NESTING,
    "check deep.json -Cpoint": NESTING,
    "check sorts.json -Csorted.json": "limit of 2,000 nodes",
    "check one.csp -Cpoint --times long.csv": "more than 18 digits",
    "check one.csp -Cpoint --threads 65": "from 1 to 64",
    "check one.csp -Cconverses.lp": "at most 1024",
    "calculus show relations.lp": "limit of 1,024 relations",
    "calculus show three.combination": "limit of 1,024 relations",
    "calculus show ten.combination": "limit of 100,000 tuples",
    "generate A -n2000001 -d1 -Cpoint": "from 1 to 2,000,000",
    "generate A -n2000000 -d51 -Cpoint": "limit of 50,000,000",
    "generate BA -n2000000 -m26 -Cpoint": "limit of 50,000,000",
    "generate A -n2000000 -d50 -l9 -Cpoint": "label size",
    "generate A -n2000000 -d50 -Cpoint --count 2 --to csv": "holds one network",
    "check 10001.csp -Crcc8 --scenario": ALL_PAIRS,
    "check 10001.csp -Crcc8 --engine gen0": ALL_PAIRS,
    "minimal 10001.csp -Crcc8": ALL_PAIRS,
    "minimal 10001.csp -Crcc8 --default dc": ALL_PAIRS,
    "closure 10001.csp -Crcc8 --default dc": ALL_PAIRS,
    "convert 10001.csp -Crcc8 --default dc --to csv": ALL_PAIRS,
    "convert 10001.csp -Crcc8 --default dc --to wcnf": ALL_PAIRS,
    "closure 60000.csp -Crcc8 --strategy matrix": "too many elements",
    "realize 1501.csp -Crcc8 --default dc": "limit is 1,500 elements",
    "check 1501.csp -Cpoint --default eq --times time.csv": "limit is 1,500 elements",
}


@pytest.mark.skipif(sys.platform != "linux", reason="only Linux enforces the cap on memory")
def test_each_limit_refuses_within_caps_on_memory_and_time(write):
    for name, text in FILES.items():
        write(name, text)
    os.truncate(write("huge.csv", ""), 2**30 + 1)
    result = python("-c", CAPPED, *REFUSALS)
    os.remove("huge.csv")
    lines = [line for line in result.stdout.splitlines() if line.startswith("outcome ")]
    outcomes = [json.loads(line.removeprefix("outcome ")) for line in lines]
    assert len(outcomes) == len(REFUSALS), (list(REFUSALS)[len(outcomes)], result.stderr)
    wrong = [
        (c, errors) for c, status, errors in outcomes if status != 2 or REFUSALS[c] not in errors
    ]
    assert wrong == []


@pytest.mark.parametrize("note", ["n" * 140_000, '"' + 'a "" ,;\n' * 40_000 + '"'], ids=len)
def test_a_cell_may_have_any_length(write, note):
    path = write("n.csv", f"note,x,relation,y\n{note},a,lt,b\n,b,gt,c\n")
    network = qcprop.read_network(path, "point")
    assert list(map(str, network.constraints)) == ["a lt b", "b gt c"]
    qcprop.read_times(write("t.csv", f"note,id,time\n{note},a,1\n"), network)
    assert len(network.bounds) == 1


def test_solve_refuses_a_large_scenario_before_the_search(write):
    write("p.lp", "element(1..10001).")
    result = python("-m", "qcprop", "solve", "p.lp", "-Cpoint", "--pairs=mentioned", "--scenario")
    assert result.returncode == 65
    assert ALL_PAIRS in result.stderr
    assert "Solving..." not in result.stdout
