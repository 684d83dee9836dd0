// Keeps hidden literals from multiplying the answers.
//
// One assignment to the program's atoms can have many assignments to the hidden literals, and
// clingo would report each. So the first that passes all checks becomes its witness, and any other
// is a conflict. The witness itself is never excluded, so no answer is lost either, whether clingo
// reports it now, later, or on another thread. The clauses hold for one solve call.
#pragma once

#include "clingo/assignment.hpp"
#include "clingo/level_stack.hpp"

#include <mutex>
#include <unordered_map>

namespace qcprop {

// Shared by the threads of one solve call.
class Witnesses {
  public:
    // Both lists hold free literals, which the propagator watches with both signs. The `visible`
    // ones are all of the program's that bear on the hidden ones.
    Witnesses(std::span<Literal const> visible, std::span<Literal const> hidden,
              std::size_t variable_count);

  private:
    friend class WitnessCheck;

    struct Witness {
        std::vector<bool> visible, hidden; // the values of those variables
    };

    static constexpr std::uint32_t unknown = ~std::uint32_t{0};
    static constexpr std::uint32_t visible_place = unknown - 1;

    std::uint32_t place_of(Literal literal) const {
        return variable_of(literal) < places_.size() ? places_[variable_of(literal)] : unknown;
    }
    // The witness for the visible variables, which must all be assigned; or null. With `may_add`,
    // the assignment is total, and becomes the witness if there is none.
    Witness const *find(std::uint64_t hash, Assignment const &assignment, bool may_add);

    std::vector<Literal> visible_, hidden_; // positive
    std::vector<std::uint32_t> places_;     // by variable: its position in `hidden_`, if it has one
    std::mutex mutex_;
    std::unordered_multimap<std::uint64_t, Witness> witnesses_; // by the hash of the visible values
};

// One for each solver thread. It notices another assignment to the hidden literals as soon as the
// visible ones are assigned, since to complete it may take a long search.
class WitnessCheck {
  public:
    using Clause = std::span<Literal const>;

    explicit WitnessCheck(Witnesses &witnesses) : witnesses_(&witnesses) {}

    // These two return a violated clause, or else an empty one.
    Clause propagate(Assignment const &assignment, std::span<Literal const> changes);
    // For a total assignment that has passed all other checks.
    Clause check(Assignment const &assignment);

    void undo(DecisionLevel level) noexcept;
    // The literal of this variable in the witness that applies now, or no_literal.
    Literal phase(Literal choice) const;

  private:
    // Of the visible variables that are assigned.
    struct Summary {
        std::size_t count = 0;
        std::uint64_t hash = 0;
    };

    Clause compare_all(Assignment const &assignment);
    Clause explain(Literal wanted);

    Witnesses *witnesses_;
    Summary summary_;
    LevelStack<Summary> levels_;
    Witnesses::Witness const *witness_ = nullptr; // set only while all visible ones are assigned
    std::vector<Literal> clause_;
};

} // namespace qcprop
