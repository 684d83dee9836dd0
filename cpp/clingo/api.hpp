// The part of clingo's C API that the propagator uses.
//
// The functions are looked up at run time in the clingo that Python has loaded, so the core links
// no clingo library and can be imported without one.
#pragma once

#include <clingo.h>

#include <array>
#include <cstdint>
#include <cstdlib>
#include <functional>
#include <new>
#include <span>
#include <stdexcept>

namespace qcprop {

// A solver literal. Several atoms can share one, with either sign.
using Literal = clingo_literal_t;
// An atom of the ground program or its negation, before clingo maps it to a solver literal.
using ProgramLiteral = clingo_literal_t;
using DecisionLevel = std::uint32_t;

constexpr Literal true_literal = 1; // true in every assignment
constexpr Literal false_literal = -true_literal;
constexpr Literal no_literal = 0; // as a decision, it leaves the choice to the solver

inline std::uint32_t variable_of(Literal literal) {
    return static_cast<std::uint32_t>(std::abs(literal));
}

// A small number for each literal, for tables.
inline std::uint32_t index_of(Literal literal) {
    return 2 * variable_of(literal) + (literal < 0 ? 1 : 0);
}

inline Literal literal_at(std::uint32_t index) {
    auto const variable = static_cast<Literal>(index / 2);
    return index % 2 == 0 ? variable : -variable;
}

inline bool is_constant(Literal literal) {
    return literal == true_literal || literal == false_literal;
}

// clang-format off
#define QCPROP_CLINGO_FUNCTIONS(F) \
    F(control_theory_atoms) F(model_extend) F(model_is_true) F(symbol_create_function) \
    F(symbol_create_number) F(symbol_create_string) F(symbol_is_less_than) \
    F(symbolic_atoms_is_fact) \
    F(theory_atoms_atom_elements) F(theory_atoms_atom_guard) F(theory_atoms_atom_has_guard) \
    F(theory_atoms_atom_literal) F(theory_atoms_atom_term) F(theory_atoms_element_condition) \
    F(theory_atoms_element_tuple) F(theory_atoms_size) F(theory_atoms_term_arguments) \
    F(theory_atoms_term_name) F(theory_atoms_term_number) F(theory_atoms_term_type) \
    F(assignment_decision) F(assignment_decision_level) F(assignment_is_fixed) F(assignment_size) \
    F(assignment_root_level) F(propagate_control_add_watch) \
    F(assignment_truth_value) F(control_register_observer) F(control_register_propagator) \
    F(propagate_control_add_clause) F(propagate_control_add_literal) \
    F(propagate_control_assignment) F(propagate_control_propagate) F(propagate_control_thread_id) \
    F(propagate_init_add_clause) F(propagate_init_add_literal) F(propagate_init_add_minimize) \
    F(propagate_init_add_watch) F(propagate_init_add_weight_constraint) \
    F(propagate_init_assignment) F(propagate_init_number_of_threads) F(propagate_init_propagate) \
    F(propagate_init_solver_literal) F(propagate_init_symbolic_atoms) F(set_error) \
    F(signature_create) F(symbol_arguments) F(symbolic_atoms_begin) F(symbolic_atoms_is_valid) \
    F(symbolic_atoms_literal) F(symbolic_atoms_next) F(symbolic_atoms_symbol)
// clang-format on

// A call into clingo failed, and clingo has recorded why.
struct ClingoFailure {};

// A pointer to each function above, named as in clingo.h without the prefix.
struct Clingo {
#define QCPROP_DECLARE(name) decltype(&clingo_##name) name;
    QCPROP_CLINGO_FUNCTIONS(QCPROP_DECLARE)
#undef QCPROP_DECLARE

    explicit Clingo(std::function<std::uintptr_t(char const *)> const &address_of) {
#define QCPROP_LOOK_UP(name) name = reinterpret_cast<decltype(name)>(address_of("clingo_" #name));
        QCPROP_CLINGO_FUNCTIONS(QCPROP_LOOK_UP)
#undef QCPROP_LOOK_UP
    }

    // Turns the error flag that clingo's functions return into an exception.
    static void must(bool succeeded) {
        if (!succeeded) throw ClingoFailure{};
    }

    DecisionLevel level(clingo_propagate_control_t const *control) const {
        return assignment_decision_level(propagate_control_assignment(control));
    }

    // By default, the solver may delete the clause again. False means that it has to backjump, so
    // the callback must return at once.
    bool add_clause(clingo_propagate_control_t *control, std::span<Literal const> clause,
                    clingo_clause_type_t type = clingo_clause_type_learnt) const {
        bool may_continue = false;
        must(propagate_control_add_clause(control, clause.data(), clause.size(), type,
                                          &may_continue));
        return may_continue;
    }

    // False if the search has been told to stop; the callback must then return at once.
    //
    // clingo has no call that asks for this. The solver looks only when it has a literal to
    // propagate, so it gets a new one. That is equivalent to the latest decision, and so adds no
    // answer.
    bool may_go_on(clingo_propagate_control_t *control) const {
        Literal decision = true_literal;
        must(assignment_decision(propagate_control_assignment(control), level(control), &decision));
        Literal copy = no_literal;
        must(propagate_control_add_literal(control, &copy));
        for (auto const clause : {std::array{-decision, copy}, std::array{decision, -copy}})
            if (!add_clause(control, clause, clingo_clause_type_volatile_static)) return false;
        bool may_continue = false;
        must(propagate_control_propagate(control, &may_continue));
        return may_continue;
    }

    // Makes the solver take back its decisions; the callback must then return at once. clingo has
    // no call for this either, so it gets a new literal that is true from the start.
    bool restart(clingo_propagate_control_t *control) const {
        Literal fact = no_literal;
        must(propagate_control_add_literal(control, &fact));
        return add_clause(control, {&fact, 1}, clingo_clause_type_volatile_static);
    }

    // Registers an object that has init, propagate, undo, check and decide, and a `clingo_`.
    template <class Target> void add_propagator(clingo_control_t *control, Target &target) const {
        static clingo_propagator_t const callbacks = {
            .init = on_init<Target>,
            .propagate = on_propagate<Target>,
            .undo = on_undo<Target>,
            .check = on_check<Target>,
            .decide = on_decide<Target>,
        };
        bool const sequential = false; // each thread has its own state, so none needs a lock
        if (!control_register_propagator(control, &callbacks, &target, sequential))
            throw std::runtime_error("clingo did not accept the propagator");
    }

  private:
    // Runs the body of a callback. No exception may cross clingo's C interface, so one that is
    // thrown becomes clingo's error state, and the result is false.
    template <class Body> bool catch_errors(Body &&body) const noexcept {
        try {
            body();
            return true;
        } catch (ClingoFailure const &) {
            // The error state is already set.
        } catch (std::bad_alloc const &) {
            set_error(clingo_error_bad_alloc, "out of memory");
        } catch (std::exception const &error) {
            set_error(clingo_error_runtime, error.what());
        }
        return false;
    }

    template <class Target> static bool on_init(clingo_propagate_init_t *init, void *data) {
        auto &target = *static_cast<Target *>(data);
        return target.clingo_.catch_errors([&] { target.init(init); });
    }

    template <class Target>
    static bool on_propagate(clingo_propagate_control_t *control, Literal const *changes,
                             std::size_t size, void *data) {
        auto &target = *static_cast<Target *>(data);
        return target.clingo_.catch_errors([&] { target.propagate(control, {changes, size}); });
    }

    template <class Target>
    static void on_undo(clingo_propagate_control_t const *control, Literal const *, std::size_t,
                        void *data) {
        static_cast<Target *>(data)->undo(control);
    }

    template <class Target> static bool on_check(clingo_propagate_control_t *control, void *data) {
        auto &target = *static_cast<Target *>(data);
        return target.clingo_.catch_errors([&] { target.check(control); });
    }

    template <class Target>
    static bool on_decide(clingo_id_t thread, clingo_assignment_t const *assignment, Literal choice,
                          void *data, Literal *decision) {
        auto &target = *static_cast<Target *>(data);
        return target.clingo_.catch_errors(
            [&] { *decision = target.decide(thread, assignment, choice); });
    }
};

} // namespace qcprop
