// Remembers where each decision level began, so that backtracking can return there.
#pragma once

#include "clingo/api.hpp"

#include <cassert>
#include <optional>
#include <vector>

namespace qcprop {

// A `Mark` is whatever its owner needs to restore a state, such as the size of a trail.
//
// Invariant: the levels are positive and strictly increasing. They can have gaps, since clingo
// calls a propagator only on levels that assign a watched literal.
template <class Mark> class LevelStack {
  public:
    // Call before each change. The first mark of a level is kept. Level 0 is never undone, and
    // gets none.
    void enter(DecisionLevel level, Mark const &mark) {
        assert(level >= top());
        if (level > top()) entries_.push_back({level, mark});
    }

    DecisionLevel top() const { return entries_.empty() ? 0 : entries_.back().level; }

    // Drops `level` and all above it. Returns the mark to restore, or none if they changed nothing.
    std::optional<Mark> leave(DecisionLevel level) noexcept {
        std::optional<Mark> oldest;
        while (!entries_.empty() && entries_.back().level >= level) {
            oldest = entries_.back().mark;
            entries_.pop_back();
        }
        return oldest;
    }

    // The mark at which level 0 ended, or none while all changes belong to level 0.
    std::optional<Mark> root() const {
        if (entries_.empty()) return std::nullopt;
        return entries_.front().mark;
    }

  private:
    struct Entry {
        DecisionLevel level;
        Mark mark;
    };

    std::vector<Entry> entries_;
};

} // namespace qcprop
