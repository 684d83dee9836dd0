// Complete, incremental search for objects that satisfy constraints and bounds, by SAT on their
// endpoints.
#pragma once

#include "endpoints/endpoint_formula.hpp"

#include <map>

namespace qcprop {

class EndpointSearch {
  public:
    EndpointSearch(Geometry const &geometry, Element size, Numbers numbers, Limit &limit,
                   SearchCounters &counters, unsigned threads = 1)
        : limit_(limit), formula_(geometry, size, numbers, limit, counters, threads) {
        if (numbers == Numbers::no) formula_.solver().set_stable();
    }

    // Adds the facts that are new, and sets the assumptions for the next calls of `solve`.
    void pose(MaskNetwork const &facts, MaskNetwork const &assumptions);
    // The search starts from these coordinates, for one element after another.
    void suggest(std::span<std::int64_t const> coordinates) { formula_.suggest(coordinates); }

    Verdict solve(Budget conflicts) { return formula_.solver().solve(selectors_, conflicts); }
    // After `unsatisfiable`: the positions of assumptions that cannot hold with the facts. The
    // bounds count after the constraints.
    std::vector<std::uint32_t> failed() const;
    // After `satisfiable`.
    std::vector<std::int64_t> coordinates() const { return formula_.values(); }

  private:
    struct Hash {
        std::size_t operator()(MaskConstraint const &constraint) const;
    };
    // The literal that switches a row on; a fact has none.
    using Selector = std::optional<sat::Literal>;

    template <class Row, class Encoded> void add_facts(std::vector<Row> const &, Encoded &);
    template <class Row, class Encoded>
    void assume(std::vector<Row> const &, Encoded &, std::size_t first_position);

    Limit &limit_;
    EndpointFormula formula_;
    // The rows in the formula.
    std::unordered_map<MaskConstraint, Selector, Hash> constraints_;
    std::map<Bound, Selector> bounds_;
    std::vector<sat::Literal> selectors_;
    std::vector<std::uint32_t> positions_; // of the assumption behind each of those
};

} // namespace qcprop
