"""Solves a random program in one of clingo's modes, and compares each solve call with an oracle."""

import random
from collections import Counter

import clingo

import qcprop
from helpers import search_programs
from helpers.search_oracles import (
    MAX_ANSWERS,
    BruteForce,
    ClingoDl,
    Meaning,
    TooManyAnswersError,
    answer_of,
    is_true,
    value,
)
from qcprop.asp.app._driver import _add_default
from qcprop.asp.app._minimize import minimize_time

CALCULI = ["allen", "allen", "allen", "point", "cardinal", "rcc5", "rcc8"]
FAMILIES = ["tiny", "network", "wishes", "two calculi", "schedule", "schedule beside another"]
MODES = {
    "bt": ["--enum-mode=bt"],
    "record": ["--enum-mode=record"],
    "project": ["--project"],
    "brave": ["--enum-mode=brave"],
    "cautious": ["--enum-mode=cautious"],
    "domRec": ["--enum-mode=domRec", "--heuristic=domain"],
    "costs": ["--opt-mode=optN"],
    "least time": ["--opt-mode=opt"],
    "all of least time": ["--opt-mode=optN"],
}
TIME_MODES = ["least time", "all of least time"]
# With usc,k and threads, stock clingo 5.8.3 repeats optimal answers, propagator or not.
STRATEGIES = ["bb", "bb,hier", "bb,inc", "bb,dec", "usc", "usc,oll,disjoint", "usc,oll,stratify"]


def random_program(rng, family):
    calculus = rng.choice(CALCULI)
    if family == "tiny":
        return search_programs.network(rng, {None: calculus}, 3)
    if family == "network":
        return search_programs.network(rng, {None: calculus}, rng.randint(4, 5))
    if family == "wishes":
        return search_programs.network(rng, {None: calculus}, rng.randint(3, 4), wishes=7)
    if family == "two calculi":
        return search_programs.network(rng, {"one": calculus, "two": rng.choice(CALCULI)}, 3)
    if family == "schedule":
        return search_programs.schedule(rng, rng.randint(4, 9))
    return search_programs.schedule(rng, rng.randint(4, 6), calculus)


def random_mode(rng, family, program):
    if family == "wishes":
        return "costs"
    if program.goal and rng.random() < 0.5:
        return rng.choice(TIME_MODES)
    return rng.choice([mode for mode in MODES if mode not in TIME_MODES])


class Trial:
    """All that is random about it follows from the seed."""

    def __init__(self, family, seed, options=()):
        self.rng = rng = random.Random(f"{family} {seed}")
        self.family = family
        self.program = random_program(rng, family)
        self.mode = random_mode(rng, family, self.program)
        self.pairs = rng.choice(["mentioned", "mentioned", "mentioned", "all"])
        self.is_optimising = self.mode in ["costs", *TIME_MODES]
        self.options = [*MODES[self.mode]]
        if self.is_optimising:
            self.options.append(f"--opt-strategy={rng.choice(STRATEGIES)}")
        # Only the decisions of one plain domain heuristic make the answers minimal.
        if self.mode != "domRec":
            self.options += [word for word in options if not word.startswith("--enum-mode")]
        # Without later calls clingo makes no assumption of its own, which changes our reasons.
        self.is_single_shot = len(self.program.steps) == 1 and seed % 4 == 0
        if self.is_single_shot:
            self.options.append("--single-shot")
        if self.pairs == "all":
            for step in self.program.steps:
                step.padding.clear()
        self.marked = set()  # the atoms to project on, or to minimise
        self.log = [f"% Trial({family!r}, {seed}, {list(options)})"]
        self.log.append(f"% {self.program.calculi}, {self.pairs} pairs, options {self.options}")
        self.compared = Counter()

    def run(self):
        """Returns how many solve calls it has compared, by their outcome."""
        program = self.program
        self.control = clingo.Control([str(MAX_ANSWERS + 1), "--warn=none", *self.options])
        calculi = program.calculi.get(None, program.calculi)
        self.attachment = qcprop.attach(self.control, calculi, pairs=self.pairs)
        if program.default:
            self.log.append(f"% default {program.default}")
            _add_default(self.control, " ".join(program.default))
        if self.mode in TIME_MODES:
            layer = program.layers[program.goal[0][0]]
            goal = "=".join(filter(None, [layer, program.term_text(program.goal)]))
            self.log.append(f"% minimise {goal}")
            minimize_time(self.control, goal)
        try:
            for number in range(len(program.steps)):
                self.run_step(number)
        except Exception:
            print("\n".join(self.log))
            raise
        return self.compared

    def run_step(self, number):
        part = f"step{number}" if number else "base"
        text = self.program.text(self.program.steps[number]) + self.directives(number)
        self.log.append(f"#program {part}.\n{text}")
        self.control.add(part, [], text)
        self.control.ground([(part, [])])
        self.meaning = Meaning(self.program, number + 1, self.pairs)
        whole = self.meaning.whole
        is_tiny = self.family == "tiny" and len(whole.switches()) <= 6
        shown_pairs = self.pairs if self.shows_relations() else None
        self.oracle = (BruteForce if is_tiny else ClingoDl)(self.program, number + 1, shown_pairs)
        calls = self.rng.choice([1, 1, 2, 3])
        for _ in range(1 if self.is_single_shot else calls):
            try:
                self.run_call([*whole.switches(), *whole.probes()], whole.externals)
            except TooManyAnswersError:
                self.compared["too many answers"] += 1

    def shows_relations(self):
        return self.mode not in ("project", "domRec", "least time")

    def directives(self, number):
        step = self.program.steps[number]
        lines = ["", "#show true/3. #show true/4."]
        if self.mode == "project":
            atoms = [*step.switches(), *step.probes()]
            marked = self.rng.sample(atoms, (len(atoms) + 1) // 2)
            lines += [f"#project {atom}." for atom in marked]
            self.marked.update(marked)
        if self.mode == "domRec":
            # clingo ignores the mode unless the heuristic has a free atom.
            lines.append(f"{{ free{number} }}. #heuristic free{number}. [1,false]")
            # It also needs atoms that no others are equivalent to.
            for atom in [*step.choices, *step.probes()][:4]:
                lines.append(f"{{ d{atom} }}. :- not {atom}, not d{atom}.")
                lines.append(f"#heuristic d{atom}. [1,false] #show d{atom}/0.")
                self.marked.add(atom)
        if self.is_optimising:
            lines.append(":~ . [0@0] :~ . [0@1]")
            for i, (literal, weight, priority) in enumerate(step.costs):
                lines.append(f":~ {literal}. [{weight}@{priority},{number},{i}]")
        return "\n".join(lines)

    def run_call(self, atoms, externals):
        rng = self.rng
        assumed = []
        for atom in externals:
            truth = rng.choice([True, False, None])
            self.control.assign_external(clingo.Function(atom), truth)
            if truth is not None:
                assumed.append(atom if truth else f"not {atom}")
        chosen = rng.sample(atoms, min(len(atoms), rng.choice([0, 0, 1, 2])))
        assumptions = [(clingo.Function(atom), rng.random() < 0.5) for atom in chosen]
        assumed += [str(atom) if truth else f"not {atom}" for atom, truth in assumptions]
        self.log.append(f"% solve under {assumed}, of which {chosen} are assumptions")
        if rng.random() < 0.15 and not self.is_single_shot:
            self.log.append("% after a call that stops at its first answer")
            self.control.solve(assumptions, on_model=lambda _: False)
        with self.control.solve(assumptions, yield_=True) as handle:
            found = list(map(self.read, handle))
        if self.mode in ("bt", "record"):
            assert len({answer for answer, _, _ in found}) == len(found)
        if self.is_optimising:
            self.compare_optima(found, assumed)
        else:
            self.compare([answer for answer, _, _ in found], self.oracle.answers(assumed))
        self.compared["satisfiable" if found else "unsatisfiable"] += 1

    def read(self, model):
        """Its answer, its cost, and whether that is known to be the least."""
        answer = answer_of(model.symbols(shown=True))
        if self.mode in ("brave", "cautious"):
            return answer, None, False
        times = self.check_schedule(model, answer)
        if self.is_optimising:
            first = [value(self.program.goal, times)] if self.mode in TIME_MODES else []
            assert model.cost == first + self.meaning.cost(answer)
        return answer, model.cost, model.optimality_proven

    def check_schedule(self, model, answer):
        """If all layers have numbers, the printed times must make just this answer."""
        meaning = self.meaning
        times = {}
        for symbol in model.symbols(theory=True):
            x, *numbers = symbol.arguments[None not in self.program.calculi :]
            if x.name != "pad":
                times[x.name] = tuple(number.number for number in numbers)
        assert all(one[0] < one[1] for one in times.values() if len(one) == 2)
        present = meaning.present(answer)
        assert set(times) <= set(present)
        if set(times) == set(present):
            switches = answer.intersection(meaning.whole.switches())
            atoms = {atom for atom in answer if atom[0] != "d"}
            made = meaning.answer(switches, meaning.scenario_of(times), times)
            assert made == atoms, f"{times} gives {made}, and not {atoms}"
            self.compared["schedules"] += 1
        return times

    def compare(self, found, expected):
        if self.mode == "project":
            found = [answer & self.marked for answer in found]
            expected = {answer & self.marked for answer in expected}
        elif self.mode == "domRec":
            found = [frozenset(a for a in self.marked if f"d{a}" in answer) for answer in found]
            lacking = {frozenset(self.marked - answer) for answer in expected}
            expected = [one for one in lacking if not any(other < one for other in lacking)]
        elif self.mode in ("brave", "cautious") and expected:
            combine = frozenset.union if self.mode == "brave" else frozenset.intersection
            found = found[-1:]
            expected = [combine(*expected)]
        assert_same_counts(found, expected)

    def compare_optima(self, found, assumed):
        if not found:
            assert not self.oracle.answers(assumed, limit=1)
            return
        assert all(is_true(assumed, answer) for answer, _, _ in found)
        best, cost, _ = found[-1]
        ceiling = None
        if self.mode in TIME_MODES:
            ceiling = cost[0]
            assert not self.oracle.answers(assumed, ceiling - 1, limit=1)
            self.compared["least times"] += 1
        budget = self.meaning.total_cost(best)
        assert not self.oracle.answers(assumed, ceiling, budget - 1, limit=1)
        if self.mode == "least time":
            assert self.oracle.answers(assumed, ceiling, budget, limit=1)
            return
        optimal = self.oracle.answers(assumed, ceiling, budget)
        assert_same_counts([answer for answer, _, is_proven in found if is_proven], optimal)


def assert_same_counts(found, expected):
    surplus = Counter(found) - Counter(expected)
    missing = Counter(expected) - Counter(found)
    assert not surplus, (
        f"{surplus.total()} of {len(found)} are wrong, such as {next(iter(surplus))}"
    )
    assert not missing, f"{missing.total()} are missing, such as {next(iter(missing))}"
