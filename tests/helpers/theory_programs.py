"""Random programs with `&require` and `&holds`, each beside its rewriting into true/3."""

from dataclasses import dataclass, field

import clingo

import qcprop
from helpers.support import shown

TERMS = ["1", "a", '"New \\"York"', "(1,b)", "f(0,-a)", "-3", "#sup", "(2,)"]
SHOW = "#show element/1. #show pick/1. #show probe/1. #show seen/3."


@dataclass
class Step:
    """The rules of one grounding step, in both forms."""

    theory: list = field(default_factory=list)
    rewritten: list = field(default_factory=list)

    def add(self, rule):
        self.theory.append(rule)
        self.rewritten.append(rule)

    def require(self, x, label, y, body):
        self.theory.append(f"&require({x},{y}){{ {'; '.join(label)} }} :- {body}.")
        absent = [f"not true({x},{r},{y})" for r in label]
        self.rewritten.append(f":- {', '.join([body, *absent])}.")

    def holds(self, head, x, label, y):
        self.theory.append(f"{head} :- &holds({x},{y}){{ {'; '.join(label)} }}.")
        self.rewritten += [f"{head} :- true({x},{r},{y})." for r in label]


def random_steps(random, calculus, steps=1, size=None):
    """Each `&holds` derives a shown atom, so the answers of both forms correspond one to one."""
    terms = random.sample(TERMS, size or random.randint(2, 6))
    relations = list(calculus.relations)

    def ends(elements):
        if len(elements) == 1 or random.random() < 0.04:
            return [random.choice(elements)] * 2
        return random.sample(elements, 2)

    def label(share):
        return [r for r in relations if random.random() < share]

    program = []
    for number in range(steps):
        step = Step()
        elements = terms[: len(terms) - steps + number + 1] or terms[:1]
        old = terms[: len(terms) - steps + number] or terms[:1]
        for x in elements if number == 0 else elements[len(old) :]:
            step.add(f"{{ element({x}) }}." if random.random() < 0.2 else f"element({x}).")
        step.add(f"{{ pick(({number},0..1)) }}.")
        bodies = ["#true", "#true", f"pick(({number},0))", f"not pick(({number},1))"]
        for i in range(random.randint(0, 6 // steps)):
            x, y = ends(elements)
            step.holds(f"probe(({number},{i}))", x, label(random.choice([0.2, 0.5, 0.8])), y)
            bodies.append(f"{random.choice(['', 'not '])}probe(({number},{i}))")
        for _ in range(random.randint(0, 3 * len(elements) // steps)):
            x, y = ends(elements)
            body = random.choice(bodies)
            if random.random() < 0.8:
                body += f", element({x}), element({y})"
            step.require(x, label(random.choice([0.4, 0.6, 0.8])), y, body)
        if number == 0 and len(elements) > 1 and random.random() < 0.4:
            x, y = random.sample(elements, 2)
            body = random.choice(bodies[:4])
            for r in random.sample(relations, min(len(relations), 3)):
                step.add(f"constraint({x},{r},{y}) :- {body}.")
            step.add(f"seen({x},R,{y}) :- true({x},R,{y}), {body}.")
            step.add(f"seen({y},R,{x}) :- true({y},R,{x}), {body}.")
        program.append(step)
    return program


def add_wishes(random, steps, calculus):
    """Costs on two levels, for wishes that mostly cannot all be granted."""
    for number, step in enumerate(steps):
        step.add(f"element(w({number},0..2)).")
        for i in range(8):
            x, y = (f"w({number},{end})" for end in random.sample(range(3), 2))
            label = random.sample(calculus.relations, max(1, len(calculus.relations) // 3))
            step.holds(f"probe(w({number},{i}))", x, label, y)
            sign = random.choice(["not ", "not ", ""])
            weight = random.choice([-2, 1, 1, 2, 3])
            step.add(
                f":~ {sign}probe(w({number},{i})). [{weight}@{random.randint(0, 1)},{number},{i}]"
            )


def answers_by_step(texts, calculus, options=(), on_model=None, **how):
    """A list of the optimal answers after each step, each with its cost."""
    control = clingo.Control(["0", "--warn=none", "--opt-mode=optN", *options])
    attachment = qcprop.attach(control, calculus, **how)
    control.add(SHOW)
    answers = []
    for number, rules in enumerate(texts):
        part = "base" if number == 0 else f"step{number}"
        control.add(part, [], "\n".join(rules))
        control.ground([(part, [])])
        answers.append([])
        with control.solve(yield_=True) as handle:
            for model in handle:
                if model.cost and not model.optimality_proven:
                    continue
                atoms = frozenset(atom for atom in shown(model) if "pad(" not in atom)
                answers[-1].append((atoms, tuple(model.cost)))
                if on_model is not None:
                    on_model(attachment, model)
    return answers, attachment


def expected_answers(steps, calculus):
    texts = [step.rewritten for step in steps]
    return answers_by_step(texts, calculus, ["--project"], engine="grounded")[0]


def found_answers(steps, calculus, options=(), padding="", **how):
    """With atoms on all pairs, answers that differ only in those are merged."""
    texts = [list(step.theory) for step in steps]
    texts[0].append(padding)
    if how.get("pairs") != "mentioned":
        options = [*options, "--project"]
    return answers_by_step(texts, calculus, options, **how)
