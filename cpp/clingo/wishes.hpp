// The program's own costs, and the decisions that give branch and bound a good start.
//
// Left to itself, the solver may break most wishes in its first answer, and then win them back one
// answer at a time.
#pragma once

#include "clingo/ground_rules.hpp"
#include "clingo/level_stack.hpp"
#include "clingo/propagate_init.hpp"

#include <map>

namespace qcprop {

// A free literal whose negation has a cost.
struct Wish {
    Literal literal;
    clingo_weight_t priority;
    std::int64_t weight;
};

// Sorted by priority, and the heaviest first.
inline std::vector<Wish> read_wishes(PropagateInit const &init,
                                     std::span<GroundRules::Cost const> costs) {
    std::map<std::pair<clingo_weight_t, Literal>, std::int64_t> weights;
    for (auto const &[priority, program_literal, weight] : costs) {
        Literal const literal = init.solver_literal(program_literal);
        Literal const wished = weight > 0 ? -literal : literal;
        weights[{priority, wished}] += std::abs(std::int64_t{weight});
    }
    std::vector<Wish> wishes;
    for (auto const &[key, weight] : weights) {
        auto const [priority, literal] = key;
        if (weight != 0 && init.assignment().is_free(literal))
            wishes.push_back({literal, priority, weight});
    }
    std::ranges::stable_sort(wishes, std::greater{}, [](Wish const &wish) {
        return std::pair(wish.priority, wish.weight);
    });
    return wishes;
}

// Grants the wishes greedily, before all other decisions. One for each solver thread.
class WishesFirst {
  public:
    // Wishes can make a problem much harder, so it gives up for good after so many backjumps.
    WishesFirst(std::span<Wish const> wishes, std::size_t backjump_budget)
        : wishes_(wishes), backjumps_left_(backjump_budget) {}

    // A free literal to decide, or no_literal.
    Literal decide(Assignment const &assignment) {
        if (backjumps_left_ == 0) return no_literal;
        DecisionLevel const next_level = assignment.decision_level() + 1;
        if (next_level <= levels_.top()) {
            --backjumps_left_;
            next_ = levels_.leave(next_level).value();
        }
        levels_.enter(next_level, next_);
        for (; next_ < wishes_.size(); ++next_)
            if (assignment.is_free(wishes_[next_].literal)) return wishes_[next_].literal;
        return no_literal;
    }

  private:
    std::span<Wish const> wishes_;
    std::size_t backjumps_left_;
    std::size_t next_ = 0;           // those before it are assigned
    LevelStack<std::size_t> levels_; // `next_` on entry
};

} // namespace qcprop
