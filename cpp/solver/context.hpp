// What all the solvers that work on one question share.
#pragma once

#include "strategy/strategy.hpp"
#include "util/limit.hpp"
#include "util/verdict.hpp"

namespace qcprop {

class Context {
  public:
    explicit Context(Limit limit = {}, std::optional<Strategy> forced = {}, unsigned threads = 1)
        : limit(std::move(limit)), forced(forced), threads(threads) {}

    Limit limit;
    std::optional<Strategy> const forced;
    // A search that turns out to be hard goes on as a portfolio with so many members.
    unsigned const threads;
    SearchCounters counters;

    // Of the procedures that have run, the last one on the largest part of a network.
    Strategy strategy() const { return strategy_; }
    void report(Strategy strategy, std::size_t elements) {
        if (elements < elements_) return;
        // To users, both of these are the search on endpoints.
        strategy_ = takes_numbers(strategy) ? Strategy::endpoints : strategy;
        elements_ = elements;
    }

  private:
    Strategy strategy_ = Strategy::preprocessing;
    std::size_t elements_ = 0;
};

} // namespace qcprop
