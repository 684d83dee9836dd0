// The concrete objects of a calculus (points, intervals or rectangles), and its labels as clauses
// over the order of their coordinates.
#pragma once

#include "local_search/local_search.hpp"
#include "util/pairs.hpp"

#include <optional>

namespace qcprop {

// A label of a calculus with a geometry. These have at most 16 relations.
using Mask = std::uint32_t;

class Geometry {
  public:
    // For a pair (x, y), the coordinates of x are numbered first and those of y after them.
    struct Inequality {
        unsigned low, high;
        bool strict;
    };
    // A conjunction of inequalities whose truth each base relation settles.
    struct Feature {
        std::vector<Inequality> inequalities;
        Mask holds; // under these relations
    };
    struct FeatureLiteral {
        unsigned feature;
        bool positive;
    };
    using Clause = std::vector<FeatureLiteral>;

    // `sides` says which side of a box each coordinate is: 0 to 3 for xmin, ymin, xmax and ymax.
    // The features must tell all base relations apart.
    Geometry(unsigned relations, std::vector<unsigned> sides, std::vector<Feature> features,
             bool complete);

    unsigned coordinates() const { return static_cast<unsigned>(sides_.size()); }
    std::vector<unsigned> const &sides() const { return sides_; }
    unsigned axes() const;
    Mask universal() const { return universal_; }
    // Whether every scenario has such objects. Not every scenario of regions has rectangles.
    bool complete() const { return complete_; }
    // The strict inequalities between the coordinates of one object.
    std::vector<Inequality> const &inner() const { return inner_; }
    std::vector<Feature> const &features() const { return features_; }

    // Clauses that together hold exactly when the relation is in the label.
    std::vector<Clause> clauses(Mask label) const;
    // Likewise, but no more of them than it takes, apart from those of one literal.
    std::vector<Clause> few_clauses(Mask label) const;
    Mask holds_under(FeatureLiteral literal) const;
    // Coordinate i of element x is the point x * coordinates() + i.
    Edge points_of(Inequality const &inequality, Element x, Element y) const;
    // The base relation between two objects, given by their coordinates.
    Mask relation(std::span<std::int64_t const> x, std::span<std::int64_t const> y) const;
    LocalSearch::Relations const &relations_by_placement() const { return by_placement_; }
    // From the coordinates of one object after another to LocalSearch's boxes, and back. A point
    // becomes a box with that point as its lower corner.
    std::vector<std::int64_t> boxes_around(std::span<std::int64_t const> objects) const;
    std::vector<std::int64_t> objects_of(std::span<std::int64_t const> boxes) const;

  private:
    struct Exclusion {
        Mask excluded;
        Clause clause;
    };

    void list_exclusions();
    void tabulate_placements();

    Mask universal_;
    std::vector<unsigned> sides_;
    std::vector<Feature> features_;
    bool complete_;
    std::vector<Inequality> inner_;
    // Each set of relations that one clause can rule out, with a shortest such clause.
    std::vector<Exclusion> exclusions_;
    LocalSearch::Relations by_placement_{};
};

} // namespace qcprop
