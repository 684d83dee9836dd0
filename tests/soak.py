"""A seeded differential fuzzer, too slow for CI. Hypothesis shrinks a failure and prints it.

python tests/soak.py --minutes 20 --seed 1
"""

import argparse
import faulthandler
import itertools
import time
import warnings
from collections import Counter

import calculi
import psutil
from hypothesis import HealthCheck, given, note, seed, settings
from hypothesis import strategies as st
from programs import programs
from support import assert_same, grounded, models, shown
from test_multishot import grow

import qcprop

OPTIONS = [
    ["-t1", "-t1", "-t2", "-t3", "-t2,split"],
    [
        f"--configuration={name}"
        for name in ("auto", "frumpy", "jumpy", "handy", "crafty", "trendy")
    ],
    ["", "", "--sat-prepro=2", "--eq=0", "--lookahead=atom", "--trans-ext=all", "--backprop"],
    ["", "--sign-def=pos", "--sign-def=rnd", "--rand-freq=0.3", "--heuristic=domain"],
    ["", "--enum-mode=record", "--restarts=F,1", "--del-max=10"],
]
options = st.tuples(*map(st.sampled_from, OPTIONS)).map(lambda words: list(filter(None, words)))
built_in = st.sampled_from([name for name in qcprop.CALCULI if name != "rcd"])
# So many free elements take the propagator to its sparse stores.
PADDING = "element(pad(1..40))."


def engines(calculus):
    others = [(engine, "all") for engine in qcprop.engines_for(calculus)]
    return st.sampled_from([("native", "all"), ("native", "mentioned")]) | st.sampled_from(others)


def unpadded(answer):
    return frozenset(atom for atom in answer if "pad(" not in atom)


def one_program(draw):
    calculus = draw(built_in.map(qcprop.load_calculus) | calculi.lawless())
    program, (engine, pairs) = draw(programs(calculus)), draw(engines(calculus))
    optimise = draw(st.sampled_from([None, None, "bb", "usc"]))
    text, expected, words = program.text(bool(optimise)), program.answers(pairs), draw(options)
    if pairs == "mentioned" and calculus.name != "lawless" and draw(st.booleans()):
        text += PADDING
    if any(len(calculus.converse([r])) != 1 for r in calculus.relations):
        # Stock clingo 5.8.3 can hang on these with that option, propagator or not.
        words = [word for word in words if word != "--trans-ext=all"]
    if optimise:
        words += ["--opt-mode=optN", f"--opt-strategy={optimise}"]
        least = min(map(program.cost, expected), default=None)
        expected = [answer for answer in expected if program.cost(answer) == least]
    note(text)
    control = grounded(text, calculus, engine, words, pairs=pairs)
    with control.solve(yield_=True) as handle:
        found = [unpadded(shown(m)) for m in handle if m.optimality_proven or not optimise]
    assert_same(found, expected)


def several_steps(draw):
    name = draw(st.sampled_from(["point", "rcc5", "tc6"]))
    grow(draw, name, draw(st.sampled_from(qcprop.ENGINES)), draw(options))


def larger_network(draw):
    """Past brute force: the core and the propagators against a grounded encoding."""
    name, n = draw(built_in), draw(st.integers(5, 9))
    size = len(qcprop.load_calculus(name).relations) * draw(st.sampled_from([0.35, 0.5]))
    how = {
        "d": draw(st.integers(2, n - 1)),
        "label_size": size,
        "seed": draw(st.integers(0, 10**6)),
    }
    network = qcprop.generate(name, "A", n, **how)
    facts = (f"constraint({c.x},({';'.join(c.relations)}),{c.y})." for c in network.constraints)
    text = f"element(0..{n - 1}). {' '.join(facts)}"
    text += "#show. #show (X,R,Y) : true(X,R,Y), constraint(X,_,Y)."
    expected = models(grounded(text, name, "gen2", ["--enum-mode=brave"]))[-1:]

    engine, pairs = draw(
        st.sampled_from([("native", "all"), ("native", "mentioned"), ("gen3", "all")])
    )
    text += PADDING * (pairs == "mentioned" and draw(st.booleans()))
    words = [word for word in draw(options) if "enum" not in word] + ["--enum-mode=brave"]
    assert models(grounded(text, name, engine, words, pairs=pairs))[-1:] == expected
    assert bool(qcprop.check(network)) == bool(expected)
    if expected:
        least = qcprop.minimal(network).network
        labels = ((c.x, r, c.y) for c in network.constraints for r in least.label(c.x, c.y))
        assert {"({},{},{})".format(*triple) for triple in labels} == expected[0]
    else:
        conflict = qcprop.Network(name, qcprop.explain(network).conflict)
        assert not qcprop.check(conflict, engine="gen2")
    if not name.startswith("tc"):
        assert (qcprop.realize(network).status != "inconsistent") == bool(expected)


def memory_growth(solves=1000):
    """In bytes, over the solves that follow as many again to warm up."""
    text = "element(1..12). constraint(X,(b;m;o),X+1) :- X = 1..11."
    ways = itertools.cycle([("native", "all"), ("native", "mentioned"), ("gen3", "all")])
    network, sizes = qcprop.generate("rcc8", "A", 20, d=5, planted=True), []
    for _ in range(2):
        for engine, pairs in itertools.islice(ways, solves):
            assert (
                grounded(text, "allen", engine, pairs=pairs)
                .solve(on_model=lambda _: False)
                .satisfiable
            )
            assert qcprop.realize(network)
        sizes.append(psutil.Process().memory_info().rss)
    return sizes[1] - sizes[0]


def main():
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    parser.add_argument("--minutes", type=float, default=20)
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--memory", action="store_true", help="look for growth in memory instead")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", qcprop.QcpropWarning)
    if arguments.memory:
        print(f"a thousand solves added {(growth := memory_growth()) / 2**20:.1f} MB")
        raise SystemExit(growth > 2**21)

    end, done = time.monotonic() + 60 * arguments.minutes, Counter()
    for number in itertools.count(1000 * arguments.seed):
        if time.monotonic() > end:
            break

        @seed(number)
        @settings(
            max_examples=100, database=None, deadline=None, suppress_health_check=list(HealthCheck)
        )
        @given(st.sampled_from([one_program, several_steps, larger_network]), st.data())
        def case(kind, choices):
            done[kind.__name__] += 1
            faulthandler.dump_traceback_later(60, exit=True)  # or a hang would fill the memory
            kind(choices.draw)

        case()
        print(f"seed {number}: {dict(done)}", flush=True)
    print("no fault found")


if __name__ == "__main__":
    main()
