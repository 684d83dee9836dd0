"""The only place that uses clingo's private names, which is why clingo is held at 5.8.

They serve three ends: the compiled core needs the addresses of a control and of clingo's C
functions, every engine reads many atoms, and the plugin takes over the run of a clingo executable.
To allow another version, run the tests with it, then change `_VERSION` and the bounds in
pyproject.toml.

A raw symbol is the integer by which clingo's C API knows it; equal symbols have equal integers.
Reading atoms this way is several times faster than through `clingo.Symbol` objects.
"""

from __future__ import annotations

import importlib
from collections.abc import Callable, Iterator
from functools import cache
from itertools import chain
from typing import TYPE_CHECKING, Any

import clingo

from qcprop._util.errors import QcpropError
from qcprop._util.fallback import has_core

if TYPE_CHECKING:
    from clingo.ast import ProgramBuilder

    from qcprop import _core

_VERSION = "5.8"
_C_FUNCTIONS = (
    "clingo_control_theory_atoms",
    "clingo_propagate_init_solver_literal",
    "clingo_signature_create",
    "clingo_symbol_arguments",
    "clingo_symbolic_atoms_begin",
    "clingo_symbolic_atoms_is_fact",
    "clingo_symbolic_atoms_is_valid",
    "clingo_symbolic_atoms_literal",
    "clingo_symbolic_atoms_next",
    "clingo_symbolic_atoms_symbol",
    "clingo_theory_atoms_atom_elements",
    "clingo_theory_atoms_atom_literal",
    "clingo_theory_atoms_atom_term",
    "clingo_theory_atoms_element_condition",
    "clingo_theory_atoms_element_tuple",
    "clingo_theory_atoms_size",
    "clingo_theory_atoms_term_arguments",
    "clingo_theory_atoms_term_name",
    "clingo_theory_atoms_term_type",
)
_SCRIPT_CALLBACKS = ("_pyclingo_script_callable", "_pyclingo_script_main")
# More than a window of a control's members follow the flag for incmode, so no read passes its end.
_WINDOW_BYTES = 384
_MAX_CONTROL_BYTES = 3072


class Failure(Exception):
    """Ends the function of `replace_main` with clingo's plain message, and no traceback."""


def _checked_internals() -> tuple[Any, Any, Any]:
    """clingo's cffi objects and error handler. With another ABI, using them could crash."""
    version = getattr(clingo, "__version__", "another version")
    remedy = f"run: pip install --force-reinstall 'clingo=={_VERSION}.*'"
    if not version.startswith(f"{_VERSION}."):
        raise QcpropError(f"qcprop needs clingo {_VERSION}, but found {version}; {remedy}")
    try:
        internal = importlib.import_module("clingo._internal")
        ffi, lib, handle_error = internal._ffi, internal._lib, internal._handle_error
        for name in _C_FUNCTIONS:
            getattr(lib, name)
        int(clingo.Number(0)._rep)
    except (ImportError, AttributeError, TypeError) as error:
        cause = f"this build of clingo {version} lacks internals that qcprop needs ({error})"
        raise QcpropError(f"{cause}; {remedy}") from None
    return ffi, lib, handle_error


_ffi, _lib, _handle_error = _checked_internals()


def raw(symbol: clingo.Symbol) -> int:
    return int(symbol._rep)


def symbol(raw_symbol: int) -> clingo.Symbol:
    return clingo.Symbol(raw_symbol)


def control_address(control: clingo.Control) -> int:
    return int(_ffi.cast("uintptr_t", control._rep))


def model_address(model: clingo.Model) -> int:
    return int(_ffi.cast("uintptr_t", model._rep))


def builds_for(builder: ProgramBuilder, control: clingo.Control) -> bool:
    """In the C API, a program builder is its control under another type."""
    return int(_ffi.cast("uintptr_t", builder._rep)) == control_address(control)


def tolerate_any_bytes() -> None:
    """Lets an application get messages and arguments that are not UTF-8.

    Without this, clingo ends the process when a message quotes such a string.
    """

    def decode(text: Any) -> str:
        decoded: str = _ffi.string(text).decode(errors="backslashreplace")
        return decoded

    vars(importlib.import_module("clingo.application"))["_to_str"] = decode


@cache
def functions() -> _core.Clingo:
    """clingo's C functions, for the core."""
    from qcprop import _core

    return _core.Clingo(lambda name: int(_ffi.cast("uintptr_t", _ffi.addressof(_lib, name))))


def replace_main(run: Callable[[clingo.Control], None]) -> None:
    """Makes a clingo executable call `run` once, whether or not a script defines ``main``.

    A function of that name would not do, since a script that is read later can replace it.
    """
    script = vars(importlib.import_module("clingo.script"))
    originals = {name: script[name] for name in _SCRIPT_CALLBACKS}

    def is_callable(name: Any, result: Any, data: Any) -> Any:
        if _ffi.string(name) != b"main":
            return originals["_pyclingo_script_callable"](name, result, data)
        result[0] = True
        return True

    def main(control: Any, _: Any) -> bool:
        script.update(originals)
        try:
            run(clingo.Control(_ffi.cast("clingo_control_t*", control)))
        except Failure as failure:
            _lib.clingo_set_error(_lib.clingo_error_runtime, str(failure).encode())
            return False
        return True

    script.update(zip(_SCRIPT_CALLBACKS, (is_callable, main), strict=True))


def includes_incmode(control: clingo.Control) -> bool:
    """Whether the control has read ``#include <incmode>``.

    clingo keeps that in a flag which its API does not show, and the text may have come from a
    pipe. So the flag is read in the control's memory.
    """
    # The control of the gringo executable has another layout, and raises an error here.
    _ = control.configuration
    return bool(_ffi.cast("unsigned char*", control._rep)[_offset_of_incmode()])


def _offset_of_incmode() -> int:
    """That of the first byte which the directive changes in a fresh control."""
    for start in range(0, _MAX_CONTROL_BYTES, _WINDOW_BYTES):
        control = clingo.Control()
        control.add("base", [], "")
        window = _ffi.buffer(_ffi.cast("char*", control._rep) + start, _WINDOW_BYTES)
        before = bytes(window)
        control.add("base", [], "#include <incmode>.")
        for offset, change in enumerate(zip(before, bytes(window), strict=True)):
            if change == (0, 1):
                return start + offset
    raise QcpropError("cannot tell whether this build of clingo has read #include <incmode>")


def atoms(
    symbolic_atoms: clingo.SymbolicAtoms, name: str, arity: int, *, facts_only: bool = False
) -> Iterator[tuple[list[int], int]]:
    """The raw arguments and the program literal of each atom of a predicate."""
    if not has_core():
        return _atoms_without_core(symbolic_atoms, name, arity, facts_only)
    from qcprop import _core

    address = int(_ffi.cast("uintptr_t", symbolic_atoms._rep))
    reader = _core.SymbolicAtomReader(functions(), address, name, arity, facts_only)
    return chain.from_iterable(iter(reader.next_batch, []))


def _atoms_without_core(
    symbolic_atoms: clingo.SymbolicAtoms, name: str, arity: int, facts_only: bool
) -> Iterator[tuple[list[int], int]]:
    domain = symbolic_atoms._rep
    signature = _ffi.new("clingo_signature_t*")
    at = _ffi.new("clingo_symbolic_atom_iterator_t*")
    valid = _ffi.new("bool*")
    is_fact = _ffi.new("bool*")
    atom = _ffi.new("clingo_symbol_t*")
    literal = _ffi.new("clingo_literal_t*")
    arguments = _ffi.new("clingo_symbol_t**")
    size = _ffi.new("size_t*")
    _handle_error(_lib.clingo_signature_create(name.encode(), arity, True, signature))
    _handle_error(_lib.clingo_symbolic_atoms_begin(domain, signature, at))
    while True:
        here = at[0]
        _handle_error(_lib.clingo_symbolic_atoms_is_valid(domain, here, valid))
        if not valid[0]:
            return
        # Each call returns whether it succeeded; one check for the four saves time.
        _handle_error(
            _lib.clingo_symbolic_atoms_symbol(domain, here, atom)
            and _lib.clingo_symbol_arguments(atom[0], arguments, size)
            and _lib.clingo_symbolic_atoms_literal(domain, here, literal)
            and _lib.clingo_symbolic_atoms_next(domain, here, at)
        )
        if facts_only:
            _handle_error(_lib.clingo_symbolic_atoms_is_fact(domain, here, is_fact))
            if not is_fact[0]:
                continue
        # The grounder gives literal 0 to an atom that no rule came to derive.
        if literal[0]:
            yield _ffi.unpack(arguments[0], arity), literal[0]


def solver_atoms(
    init: clingo.PropagateInit, name: str, arity: int
) -> Iterator[tuple[list[int], int]]:
    """As `atoms`, with solver literals."""
    mapped = _ffi.new("clingo_literal_t*")
    for arguments, literal in atoms(init.symbolic_atoms, name, arity):
        _handle_error(_lib.clingo_propagate_init_solver_literal(init._rep, literal, mapped))
        yield arguments, mapped[0]


class TheoryAtoms:
    """The theory atoms grounded since the last solve call. Atoms, elements and terms are numbers.

    It is valid until the next call that grounds or solves.
    """

    def __init__(self, control: clingo.Control) -> None:
        pointer = _ffi.new("clingo_theory_atoms_t**")
        _handle_error(_lib.clingo_control_theory_atoms(control._rep, pointer))
        self._atoms = pointer[0]
        self._size = _ffi.new("size_t*")
        self._id = _ffi.new("clingo_id_t*")
        self._literal = _ffi.new("clingo_literal_t*")
        self._ids = _ffi.new("clingo_id_t**")
        self._type = _ffi.new("clingo_theory_term_type_t*")
        self._name = _ffi.new("char**")

    def literal(self, atom: int) -> int:
        """Of the program; 0 for a directive."""
        _handle_error(_lib.clingo_theory_atoms_atom_literal(self._atoms, atom, self._literal))
        return int(self._literal[0])

    def name_and_arguments(self, atom: int) -> tuple[str, list[int]]:
        """Of the term after the ampersand. The name is empty if that has none."""
        _handle_error(
            _lib.clingo_theory_atoms_atom_term(self._atoms, atom, self._id)
            and _lib.clingo_theory_atoms_term_type(self._atoms, self._id[0], self._type)
        )
        if self._type[0] == _lib.clingo_theory_term_type_symbol:
            return self.term(self._id[0]).name, []
        if self._type[0] != _lib.clingo_theory_term_type_function:
            return "", []
        term = self._id[0]
        _handle_error(
            _lib.clingo_theory_atoms_term_name(self._atoms, term, self._name)
            and _lib.clingo_theory_atoms_term_arguments(self._atoms, term, self._ids, self._size)
        )
        return _ffi.string(self._name[0]).decode(), self._unpack(self._ids)

    def elements(self, atom: int) -> tuple[int, ...]:
        """The entries between the braces."""
        _handle_error(
            _lib.clingo_theory_atoms_atom_elements(self._atoms, atom, self._ids, self._size)
        )
        return tuple(self._unpack(self._ids))

    def terms_and_condition(self, element: int) -> tuple[list[int], list[int]]:
        """The condition holds program literals."""
        _handle_error(
            _lib.clingo_theory_atoms_element_tuple(self._atoms, element, self._ids, self._size)
        )
        terms = self._unpack(self._ids)
        literals = _ffi.new("clingo_literal_t**")
        _handle_error(
            _lib.clingo_theory_atoms_element_condition(self._atoms, element, literals, self._size)
        )
        return terms, self._unpack(literals)

    def atom(self, atom: int) -> clingo.TheoryAtom:
        return clingo.TheoryAtom(self._atoms, atom)

    def term(self, term: int) -> clingo.TheoryTerm:
        return clingo.TheoryTerm(self._atoms, term)

    def _unpack(self, pointer: Any) -> list[int]:
        if self._size[0] == 0:
            return []  # the pointer may be null
        numbers: list[int] = _ffi.unpack(pointer[0], self._size[0])
        return numbers

    def __len__(self) -> int:
        _handle_error(_lib.clingo_theory_atoms_size(self._atoms, self._size))
        return int(self._size[0])
