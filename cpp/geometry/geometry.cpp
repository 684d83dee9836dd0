#include "geometry/geometry.hpp"

#include <algorithm>
#include <stdexcept>
#include <unordered_set>

namespace qcprop {

Geometry::Geometry(unsigned relations, std::vector<unsigned> sides, std::vector<Feature> features,
                   bool complete)
    : sides_(std::move(sides)), features_(std::move(features)), complete_(complete) {
    if (relations > 16) throw std::invalid_argument("too many relations for a geometry");
    universal_ = (Mask{1} << relations) - 1;
    for (unsigned low = 0; low < coordinates(); ++low) {
        for (unsigned high = 0; high < coordinates(); ++high) {
            if (sides_[high] == sides_[low] + 2) inner_.push_back({low, high, true});
        }
    }
    list_exclusions();
    tabulate_placements();
}

unsigned Geometry::axes() const { return std::ranges::count(sides_, 1U) > 0 ? 2 : 1; }

// Breadth first from the empty clause, which rules out every relation.
void Geometry::list_exclusions() {
    exclusions_.push_back({universal_, {}});
    std::unordered_set<Mask> listed{0, universal_};
    for (std::size_t next = 0; next < exclusions_.size(); ++next) {
        for (unsigned feature = 0; feature < features_.size(); ++feature) {
            for (bool const positive : {false, true}) {
                Mask const holds = features_[feature].holds;
                Mask const excluded = exclusions_[next].excluded & (positive ? ~holds : holds);
                if (!listed.insert(excluded).second) continue;
                Clause clause = exclusions_[next].clause;
                clause.push_back({feature, positive});
                exclusions_.push_back({excluded, std::move(clause)});
            }
        }
    }
}

// These are the label's prime implicates. Fewer clauses would say the same, but unit propagation
// on all of them finds every feature that the label and the other features imply.
std::vector<Geometry::Clause> Geometry::clauses(Mask label) const {
    std::vector<Exclusion const *> usable;
    for (Exclusion const &exclusion : exclusions_) {
        if (!(exclusion.excluded & label)) usable.push_back(&exclusion);
    }
    std::vector<Clause> clauses;
    for (Exclusion const *exclusion : usable) {
        bool const subsumed = std::ranges::any_of(usable, [&](Exclusion const *other) {
            return other != exclusion && subset(exclusion->excluded, other->excluded);
        });
        if (!subsumed) clauses.push_back(exclusion->clause);
    }
    return clauses;
}

std::vector<Geometry::Clause> Geometry::few_clauses(Mask label) const {
    auto const meaning = [&](std::span<Clause const> some) {
        Mask allowed = universal_;
        for (Clause const &clause : some) {
            Mask satisfying = 0;
            for (FeatureLiteral const literal : clause) satisfying |= holds_under(literal);
            allowed &= satisfying;
        }
        return allowed;
    };
    // They come shortest first.
    std::vector<Clause> kept = clauses(label);
    for (std::size_t i = kept.size(); i > 0 && kept[i - 1].size() > 1; --i) {
        std::vector<Clause> rest = kept;
        rest.erase(rest.begin() + static_cast<std::ptrdiff_t>(i - 1));
        if (meaning(rest) == label) kept = std::move(rest);
    }
    return kept;
}

Mask Geometry::holds_under(FeatureLiteral literal) const {
    Mask const holds = features_[literal.feature].holds;
    return literal.positive ? holds : universal_ & ~holds;
}

Edge Geometry::points_of(Inequality const &inequality, Element x, Element y) const {
    unsigned const count = coordinates();
    auto const point = [&](unsigned i) {
        return i < count ? x * count + i : y * count + i - count;
    };
    return {point(inequality.low), point(inequality.high)};
}

Mask Geometry::relation(std::span<std::int64_t const> x, std::span<std::int64_t const> y) const {
    auto const value = [&](unsigned i) { return i < coordinates() ? x[i] : y[i - coordinates()]; };
    auto const holds = [&](Inequality const &inequality) {
        std::int64_t const low = value(inequality.low);
        std::int64_t const high = value(inequality.high);
        return inequality.strict ? low < high : low <= high;
    };
    Mask relation = universal_;
    for (Feature const &feature : features_)
        relation &=
            std::ranges::all_of(feature.inequalities, holds) ? feature.holds : ~feature.holds;
    return relation;
}

std::vector<std::int64_t> Geometry::boxes_around(std::span<std::int64_t const> objects) const {
    std::vector<std::int64_t> boxes;
    for (std::size_t first = 0; first < objects.size(); first += coordinates()) {
        std::array<std::int64_t, 4> box{};
        for (unsigned i = 0; i < coordinates(); ++i) box[sides_[i]] = objects[first + i];
        if (inner_.empty()) box[2] = box[0] + 1;
        if (inner_.size() < 2) box[3] = box[1] + 1;
        boxes.insert(boxes.end(), box.begin(), box.end());
    }
    return boxes;
}

std::vector<std::int64_t> Geometry::objects_of(std::span<std::int64_t const> boxes) const {
    std::vector<std::int64_t> objects;
    for (std::size_t first = 0; first < boxes.size(); first += 4) {
        for (unsigned const side : sides_) objects.push_back(boxes[first + side]);
    }
    return objects;
}

// Puts a sample box into each placement against the square from 2 to 6.
void Geometry::tabulate_placements() {
    constexpr std::array<std::int64_t, LocalSearch::zones> starts{0, 2, 3, 6, 7};
    constexpr std::array<std::int64_t, LocalSearch::zones> ends{1, 2, 4, 6, 8};
    auto const object = [&](std::array<std::int64_t, 4> const &box) {
        std::vector<std::int64_t> values;
        for (unsigned const side : sides_) values.push_back(box[side]);
        return values;
    };
    auto const square = object({2, 2, 6, 6});
    for (unsigned second = 0; second < LocalSearch::placements; ++second) {
        for (unsigned first = 0; first < LocalSearch::placements; ++first) {
            std::array const box{
                starts[first / LocalSearch::zones], starts[second / LocalSearch::zones],
                ends[first % LocalSearch::zones], ends[second % LocalSearch::zones]};
            if (box[0] < box[2] && box[1] < box[3])
                by_placement_[second][first] =
                    static_cast<std::uint16_t>(relation(object(box), square));
        }
    }
}

} // namespace qcprop
