"""Random programs for the propagator's search. They are data, so that oracles can read them too.

A body is a tuple of literals, such as ``("p0", "not h1")``. A point is an element and the number of
one of its coordinates, and a term is the difference of two points, with None for time 0.
"""

import itertools
from dataclasses import dataclass, field
from typing import NamedTuple

import qcprop
from helpers.time_programs import COMPARE, COORDINATES

BEFORE = ("b", "m")
AFTER = ("bi", "mi")
APART = BEFORE + AFTER
INSIDE = ("s", "d", "f", "eq")
SPELLINGS = ["require", "not holds", "holds", "choice"]


class Statement(NamedTuple):
    """The kind is that of a rule in `Program.rule`. A probe's body is its head."""

    kind: str
    body: tuple
    x: str
    label: tuple
    y: str


class Bound(NamedTuple):
    body: tuple
    term: tuple
    comparison: str
    number: int


@dataclass
class Step:
    elements: dict = field(default_factory=dict)  # each with the body that makes it present
    choices: list = field(default_factory=list)
    groups: list = field(default_factory=list)  # a body, and atoms of which it chooses one
    externals: list = field(default_factory=list)
    statements: list = field(default_factory=list)
    bounds: list = field(default_factory=list)
    bans: list = field(default_factory=list)  # the bodies of integrity constraints
    costs: list = field(default_factory=list)  # a literal, its weight and its priority
    padding: list = field(default_factory=list)  # the layers that get many free elements

    def switches(self):
        grouped = [atom for _, atoms in self.groups for atom in atoms]
        return [*self.choices, *grouped, *self.externals]

    def probes(self):
        return [one.body[0] for one in self.statements if one.kind == "probe"]


def merged(steps):
    whole = Step()
    for step in steps:
        whole.elements |= step.elements
        for name, items in vars(step).items():
            if name != "elements":
                getattr(whole, name).extend(items)
    return whole


def rule(head, *literals):
    return f"{head} :- {', '.join(literals) or '#true'}."


@dataclass
class Program:
    calculi: dict  # by the name of the layer, which is None if there is only one
    steps: list = field(default_factory=list)
    layers: dict = field(default_factory=dict)  # by element
    default: tuple | None = None
    goal: tuple | None = None  # a term that is bounded from below
    horizon: int | None = None  # if all times lie between 0 and this

    def calculus_of(self, x):
        return self.calculi[self.layers[x]]

    def relations_of(self, x):
        return qcprop.load_calculus(self.calculus_of(x)).relations

    def timed_layers(self, step):
        terms = [bound.term for bound in step.bounds]
        return {self.layers[plus[0]] for plus, _ in terms}

    def arguments(self, x, *more):
        return ",".join(filter(None, [self.layers[x], x, *more]))

    def term_text(self, term):
        points = filter(None, term)
        return " - ".join(f"{COORDINATES[self.calculus_of(x)][i]}({x})" for x, i in points)

    def rule(self, statement):
        kind, body, x, label, y = statement
        ends = self.arguments(x, y)
        listed = "; ".join(label)
        if kind == "require":
            return rule(f"&require({ends}){{ {listed} }}", *body)
        if kind == "not holds":
            return rule("", *body, f"not &holds({ends}){{ {listed} }}")
        if kind == "holds":
            return rule("", *body, f"&holds({ends}){{ {listed} }}")
        if kind == "probe":
            return rule(body[0], f"&holds({ends}){{ {listed} }}")
        if kind == "pair":
            return rule(f"pair({ends})", *body)
        assert kind == "constraint"
        return rule(f"constraint({self.arguments(x, f'({listed})', y)})", *body)

    def text(self, step):
        lines = plain_rules(step)
        lines += [f"#external {atom}." for atom in step.externals]
        lines += [rule(f"element({self.arguments(x)})", *on) for x, on in step.elements.items()]
        lines += map(self.rule, step.statements)
        for body, term, comparison, number in step.bounds:
            layer = self.layers[term[0][0]]
            name = f"&time({layer})" if layer else "&time"
            lines.append(rule(f"{name}{{ {self.term_text(term)} }} {comparison} {number}", *body))
        for layer in step.padding:
            lines.append(f"element({layer},pad(1..40))." if layer else "element(pad(1..40)).")
        return "\n".join(lines)


def plain_rules(step):
    lines = [f"{{ {atom} }}." for atom in step.choices]
    lines += [rule(f"{{ {'; '.join(atoms)} }} = 1", *body) for body, atoms in step.groups]
    lines += [rule("", *body) for body in step.bans]
    lines += [f"#show {atom}/0." for atom in [*step.switches(), *step.probes()]]
    return lines


class Writer:
    """Adds random statements to the latest step of a program."""

    def __init__(self, rng, calculi):
        self.rng = rng
        self.program = Program(calculi)
        self.numbers = itertools.count()
        self.atoms = []  # that a body may use
        self.presence = {}
        self.mentioned = set()

    @property
    def step(self):
        return self.program.steps[-1]

    def begin_step(self):
        self.program.steps.append(Step())

    def chance(self, share):
        return self.rng.random() < share

    def name(self, prefix):
        return f"{prefix}{next(self.numbers)}"

    def switch(self):
        atom = self.name("p")
        kind = self.step.externals if self.chance(0.25) else self.step.choices
        kind.append(atom)
        self.atoms.append(atom)
        return atom

    def group(self, size, body=()):
        atoms = [self.name("g") for _ in range(size)]
        self.step.groups.append((body, atoms))
        return atoms

    def element(self, layer, is_optional=False):
        # The letter varies the order of the symbols, and so the direction of the pairs.
        x = self.name(self.rng.choice("uvwxyz"))
        self.program.layers[x] = layer
        self.presence[x] = (self.switch(),) if is_optional else ()
        self.step.elements[x] = self.presence[x]
        return x

    def elements(self, layer):
        return [x for x in self.presence if self.program.layers[x] == layer]

    def literal(self):
        return self.rng.choice(["", "", "not "]) + self.rng.choice(self.atoms)

    def body(self, *elements, share=0.6):
        """Now and then it lets a statement demand the presence of its elements."""
        literals = [self.literal()] if self.atoms and self.chance(share) else []
        if literals and self.chance(0.1):
            return tuple(literals)
        return (*literals, *self.present(*elements))

    def present(self, *elements):
        return tuple(literal for x in elements for literal in self.presence[x])

    def label(self, x, share=None):
        relations = self.program.relations_of(x)
        if "bi" in relations and self.chance(0.3):
            return self.rng.choice([APART, APART, BEFORE, AFTER, INSIDE, ("b", "bi")])
        share = share or self.rng.choice([0.3, 0.5, 0.7])
        size = max(1, round(share * len(relations)))
        return tuple(self.rng.sample(relations, size))

    def state(self, kind, body, x, label, y):
        self.step.statements.append(Statement(kind, body, x, tuple(label), y))

    def demand(self, spelling, body, x, label, y):
        if spelling == "holds":
            label = [r for r in self.program.relations_of(x) if r not in label]
        if spelling != "choice":
            self.state(spelling, body, x, label, y)
            # Where the body is false, the value of the `&holds` atom tells two answers apart.
            if spelling != "require" and body != self.present(x, y):
                self.state("probe", (self.name("h"),), x, label, y)
        elif label == APART:
            first, second = self.group(2, body)
            self.state("require", (first,), x, BEFORE, y)
            self.state("require", (second,), y, BEFORE, x)
        else:
            first, second = self.group(2, body)
            self.state("require", (first,), x, label[::2], y)
            self.state("require", (second,), x, label[1::2], y)

    def probe(self, x, label, y):
        atom = self.name("h")
        self.state("probe", (atom,), x, label, y)
        self.atoms.append(atom)
        return atom

    def mention(self, x, y):
        """Once for each pair, since a later step may not do so again."""
        if frozenset([x, y]) in self.mentioned:
            return
        self.mentioned.add(frozenset([x, y]))
        kind = self.rng.choice(["pair", "constraint", "constraint"])
        self.state(kind, self.body(x, y), x, self.label(x), y)

    def bound(self, body, term, comparison, number):
        self.step.bounds.append(Bound(body, term, comparison, number))

    def last_point(self, x):
        return x, len(COORDINATES[self.program.calculus_of(x)]) - 1

    def confine(self, x, horizon):
        self.bound(self.present(x), ((x, 0), None), ">=", 0)
        self.bound(self.present(x), (self.last_point(x), None), "<=", horizon)

    def term(self, elements):
        x, y = self.rng.choices(elements, k=2)
        plus = self.rng.choice([(x, 0), self.last_point(x)])
        minus = self.rng.choice([None, (y, 0), self.last_point(y)])
        return (plus, None) if plus == minus else (plus, minus)

    def cost(self, literal):
        weight = self.rng.choice([-2, 1, 1, 2, 3])
        self.step.costs.append((literal, weight, self.rng.choice([0, 0, 1])))

    def wish(self, elements):
        """It implies several atoms, some of them through another wish."""
        atom = self.name("w")
        self.step.choices.append(atom)
        for _ in range(self.rng.randint(1, 3)):
            x, y = self.rng.sample(elements, 2)
            spelling = self.rng.choice(SPELLINGS[:3])
            self.demand(spelling, (atom,), x, self.label(x, 0.35), y)
        if self.atoms and self.chance(0.4):
            self.step.bans.append((atom, f"not {self.rng.choice(self.atoms)}"))
        self.atoms.append(atom)
        self.cost(f"not {atom}")


def add_statements(writer, elements, count):
    rng = writer.rng
    for _ in range(count):
        x, y = rng.sample(elements, 2)
        kind = rng.choice(["probe", "probe", "mention", "choice", "require", *SPELLINGS[:3] * 2])
        if kind == "probe":
            atom = writer.probe(x, writer.label(x), y)
            writer.cost(rng.choice([atom, f"not {atom}"]))
        elif kind == "mention":
            writer.mention(x, y)
        else:
            writer.demand(kind, writer.body(x, y), x, writer.label(x), y)


def add_bounds(writer, elements, horizon):
    """Several bounds on one term give it an implied bound."""
    rng = writer.rng
    for _ in range(rng.randint(1, 2)):
        term = writer.term(elements)
        ends = [point[0] for point in term if point]
        comparison = rng.choice(list(COMPARE))
        for _ in range(rng.randint(1, 3)):
            number = rng.randint(-2 if term[1] else 1, horizon - 2)
            writer.bound(writer.body(*ends, share=0.9), term, comparison, number)


def symmetric_label(rng, calculus):
    calculus = qcprop.load_calculus(calculus)
    relations = rng.sample(calculus.relations, rng.randint(1, len(calculus.relations) // 2 + 1))
    return tuple(sorted({*relations, *calculus.converse(relations)}))


def network(rng, calculi, size, wishes=0):
    """Any labels on a few elements. Each step may bring the first numbers, or padding."""
    writer = Writer(rng, calculi)
    program = writer.program
    steps = rng.choice([1, 1, 2, 3])
    horizon = size + rng.randint(1, 2)
    if size <= 3 or writer.chance(0.7):
        program.horizon = horizon
    first_numbers = {layer: rng.choice([0, 0, 1, 2, steps]) for layer in calculi}
    if wishes:
        first_numbers = {layer: rng.choice([1, steps]) for layer in calculi}
    padded = rng.choice([0, 1, steps, steps])
    confined = set()
    for number in range(steps):
        writer.begin_step()
        writer.switch()
        if number == padded:
            writer.step.padding += calculi
        for layer, calculus in calculi.items():
            wanted = max(2, size - rng.randint(0, steps - 1 - number))
            while len(writer.elements(layer)) < wanted:
                writer.element(layer, bool(writer.elements(layer)) and writer.chance(0.2))
            elements = writer.elements(layer)
            add_statements(writer, elements, rng.randint(1, 1 + 3 * size // (steps + wishes)))
            for _ in range(wishes // steps):
                writer.wish(elements)
            if calculus not in COORDINATES or number < first_numbers[layer]:
                continue
            add_bounds(writer, elements, horizon)
            for x in elements:
                if program.horizon and x not in confined:
                    writer.confine(x, horizon)
            confined.update(elements)
    certain = [x for x, body in program.steps[0].elements.items() if not body]
    timed = program.timed_layers(program.steps[0])
    if program.horizon and timed:
        layer = rng.choice(sorted(timed, key=str))
        program.goal = writer.term([x for x in certain if program.layers[x] == layer])
    if steps == 1 and None in calculi and writer.chance(0.3):
        program.default = symmetric_label(rng, calculi[None])
        writer.step.padding.clear()
    return program


def add_task(writer, layer, span, scale):
    """Returns it with its least duration, which may depend on a choice."""
    rng = writer.rng
    x = writer.element(layer, writer.chance(0.12))
    present = writer.present(x)
    duration = ((x, 1), (x, 0))
    comparison = rng.choice(["=", "=", "=", ">="])
    lengths = rng.sample(range(1, 9), rng.choice([1, 1, 1, 1, 2, 3]))
    if len(lengths) == 1:
        writer.bound(present, duration, comparison, scale * lengths[0])
    else:
        modes = writer.group(len(lengths), present)
        writer.atoms += modes
        # Without a bound in its last mode, the task has no implied duration.
        for mode, length in zip(modes, lengths[: rng.choice([2, 3, 3])], strict=False):
            writer.bound((mode,), duration, comparison, scale * length)
    writer.demand(rng.choice(SPELLINGS[:3]), present, x, INSIDE, span)
    return x, scale * min(lengths)


def add_windows(writer, tasks, horizon):
    for x in tasks:
        if writer.chance(0.3):
            release = writer.rng.randint(0, horizon // 2)
            writer.bound(writer.body(x), ((x, 0), None), ">=", release)
        if writer.chance(0.3):
            deadline = writer.rng.randint(horizon // 2, horizon)
            writer.bound(writer.body(x), ((x, 1), None), "<=", deadline)


def schedule(rng, size, other_calculus=None):
    """Tasks on machines, with about as much time as the busiest machine needs."""
    layer = "plan" if other_calculus else None
    calculi = {layer: "allen"} | ({"other": other_calculus} if other_calculus else {})
    writer = Writer(rng, dict(rng.sample(list(calculi.items()), len(calculi))))
    steps = rng.choice([1, 1, 2, 3])
    scale = rng.choice([1, 1, 1, 7, 1000])
    spellings = rng.choice([*([one] for one in SPELLINGS), SPELLINGS[:3], SPELLINGS])
    machines = range(rng.randint(1 + size // 7, 3))
    loads = dict.fromkeys(machines, 0)
    uses = {}  # by task and machine: the body under which it runs there
    for number in range(steps):
        writer.begin_step()
        writer.switch()
        if number == 0:
            span = writer.element(layer)
            writer.bound((), ((span, 0), None), "=", rng.choice([0, 0, 0, -3]))
            writer.program.goal = rng.choice([((span, 1), None), ((span, 1), (span, 0))])
        tasks = []
        while len(uses) < size - (steps - 1 - number):
            x, length = add_task(writer, layer, span, scale)
            used = rng.sample(machines, min(len(machines), rng.choice([1, 1, 2])))
            bodies = [writer.present(x)] * len(used)
            if len(used) > 1 and writer.chance(0.6):
                bodies = [(atom,) for atom in writer.group(len(used), writer.present(x))]
            own = dict(zip(used, bodies, strict=True))
            loads[used[0]] += length
            for y, others in uses.items():
                for machine in sorted(own.keys() & others.keys()):
                    body = (*own[machine], *others[machine], *writer.body(share=0.08))
                    writer.demand(rng.choice(spellings), body, x, APART, y)
            uses[x] = own
            tasks.append(x)
        horizon = max(loads.values()) + scale * rng.randint(-2, 4)
        add_windows(writer, tasks, horizon)
        if number == steps - 1 or writer.chance(0.5):
            deadline = (writer.switch(),) if number < steps - 1 else writer.body(share=0.3)
            writer.bound(deadline, ((span, 1), None), "<=", horizon)
        for _ in range(rng.randint(0, 2) if len(uses) > 1 else 0):
            x, y = rng.sample(list(uses), 2)
            writer.demand("require", writer.body(x, y), x, BEFORE, y)
            x, y = rng.sample(list(uses), 2)
            writer.cost(writer.probe(x, rng.choice([APART, BEFORE, writer.label(x)]), y))
        writer.cost(writer.literal())
        if other_calculus:
            add_other_layer(writer, other_calculus)
    return writer.program


def add_other_layer(writer, calculus):
    while len(writer.elements("other")) < 3:
        writer.element("other")
    elements = writer.elements("other")
    add_statements(writer, elements, 3)
    if calculus in COORDINATES and writer.chance(0.7):
        add_bounds(writer, elements, 6)
