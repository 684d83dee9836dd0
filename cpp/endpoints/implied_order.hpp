// What the labels of a network imply about a pair through chains of comparisons of coordinates.
//
// Each label implies some comparisons, which are the arcs of a graph on all coordinates. A path is
// a comparison too, and a strict one if any of its arcs is. If every label says no more than its
// comparisons, this is a network of the convex point algebra, and the paths give its minimal
// labels (van Beek 1992).
#pragma once

#include "geometry/coordinates.hpp"
#include "network/network.hpp"
#include "util/postorder.hpp"

namespace qcprop {

template <class L> class ImpliedOrder {
  public:
    // The network must be consistent.
    ImpliedOrder(Algebra<L> const &algebra, Coordinates<L> const &coordinates,
                 Network<L> const &network)
        : coordinates_(coordinates), universal_(algebra.universal()),
          is_exact_(network.default_label == universal_),
          paths_(std::size_t{network.size} * coordinates.count, Path::none) {
        std::vector<Arc> arcs;
        for (Element x = 0; x < network.size; ++x) {
            for (auto const &[low, high] : coordinates.inner)
                arcs.push_back({point(x, low), point(x, high), Path::strict});
        }
        for (auto const &constraint : network.constraints) append_arcs(constraint, arcs);
        index(arcs);
    }

    // Whether `label` gives the minimal label, and not just a superset.
    bool is_exact() const { return is_exact_; }

    L label(Element x, Element y) {
        L label = universal_;
        for (bool const from_y : {false, true}) {
            Element const source = from_y ? y : x;
            Element const target = from_y ? x : y;
            for (unsigned from = 0; from < coordinates_.count; ++from) {
                find_paths(point(source, from), target);
                for (auto const &comparison : coordinates_.comparisons) {
                    if (comparison.from_y != from_y || comparison.from != from) continue;
                    if (paths_[point(target, comparison.to)] >= path_of(comparison))
                        label &= comparison.implied_by;
                }
            }
        }
        return label;
    }

  private:
    enum class Path : std::uint8_t { none, weak, strict };

    struct Arc {
        std::uint32_t from, to;
        Path kind;
    };

    static Path path_of(Comparison<L> const &comparison) {
        return comparison.strict ? Path::strict : Path::weak;
    }

    std::uint32_t point(Element x, unsigned coordinate) const {
        return x * coordinates_.count + coordinate;
    }

    void append_arcs(Constraint<L> const &constraint, std::vector<Arc> &arcs) {
        auto const &[x, y, given] = constraint;
        std::uint32_t const implied = coordinates_.implied(given);
        L hull = universal_;
        for (unsigned i = 0; i < coordinates_.comparisons.size(); ++i) {
            if ((implied >> i & 1) == 0) continue;
            auto const &comparison = coordinates_.comparisons[i];
            hull &= comparison.implied_by;
            arcs.push_back({point(comparison.from_y ? y : x, comparison.from),
                            point(comparison.from_y ? x : y, comparison.to), path_of(comparison)});
        }
        if (hull != given) is_exact_ = false;
    }

    void index(std::vector<Arc> const &arcs) {
        std::size_t const points = paths_.size();
        outgoing_ = Grouped<Arc>(points, [&](auto add) {
            for (Arc const &arc : arcs) add(arc.from, arc);
        });
        Grouped<std::uint32_t> const successors(points, [&](auto add) {
            for (Arc const &arc : arcs) add(arc.from, arc.to);
        });
        Grouped<std::uint32_t> const predecessors(points, [&](auto add) {
            for (Arc const &arc : arcs) add(arc.to, arc.from);
        });
        ranks_ = strong_components(points, successors, predecessors);
    }

    // Leaves the strongest path from `start` to each coordinate of `target` in `paths_`.
    void find_paths(std::uint32_t start, Element target) {
        for (std::uint32_t const reached : reached_) paths_[reached] = Path::none;
        std::uint32_t max_rank = 0;
        for (unsigned i = 0; i < coordinates_.count; ++i)
            max_rank = std::max(max_rank, ranks_[point(target, i)]);

        paths_[start] = Path::weak;
        reached_.assign(1, start);
        // A point comes up a second time if a strict path to it is found after a weak one.
        for (std::size_t i = 0; i < reached_.size(); ++i) {
            for (Arc const &arc : outgoing_[reached_[i]]) {
                Path const path = std::max(paths_[arc.from], arc.kind);
                if (path <= paths_[arc.to] || ranks_[arc.to] > max_rank) continue;
                paths_[arc.to] = path;
                reached_.push_back(arc.to);
            }
        }
    }

    Coordinates<L> const &coordinates_;
    L universal_;
    bool is_exact_;
    Grouped<Arc> outgoing_;
    std::vector<std::uint32_t> ranks_; // by point; no arc leads to a lower one
    std::vector<Path> paths_;          // by point
    std::vector<std::uint32_t> reached_;
};

} // namespace qcprop
