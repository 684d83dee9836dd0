// Difference constraints on integer points, added one by one and removed newest first.
//
// This is the incremental consistency check of Cotton and Maler (2006), written for longest
// paths. It keeps a potential function, a value for each point that satisfies all the arcs, so
// adding an arc that the potentials satisfy takes constant time, and so does removing one.
#pragma once

#include "algebra/label.hpp"
#include "util/monotone_queue.hpp"

#include <cassert>
#include <utility>
#include <vector>

namespace qcprop {

// Potentials start at 0. `add` raises them, and brings them all down again before they overflow.
// The caller keeps the weight of every simple path within 2^60.
class DifferenceGraph {
  public:
    // Stands for potential[to] >= potential[from] + weight. Weight 0 thus says "from <= to", and
    // weight 1 says "from < to". The tag is the caller's name for the arc.
    struct Arc {
        Element from, to;
        std::int64_t weight;
        std::uint32_t tag;
    };

    explicit DifferenceGraph(std::size_t points)
        : outgoing_(points), potentials_(points), increases_(points) {}

    // The number of arcs.
    std::size_t size() const { return arcs_.size(); }
    // The number of arcs scanned so far, counting one for each call of `add`.
    std::uint64_t work() const { return work_; }

    std::vector<std::int64_t> const &potentials() const { return potentials_; }
    // The new potentials, one for each point, must satisfy all current arcs.
    void set_potentials(std::vector<std::int64_t> potentials);

    // Whether the current potentials satisfy the arc, which need not be in the graph.
    bool satisfies(Arc const &arc) const {
        assert(arc.from < potentials_.size() && arc.to < potentials_.size());
        return potentials_[arc.to] >= potentials_[arc.from] + arc.weight;
    }

    // Returns false if the arc would close a cycle of positive weight, as a self loop of positive
    // weight does. The arcs and the potentials then stay as they were.
    bool add(Arc const &arc) {
        ++work_;
        if (!satisfies(arc) && !restore_potentials(arc)) return false;
        assert(satisfies(arc));
        outgoing_[arc.from].push_back(arc);
        arcs_.push_back(arc);
        if (is_too_high_) lower_potentials();
        return true;
    }

    // After `add` has failed: the tags of a simple cycle of positive weight, against the direction
    // of its arcs. The rejected arc comes last.
    std::vector<std::uint32_t> const &cycle() const { return cycle_; }

    Arc const &arc(std::size_t position) const { return arcs_[position]; }
    Arc const &newest() const {
        assert(!arcs_.empty());
        return arcs_.back();
    }

    // The potentials stay as they are, since they satisfy the remaining arcs too.
    void remove_newest() {
        outgoing_[newest().from].pop_back();
        arcs_.pop_back();
    }

  private:
    // How far a potential has to rise (the paper's gamma), and the arc that demands it.
    struct Increase {
        std::int64_t amount = 0;
        Arc const *reason = nullptr;
    };

    bool restore_potentials(Arc const &added);
    void relax(Arc const &arc, std::int64_t increase_at_tail);
    void lower_potentials();
    void record_cycle(Element start);

    std::vector<std::vector<Arc>> outgoing_; // by point
    std::vector<Arc> arcs_;                  // oldest first
    std::vector<std::int64_t> potentials_;
    std::vector<std::uint32_t> cycle_;
    std::uint64_t work_ = 0;
    bool is_too_high_ = false;

    // Scratch space of restore_potentials. Between calls it is all zero or empty.
    std::vector<Increase> increases_; // by point
    std::vector<Element> reached_;    // the points that have an increase
    MonotoneQueue<Element> queue_;    // by increase
};

} // namespace qcprop
