// Decides one query after another on the same elements.
//
// Each query is preprocessed, which takes linear time, and each remaining part goes to a Component.
// A component serves later queries too, for as long as their parts lie within it.
#pragma once

#include "solver/component.hpp"
#include "solver/elimination.hpp"

namespace qcprop {

template <class L> class Components {
  public:
    Components(Calculus<L> const &calculus, Element size, Context &context)
        : calculus_(calculus), size_(size), context_(context), homes_(size) {}

    bool solve(Query<L> query, Goal goal) {
        failed_.clear();
        if (goal != Goal::objects && !context_.forced) drop_harmless_bounds(query);
        strategy::Profile const profile = profile_of(calculus_, query);
        if (strategy::wants_verdict_first(profile, goal, context_.forced) &&
            !solve(query, Goal::verdict))
            return false;
        if (strategy::preprocesses(profile, goal, context_.forced))
            return solve_in_parts(std::move(query));
        return solve_whole(query, goal);
    }

    // After a failure: the positions of assumptions that cannot hold with the facts.
    std::vector<std::uint32_t> const &failed() const { return failed_; }

    // The latest coordinates of one element after another, or none at all. After success with the
    // goal `objects` they are a solution. Later searches start from them.
    std::vector<std::int64_t> const &objects() const { return objects_; }
    void suggest(std::vector<std::int64_t> objects) { objects_ = std::move(objects); }

    // After success with the goal `scenario`. If there is none, `objects` is a solution.
    std::optional<Dense<L>> scenario() { return whole_->answered().scenario(); }

  private:
    using Part = typename Elimination<L>::Part;

    // The newest component that holds an element, and the element's position in it.
    struct Home {
        std::shared_ptr<Component<L>> component;
        Element position = 0;
    };

    void drop_harmless_bounds(Query<L> &query) const {
        if (!query.has_bounds()) return;
        std::size_t const points = query.facts.size * calculus_.geometry->coordinates();
        if (may_exclude_an_order(points, query.all_bounds())) return;
        query.bounds.clear();
        query.assumed_bounds.clear();
    }

    bool solve_whole(Query<L> const &query, Goal goal) {
        if (!whole_) {
            std::vector<Element> elements(size_);
            std::iota(elements.begin(), elements.end(), 0);
            whole_.emplace(calculus_, std::move(elements), context_);
        }
        if (solve_on(*whole_, query, goal)) return true;
        failed_ = whole_->answered().failed();
        return false;
    }

    // A query after preprocessing.
    struct Reduced {
        L default_label;
        std::uint32_t facts, assumptions; // so many of its constraints are each
        std::vector<Bound> bounds;
        std::uint32_t fact_bounds; // the others are assumed
        Grouped<std::uint32_t> bounds_at;
        Elimination<L> elimination;
    };

    Reduced preprocess(Query<L> query) const {
        auto &constraints = query.facts.constraints;
        auto const facts = static_cast<std::uint32_t>(constraints.size());
        auto const assumptions = static_cast<std::uint32_t>(query.assumptions.size());
        constraints.insert(constraints.end(), query.assumptions.begin(), query.assumptions.end());
        std::vector<Bound> const bounds = query.all_bounds();
        Grouped<std::uint32_t> bounds_at(bounds.empty() ? 0 : size_, [&](auto add) {
            for (std::uint32_t i = 0; i < bounds.size(); ++i) add(bounds[i].quantity.x, i);
        });
        std::vector<Element> const kept = connected_to_bounds(query.facts, bounds);
        L const default_label = query.facts.default_label;
        return {default_label,
                facts,
                assumptions,
                bounds,
                static_cast<std::uint32_t>(query.bounds.size()),
                std::move(bounds_at),
                Elimination<L>(calculus_, std::move(query.facts), facts, context_.limit, kept)};
    }

    // Preprocessing must keep these, since an element does not fit into every gap between dates.
    std::vector<Element> connected_to_bounds(Network<L> const &network,
                                             std::vector<Bound> const &bounds) const {
        if (bounds.empty()) return {};
        assert(network.default_label == calculus_.algebra.universal());
        std::vector<Element> found;
        Grouped<Element> const neighbours(size_, [&](auto add) {
            for (auto const &constraint : network.constraints) {
                add(constraint.x, constraint.y);
                add(constraint.y, constraint.x);
            }
        });
        std::vector<char> is_found(size_);
        auto const reach = [&](Element x) {
            if (!std::exchange(is_found[x], true)) found.push_back(x);
        };
        for (Bound const &bound : bounds) reach(bound.quantity.x);
        for (std::size_t i = 0; i < found.size(); ++i) {
            for (Element const neighbour : neighbours[found[i]]) reach(neighbour);
        }
        return found;
    }

    bool solve_in_parts(Query<L> query) {
        Reduced const reduced = preprocess(std::move(query));
        if (auto contradiction = reduced.elimination.contradiction()) {
            blame(reduced, std::move(*contradiction));
            return false;
        }
        return std::ranges::all_of(reduced.elimination.parts(),
                                   [&](Part const &part) { return solve_part(reduced, part); });
    }

    bool solve_part(Reduced const &reduced, Part const &part) {
        Component<L> &component = component_for(part.elements, reduced.default_label);
        auto const size = static_cast<Element>(component.elements().size());
        Query<L> query{{size, reduced.default_label, {}}, {}, {}, {}};
        std::vector<std::uint32_t> assumed;        // the number of each assumed constraint
        std::vector<std::uint32_t> assumed_bounds; // each one's position among all assumptions
        for (std::uint32_t const number : part.constraints) {
            auto const &[x, y, label] = reduced.elimination.constraint(number);
            Constraint<L> const renumbered{homes_[x].position, homes_[y].position, label};
            bool const is_assumed = reduced.elimination.is_assumed(number);
            (is_assumed ? query.assumptions : query.facts.constraints).push_back(renumbered);
            if (is_assumed) assumed.push_back(number);
        }
        for (Element const x : part.elements) {
            for (std::uint32_t const number : reduced.bounds_at[x]) {
                Bound renumbered = reduced.bounds[number];
                renumbered.quantity.x = homes_[x].position;
                bool const is_assumed = number >= reduced.fact_bounds;
                (is_assumed ? query.assumed_bounds : query.bounds).push_back(renumbered);
                if (is_assumed)
                    assumed_bounds.push_back(reduced.assumptions + number - reduced.fact_bounds);
            }
        }
        drop_harmless_bounds(query);
        if (solve_on(component, query, Goal::verdict)) return true;

        std::vector<std::uint32_t> constraints;
        for (std::uint32_t const position : component.answered().failed()) {
            if (position < assumed.size()) {
                constraints.push_back(assumed[position]);
            } else {
                failed_.push_back(assumed_bounds[position - assumed.size()]);
            }
        }
        blame(reduced, std::move(constraints));
        return false;
    }

    // Notes the assumptions behind these constraints of the preprocessed query as failed.
    void blame(Reduced const &reduced, std::vector<std::uint32_t> constraints) {
        for (auto const number : reduced.elimination.assumptions_behind(std::move(constraints)))
            failed_.push_back(number - reduced.facts);
    }

    // A component may hold further elements, and facts from earlier calls. Those follow from the
    // network's facts, so they change no verdict. Under a default the elements must be the same,
    // or the default would cover pairs whose constraints the query lacks.
    Component<L> &component_for(std::vector<Element> const &elements, L const &default_label) {
        auto const &known = homes_[elements.front()].component;
        auto const is_inside = [&](Element x) { return homes_[x].component == known; };
        if (known && std::ranges::all_of(elements, is_inside)) {
            std::size_t const size = known->elements().size();
            if (size == elements.size()) return *known;
            bool const has_default = default_label != calculus_.algebra.universal();
            if (!has_default && strategy::reuses_component(size, elements.size())) return *known;
        }
        drop_components_replaced_by(elements);
        auto const component = std::make_shared<Component<L>>(calculus_, elements, context_);
        for (Element position = 0; position < elements.size(); ++position)
            homes_[elements[position]] = {component, position};
        return *component;
    }

    // Frees each cached component that is about to lose half of its elements or more to a new one.
    // It could be reused only for the rest, yet any one of them would keep it in memory.
    void drop_components_replaced_by(std::vector<Element> const &elements) {
        std::map<std::shared_ptr<Component<L>>, std::size_t> taken;
        for (Element const x : elements) {
            if (homes_[x].component) ++taken[homes_[x].component];
        }
        for (auto const &[component, count] : taken) {
            if (2 * count < component->elements().size()) continue;
            for (Element const x : component->elements()) {
                if (homes_[x].component == component) homes_[x] = {};
            }
        }
    }

    bool solve_on(Component<L> &component, Query<L> const &query, Goal goal) {
        if (!component.solve(query, goal, hint_for(component))) return false;
        remember_objects(component);
        return true;
    }

    // The objects of earlier solutions are a good start for the next, also in another component.

    std::vector<std::int64_t> hint_for(Component<L> const &component) const {
        std::vector<std::int64_t> hint;
        if (objects_.empty()) return hint;
        unsigned const count = calculus_.geometry->coordinates();
        for (Element const x : component.elements())
            hint.insert(hint.end(), &objects_[x * count], &objects_[x * count] + count);
        return hint;
    }

    void remember_objects(Component<L> const &component) {
        auto const values = component.answered().coordinates();
        if (values.empty()) return;
        auto const object = calculus_.geometry->some_object();
        if (objects_.empty()) {
            for (Element x = 0; x < size_; ++x)
                objects_.insert(objects_.end(), object.begin(), object.end());
        }
        for (std::size_t position = 0; position < component.elements().size(); ++position) {
            std::copy_n(&values[position * object.size()], object.size(),
                        &objects_[component.elements()[position] * object.size()]);
        }
    }

    Calculus<L> const &calculus_;
    Element size_;
    Context &context_;

    std::vector<Home> homes_;           // by element
    std::optional<Component<L>> whole_; // for calls without preprocessing
    std::vector<std::int64_t> objects_;
    std::vector<std::uint32_t> failed_;
};

} // namespace qcprop
