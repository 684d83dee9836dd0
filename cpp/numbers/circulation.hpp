// The least weighted violation of soft difference constraints under hard ones, kept up to date as
// arcs are added and taken back newest first.
//
// The dual of that linear program is a circulation of the greatest value, in which a unit of flow
// earns an arc's weight, and a soft arc's capacity is its cost for each unit of violation. Any
// circulation is thus a lower bound, and its cycles are the reason. A new arc is brought into
// kilter by successive shortest paths (Ahuja, Magnanti and Orlin 1993).
#pragma once

#include "numbers/time_arc.hpp"

#include <span>
#include <vector>

namespace qcprop {

// Invariant: an arc that the potentials violate is full, and one that they leave slack is empty. So
// the potentials are an optimal solution.
class Circulation {
  public:
    static constexpr Time hard = std::numeric_limits<Time>::max();
    // Values stop growing here, which is far beyond any that clingo can report.
    static constexpr Time max_value = Time{1} << 61;

    struct Arc : TimeArc {
        Time capacity;
        std::uint32_t tag; // the caller's name for it
        Time flow = 0;
    };
    struct Cycle {
        Time value;
        std::vector<std::uint32_t> tags;
    };
    struct Mark {
        std::size_t arcs, flows, potentials;
        Time value;
    };

    explicit Circulation(std::vector<Time> potentials);

    Time value() const { return value_; }
    std::span<Arc const> arcs() const { return arcs_; }
    std::vector<Time> const &potentials() const { return potentials_; }

    // The hard arcs must have a solution. Once the value is above `enough` it may stop short, and
    // the arc must then be taken back before another is added.
    void add(TimeArc const &arc, Time capacity, std::uint32_t tag, Time enough = max_value);

    Mark mark() const { return {arcs_.size(), old_flows_.size(), old_potentials_.size(), value_}; }
    void restore(Mark const &mark) noexcept;

    // Cycles whose values add up to at least that of the circulation.
    std::vector<Cycle> cycles() const;

  private:
    using ArcIndex = std::uint32_t;

    static constexpr Time unreached = std::numeric_limits<Time>::max();

    Time slack(Arc const &arc) const {
        return potentials_[arc.to] - potentials_[arc.from] - arc.weight;
    }
    Time raise_head(ArcIndex added);
    void reach(Point point, Time distance, ArcIndex parent);
    void augment(ArcIndex added);
    void change_flow(ArcIndex index, Time amount);

    std::vector<Arc> arcs_;
    std::vector<std::vector<ArcIndex>> outgoing_, incoming_; // by point
    std::vector<Time> potentials_;
    Time value_ = 0;
    std::vector<std::pair<ArcIndex, Time>> old_flows_;
    std::vector<std::pair<Point, Time>> old_potentials_;

    // Scratch space of raise_head.
    std::vector<Time> distances_; // all `unreached` between calls
    std::vector<ArcIndex> parents_;
    std::vector<Point> reached_;
    std::vector<std::pair<Time, Point>> heap_;
};

} // namespace qcprop
