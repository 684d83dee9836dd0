// Difference constraints that are added and removed in any order, with potentials that satisfy
// them.
//
// DifferenceGraph only raises potentials, which is quickest inside a search. But on a long network
// that may move everything after the new arc. Here the head of the arc rises and its tail falls, by
// a bidirectional Dijkstra search on the slacks, so the work is about that of the cheaper side.
#pragma once

#include "numbers/time_arc.hpp"
#include "util/limit.hpp"

#include <array>
#include <vector>

namespace qcprop {

// The caller keeps the weight of every simple path within 2^60.
class DynamicGraph {
  public:
    using ArcId = std::uint32_t;

    DynamicGraph(std::size_t points, Limit &limit);

    std::vector<Time> const &potentials() const { return potentials_; }
    // They must satisfy all arcs. Earlier moves can then no longer be undone.
    void set_potentials(std::vector<Time> potentials);
    // Negative if the potentials violate the arc, which need not be in the graph.
    Time slack(TimeArc const &arc) const {
        return potentials_[arc.to] - potentials_[arc.from] - arc.weight;
    }

    // The potentials must satisfy the arc.
    ArcId add(TimeArc const &arc);
    void remove(ArcId id);
    std::vector<TimeArc> arcs() const;
    // The number of points and arcs.
    std::size_t size() const { return potentials_.size() + slots_.size() - free_slots_.size(); }

    // Moves the potentials so that they satisfy this arc too. False if it would close a cycle of
    // positive weight; they then stay as they are.
    bool satisfy(TimeArc const &arc);
    // After that failure: a simple cycle, which starts with the rejected arc.
    std::vector<TimeArc> const &cycle() const { return cycle_; }

    // For the moves since the last call of either. They may be undone only if the arcs that were
    // added since then have been removed.
    void keep_moves() { moves_.clear(); }
    void undo_moves();
    // If so, a further move might overflow. `set_potentials` or `undo_moves` mends that.
    bool has_drifted() const { return has_drifted_; }

    // The number of points and arcs scanned so far.
    std::uint64_t work() const { return work_; }

  private:
    enum Direction : std::uint8_t { forward, backward };

    static constexpr Time unreached = std::numeric_limits<Time>::max();

    struct Step {
        Point to;
        ArcId id;
        Time weight;
    };
    struct Slot {
        TimeArc arc;
        std::array<std::uint32_t, 2> positions; // among the steps of each direction
    };
    // The search from one end of the new arc. A distance is a sum of slacks.
    struct Search {
        std::vector<std::vector<Step>> steps; // by point
        std::vector<Time> distances;          // all `unreached` between calls
        std::vector<ArcId> parents;
        std::vector<Point> reached;
        std::vector<std::pair<Time, Point>> heap; // the nearest first
        std::uint64_t work = 0;
    };

    void reach(Direction direction, Point point, Time distance, ArcId parent);
    Time radius(Direction direction, Time needed);
    Direction cheaper_direction() const;
    bool scan_nearest(Direction direction, TimeArc const &added, Time needed);
    void record_cycle(TimeArc const &added, Point meeting);
    void move(Direction direction, Time amount);
    void clear_searches();

    Limit &limit_;
    std::vector<Time> potentials_;
    std::vector<Slot> slots_; // by id
    std::vector<ArcId> free_slots_;
    std::array<Search, 2> searches_;
    std::vector<TimeArc> cycle_;
    std::vector<std::pair<Point, Time>> moves_; // each with the potential that the point had
    bool has_drifted_ = false;
    std::uint64_t work_ = 0;
};

} // namespace qcprop
