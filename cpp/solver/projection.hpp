// Bounds on the minimal label of a pair, from work near that pair alone.
//
// Call the neighbours that an element had when it was taken out its parents. The elements that are
// no ancestors of a pair could be taken out just the same if the pair stayed. So every scenario of
// the ancestors extends to the whole network, as in bucket elimination (Dechter 1999).
// Where an ancestor was never taken out, that gives only an outer bound, which chains of
// comparisons through the whole network may tighten. Local search then gives an inner one, by
// moving a few objects of a solution. It need only heed the ancestors and the elements that stayed.
#pragma once

#include "endpoints/implied_order.hpp"
#include "solver/solver.hpp"

namespace qcprop {

template <class L> class Projection {
  public:
    struct Bounds {
        L inner, outer;
    };

    // The network must be consistent, and its default loose.
    Projection(Calculus<L> const &calculus, Network<L> const &network, Context &context)
        : calculus_(calculus), network_(network), context_(context),
          whole_(calculus, network, network.constraints.size(), context.limit),
          positions_(network.size, outside) {
        auto const remaining = whole_.remaining_constraints();
        remaining_at_ = Grouped<Constraint<L>>(network.size, [&](auto add) {
            for (auto const &constraint : remaining) add(constraint.x, constraint);
        });
    }

    Bounds onto(Element x, Element y) {
        bool is_minimal = true;
        Network<L> ancestors{0, network_.default_label, {}};
        std::vector<Element> elements;
        auto const position_of = [&](Element z) {
            if (positions_[z] == outside) {
                positions_[z] = ancestors.size++;
                elements.push_back(z);
            }
            return positions_[z];
        };
        position_of(x);
        position_of(y);
        for (Element i = 0; i < elements.size(); ++i) {
            if (whole_.is_present(elements[i])) is_minimal = false;
            for (auto const &link : whole_.parents(elements[i]))
                ancestors.constraints.push_back({i, position_of(link.neighbour), link.label});
        }
        std::vector<Constraint<L>> to_parents;
        for (auto const &[child, parent, label] : ancestors.constraints)
            to_parents.push_back({elements[child], elements[parent], label});
        for (Element i = 0; i < elements.size(); ++i) {
            for (auto const &[_, neighbour, label] : remaining_at_[elements[i]]) {
                if (positions_[neighbour] == outside) continue;
                ancestors.constraints.push_back({i, positions_[neighbour], label});
            }
        }
        for (Element const z : elements) positions_[z] = outside;
        if (is_minimal) {
            L const minimal = between_first_two(std::move(ancestors));
            return {minimal, minimal};
        }
        L outer = calculus_.algebra.universal();
        if constexpr (is_narrow<L>) {
            if (calculus_.compares_coordinates()) {
                if (!order_) order_.emplace(*calculus_.geometry, network_);
                outer = order_->label(x, y);
                if (order_->is_exact()) return {outer, outer};
            }
        }
        // The default would cover the pairs of the elements that stayed, which lack some labels.
        ancestors.default_label = calculus_.algebra.universal();
        outer &= between_first_two(std::move(ancestors));
        return {witnessed(x, outer, y, to_parents), outer};
    }

  private:
    static constexpr Element outside = ~Element{0};

    L witnessed(Element x, L const &candidates, Element y,
                std::vector<Constraint<L>> const &to_parents) {
        L found{};
        if constexpr (is_narrow<L>) {
            if (!std::exchange(has_sought_objects_, true)) find_objects();
            if (!objects_) return found;
            LocalSearch::Link const link{x, y, candidates, calculus_.algebra.converse(candidates)};
            auto const further = links_of(calculus_, as_masks(to_parents));
            found = static_cast<L>(objects_->reachable_relations(
                link, further, strategy::witness_moves(), context_.limit));
        }
        return found;
    }

    void find_objects() {
        Budget const steps = strategy::witness_steps(profile_of(calculus_, network_));
        if (steps == 0) return;
        Geometry const &geometry = *calculus_.geometry;
        auto const relations = relations_by_placement(geometry);
        LocalSearch search(network_.size, links_of(calculus_, as_masks(network_.constraints)),
                           relations, geometry.axes());
        if (!search.run(steps, context_.limit)) return;
        // A solution satisfies the derived constraints too.
        objects_.emplace(network_.size,
                         links_of(calculus_, as_masks(whole_.remaining_constraints())), relations,
                         geometry.axes(), search.boxes());
    }

    L between_first_two(Network<L> network) {
        std::size_t const count = network.constraints.size();
        Network<L> rest =
            Elimination<L>(calculus_, std::move(network), count, context_.limit, 2).rest();
        std::optional<L> label;
        for (auto const &[x, y, given] : rest.constraints) {
            if (std::max(x, y) > 1) continue;
            L const forward = x == 0 ? given : calculus_.algebra.converse(given);
            label = label ? meet(*label, forward) : forward;
        }
        L const candidates = label.value_or(rest.default_label);
        if (rest.size == 2 && calculus_.patchwork) return candidates;

        std::size_t const facts = rest.constraints.size();
        Solver<L> solver(calculus_, std::move(rest), facts, context_);
        L feasible{};
        for (L const &relation : calculus_.by_weight) {
            if (!meet(relation, candidates)) continue;
            Row const probe = solver.add({0, 1, relation});
            if (solver.solve({&probe, 1})) feasible |= relation;
        }
        return feasible;
    }

    Calculus<L> const &calculus_;
    Network<L> network_;
    Context &context_;
    Elimination<L> const whole_;
    Grouped<Constraint<L>> remaining_at_; // those among the elements that stayed, by first element
    std::optional<ImpliedOrder<L>> order_;
    bool has_sought_objects_ = false;
    std::optional<LocalSearch> objects_; // a solution, if one was found
    std::vector<Element> positions_;     // by element; all `outside` between calls
};

} // namespace qcprop
