"""A problem in two forms, `lp/NAME.lp` and `lp/NAME-dl.lp`, with a generator of its facts."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import product
from random import Random

from harness import LP, seeds, sized


@dataclass(frozen=True)
class Family:
    """The generator is given a size, and yields the lines of an instance. Its name is NAME."""

    generator: Callable[[int, Random], Iterator[str]]
    sizes: tuple[int, ...]
    options: tuple[str, ...] = ("--calculus=allen",)
    seed_count: int = 2

    @property
    def name(self) -> str:
        return self.generator.__name__

    def facts(self, size: int, seed: int) -> str:
        chance = Random(f"{self.name} {size} {seed}")
        return "".join(f"{line}\n" for line in self.generator(size, chance))

    def instances(self) -> Iterator[tuple[str, str]]:
        """The name and the facts of each."""
        for size, seed in product(sized(self.sizes, self.sizes[:1]), seeds(self.seed_count)):
            yield f"{self.name}, size {size}, seed {seed}", self.facts(size, seed)

    def our_arguments(self) -> list[object]:
        return [LP / f"{self.name}.lp", *self.options, "--quiet"]

    def rival_arguments(self) -> list[object]:
        return [LP / f"{self.name}-dl.lp", "--quiet"]
