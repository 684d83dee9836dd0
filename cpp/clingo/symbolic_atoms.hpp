// Reads the atoms of a predicate for Python: the fast path of `atoms` in asp/_clingo_private.py.
#pragma once

#include "clingo/api.hpp"

#include <utility>
#include <vector>

namespace qcprop {

// It gives the atoms in batches, since there can be millions and a caller may need only the first.
class SymbolicAtomReader {
  public:
    using Atom = std::pair<std::vector<clingo_symbol_t>, ProgramLiteral>; // with its arguments

    SymbolicAtomReader(Clingo const &clingo, clingo_symbolic_atoms_t const *atoms, char const *name,
                       std::uint32_t arity, bool facts_only)
        : clingo_(clingo), atoms_(atoms), facts_only_(facts_only) {
        bool const positive = true;
        clingo_signature_t signature = 0;
        Clingo::must(clingo.signature_create(name, arity, positive, &signature));
        Clingo::must(clingo.symbolic_atoms_begin(atoms, &signature, &at_));
    }

    // Empty once all have been read.
    std::vector<Atom> next_batch() {
        std::vector<Atom> batch;
        while (batch.size() < batch_size && is_valid()) {
            ProgramLiteral literal = no_literal;
            Clingo::must(clingo_.symbolic_atoms_literal(atoms_, at_, &literal));
            // The grounder gives no literal to an atom that no rule came to derive.
            if (literal != no_literal && (!facts_only_ || is_fact()))
                batch.emplace_back(arguments(), literal);
            Clingo::must(clingo_.symbolic_atoms_next(atoms_, at_, &at_));
        }
        return batch;
    }

  private:
    static constexpr std::size_t batch_size = 512;

    bool is_valid() const {
        bool result = false;
        Clingo::must(clingo_.symbolic_atoms_is_valid(atoms_, at_, &result));
        return result;
    }

    bool is_fact() const {
        bool result = false;
        Clingo::must(clingo_.symbolic_atoms_is_fact(atoms_, at_, &result));
        return result;
    }

    std::vector<clingo_symbol_t> arguments() const {
        clingo_symbol_t atom = 0;
        Clingo::must(clingo_.symbolic_atoms_symbol(atoms_, at_, &atom));
        clingo_symbol_t const *first = nullptr;
        std::size_t size = 0;
        Clingo::must(clingo_.symbol_arguments(atom, &first, &size));
        return {first, first + size};
    }

    Clingo clingo_;
    clingo_symbolic_atoms_t const *atoms_;
    bool facts_only_;
    clingo_symbolic_atom_iterator_t at_ = 0;
};

} // namespace qcprop
