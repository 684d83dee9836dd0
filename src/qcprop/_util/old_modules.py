"""Lets the pickles of earlier releases find classes and functions that have moved since.

A pickle names the module that defined each one. If that module is gone, a stand-in is made when
it is asked for, and hands out the present objects.
"""

from __future__ import annotations

import sys
from importlib import import_module

TYPE_CHECKING = False  # every run imports this module, and `typing` is slow to import
if TYPE_CHECKING:
    from importlib.machinery import ModuleSpec
    from types import ModuleType

# Each module that a release's pickles can name, and where its objects are now, below `qcprop`.
# A public name needs no path. Modules that still exist are listed too, so that they may move.
_CONTENTS = {
    "qcprop._errors": "LawError QcpropError QcpropWarning _util.errors.Refusal",
    "qcprop._network": "Constraint Network Scenario merge",
    "qcprop._util.errors": "LawError QcpropError QcpropWarning _util.errors.Refusal",
    "qcprop._util.parallel": "map_networks",
    "qcprop.asp._attach": "Attachment attach",
    "qcprop.asp._compare": "Measurement compare",
    "qcprop.asp._encode": "encode",
    "qcprop.asp._engines": "engines_for",
    "qcprop.asp._model": "ModelScenario",
    "qcprop.asp._plugin": "load_plugin",
    "qcprop.asp._program_calculus": "asp._program_calculus.FaultyAtom",
    "qcprop.asp._propagator": "CompositionPropagator",
    "qcprop.asp._schedule": "asp._schedule.Schedule",
    "qcprop.asp._table": "asp._program_calculus.FaultyAtom",
    "qcprop.asp._vocabulary": "asp._vocabulary.Vocabulary",
    "qcprop.asp.encodings._encode": "encode",
    "qcprop.asp.encodings._engines": "engines_for",
    "qcprop.asp.gen3._propagator": "CompositionPropagator",
    "qcprop.calculus._calculus": "Calculus",
    "qcprop.calculus._covering": "forbidden_covering",
    "qcprop.calculus._laws": "check_laws",
    "qcprop.calculus._load": "load_calculus",
    "qcprop.comparison._compare": "Measurement compare",
    "qcprop.formats": "",
    "qcprop.formats._networks": "read_network read_networks write_networks",
    "qcprop.geometry": "",
    "qcprop.geometry._charts": "draw_comparison",
    "qcprop.geometry._discs": "Disc",
    "qcprop.geometry._graphs": "draw",
    "qcprop.geometry._maps": "draw_objects",
    "qcprop.geometry._objects": "read_objects",
    "qcprop.geometry._qualify": "qualify",
    "qcprop.geometry._realize": "RealizeResult realize",
    "qcprop.network._bounds": "Bound",
    "qcprop.network._merge": "merge",
    "qcprop.network._network": "Constraint Network Scenario",
    "qcprop.network.formats._networks": "read_network read_networks write_networks",
    "qcprop.network.formats._times": "read_times write_times",
    "qcprop.plot._comparison": "draw_comparison",
    "qcprop.plot._maps": "draw_objects",
    "qcprop.plot._networks": "draw",
    "qcprop.qualification._discs": "Disc",
    "qcprop.qualification._objects": "read_objects",
    "qcprop.qualification._qualify": "qualify",
    "qcprop.reasoning._ask": "Answer AskResult ask",
    "qcprop.reasoning._bounds": "BoundsResult bounds",
    "qcprop.reasoning._check": "CheckResult check count_scenarios scenarios",
    "qcprop.reasoning._closure": "ClosureResult closure",
    "qcprop.reasoning._explain": "ExplainResult explain",
    "qcprop.reasoning._generate": "generate",
    "qcprop.reasoning._many": "map_networks",
    "qcprop.reasoning._maxsat": "write_wcnf",
    "qcprop.reasoning._minimal": "MinimalResult minimal",
    "qcprop.reasoning._realize": "RealizeResult realize",
    "qcprop.reasoning._redundant": "RedundantResult redundant",
    "qcprop.reasoning._repair": "RepairResult repair",
    "qcprop.reasoning._result": "Result",
    "qcprop.solvers._context": "Statistics",
    "qcprop.solvers.published._covering": "forbidden_covering",
    "qcprop.solvers.published._fcte": "write_wcnf",
}


class _StandIns:
    """A finder and a loader. It has no base class, since `importlib.abc` is slow to import."""

    def find_spec(self, name: str, path: object = None, target: object = None) -> ModuleSpec | None:
        if name not in _CONTENTS:
            return None
        from importlib.machinery import ModuleSpec

        is_package = not _CONTENTS[name]
        return ModuleSpec(name, self, is_package=is_package)  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        """An ordinary module will do."""

    def exec_module(self, module: ModuleType) -> None:
        for place in _CONTENTS[module.__name__].split():
            home, _, name = f"qcprop.{place}".rpartition(".")
            setattr(module, name, getattr(import_module(home), name))


def install() -> None:
    """The finder comes last, so it is asked only for a module that does not exist."""
    sys.meta_path.append(_StandIns())
