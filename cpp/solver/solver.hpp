// The incremental solver, in the style of IPASIR (Balyo et al. 2016): load a network once, solve
// under assumptions, get the failed ones, and keep what was learnt.
//
// Each call preprocesses the constraints that are switched on, which takes linear time, and hands
// each remaining part to a Component. A component serves later calls too, for as long as their
// parts lie within it.
#pragma once

#include "solver/any_solver.hpp"
#include "solver/component.hpp"
#include "solver/elimination.hpp"

namespace qcprop {

template <class L> class Solver {
  public:
    // The first `facts` constraints hold for good. Each of the others holds only while it is
    // assumed; otherwise its pair is free, and does not fall back to the default.
    Solver(Calculus<L> const &calculus, Network<L> network, std::size_t facts, Context &context,
           Goal goal = Goal::verdict)
        : calculus_(calculus), network_(std::move(network)), facts_(facts),
          loaded_(network_.constraints.size()), context_(context), goal_(goal),
          homes_(network_.size) {
        assert(facts_ <= loaded_);
        strategy::check_forced(profile_of(calculus, network_), goal, context.forced);
    }

    Calculus<L> const &calculus() const { return calculus_; }
    Context &context() const { return context_; }
    // With the constraints that were added later.
    Network<L> const &network() const { return network_; }

    // A further constraint that can be assumed. If its pair has the default, it keeps that.
    Row add(Constraint<L> constraint) {
        if (has_default()) {
            for (; indexed_ < loaded_; ++indexed_)
                loaded_pairs_.add(network_.constraints[indexed_].x,
                                  network_.constraints[indexed_].y);
            if (loaded_pairs_.find(constraint.x, constraint.y) == Pairs::none)
                constraint.label &= network_.default_label;
        }
        network_.constraints.push_back(constraint);
        return static_cast<Row>(network_.constraints.size() - 1);
    }

    // Whether the facts and these rows can hold together; with the goal `objects`, of objects.
    bool solve(std::span<Row const> assumptions) {
        failed_.clear();
        bool satisfiable = true;
        if (strategy::wants_verdict_first(profile_of(calculus_, network_), goal_, context_.forced))
            satisfiable = solve_for(Goal::verdict, query_for(assumptions));
        if (satisfiable) satisfiable = solve_for(goal_, query_for(assumptions));
        for (Row &failed : failed_) failed = assumptions[failed];
        std::ranges::sort(failed_);
        failed_.erase(std::ranges::unique(failed_).begin(), failed_.end());
        return satisfiable;
    }

    // After a failure: assumptions that cannot hold with the facts, sorted. They need not be
    // minimal.
    std::vector<Row> const &failed() const { return failed_; }

    // Later searches start from these coordinates, for one element after another.
    void suggest(std::vector<std::int64_t> objects) { objects_ = std::move(objects); }

    // After success with the goal `objects`: the coordinates of one element after another.
    std::vector<std::int64_t> coordinates() const { return whole_->answered().coordinates(); }

    // After success with the goal `scenario`.
    Dense<L> scenario() {
        if (auto found = whole_->answered().scenario()) return std::move(*found);
        Dense<L> labels(calculus_.algebra, network_.size, L{});
        if constexpr (is_narrow<L>) {
            auto const values = coordinates();
            unsigned const count = calculus_.geometry->coordinates();
            auto const object = [&](Element x) {
                return std::span(values).subspan(x * count, count);
            };
            for (Element y = 0; y < network_.size; ++y) {
                context_.limit.tick();
                for (Element x = 0; x < y; ++x)
                    labels.set(x, y,
                               static_cast<L>(calculus_.geometry->relation(object(x), object(y))));
            }
        }
        return labels;
    }

  private:
    using Part = typename Elimination<L>::Part;

    // The newest component that holds an element, and the element's position in it.
    struct Home {
        std::shared_ptr<Component<L>> component;
        Element position = 0;
    };

    bool has_default() const { return network_.default_label != calculus_.algebra.universal(); }

    Query<L> query_for(std::span<Row const> assumptions) const {
        auto const &rows = network_.constraints;
        Query<L> query{{network_.size, network_.default_label, {}}, {}};
        query.facts.constraints.assign(rows.begin(), rows.begin() + facts_);
        if (has_default()) {
            // A universal label keeps the default off the pair.
            for (std::size_t row = facts_; row < loaded_; ++row)
                query.facts.constraints.push_back(
                    {rows[row].x, rows[row].y, calculus_.algebra.universal()});
        }
        for (Row const row : assumptions) query.assumptions.push_back(rows.at(row));
        return query;
    }

    // These three set `failed_` to positions among the assumptions.

    bool solve_for(Goal goal, Query<L> query) {
        if (strategy::preprocesses(profile_of(calculus_, query.facts), goal, context_.forced))
            return solve_in_parts(std::move(query));
        return solve_whole(query, goal);
    }

    bool solve_whole(Query<L> const &query, Goal goal) {
        if (!whole_) {
            std::vector<Element> elements(network_.size);
            std::iota(elements.begin(), elements.end(), 0);
            whole_.emplace(calculus_, std::move(elements), context_);
        }
        if (solve_on(*whole_, query, goal)) return true;
        failed_ = whole_->answered().failed();
        return false;
    }

    bool solve_in_parts(Query<L> query) {
        auto &constraints = query.facts.constraints;
        auto const facts = static_cast<std::uint32_t>(constraints.size());
        constraints.insert(constraints.end(), query.assumptions.begin(), query.assumptions.end());
        Elimination<L> const elimination(calculus_, std::move(query.facts), facts, context_.limit);
        auto failed = elimination.contradiction();
        if (!failed) {
            for (Part const &part : elimination.parts()) {
                failed = refute(elimination, part);
                if (failed) break;
            }
        }
        if (!failed) return true;
        failed_ = elimination.assumptions_behind(std::move(*failed));
        for (Row &number : failed_) number -= facts;
        return false;
    }

    // Assumed constraints of the part that cannot hold with its others, if it is inconsistent.
    std::optional<std::vector<std::uint32_t>> refute(Elimination<L> const &elimination,
                                                     Part const &part) {
        Component<L> &component = component_for(part.elements);
        auto const size = static_cast<Element>(component.elements().size());
        Query<L> query{{size, network_.default_label, {}}, {}};
        std::vector<std::uint32_t> assumed;
        for (std::uint32_t const number : part.constraints) {
            auto const &[x, y, label] = elimination.constraint(number);
            Constraint<L> const renumbered{homes_[x].position, homes_[y].position, label};
            if (elimination.is_assumed(number)) {
                query.assumptions.push_back(renumbered);
                assumed.push_back(number);
            } else {
                query.facts.constraints.push_back(renumbered);
            }
        }
        if (solve_on(component, query, Goal::verdict)) return {};
        auto failed = component.answered().failed();
        for (std::uint32_t &position : failed) position = assumed[position];
        return failed;
    }

    // A component may hold further elements, and facts from earlier calls. Those follow from the
    // network's facts, so they change no verdict. Under a default the elements must be the same,
    // or the default would cover pairs whose constraints the query lacks.
    Component<L> &component_for(std::vector<Element> const &elements) {
        auto const &known = homes_[elements.front()].component;
        auto const is_inside = [&](Element x) { return homes_[x].component == known; };
        if (known && std::ranges::all_of(elements, is_inside)) {
            std::size_t const size = known->elements().size();
            if (size == elements.size()) return *known;
            if (!has_default() && strategy::reuses_component(size, elements.size())) return *known;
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
            for (Element x = 0; x < network_.size; ++x)
                objects_.insert(objects_.end(), object.begin(), object.end());
        }
        for (std::size_t position = 0; position < component.elements().size(); ++position) {
            std::copy_n(&values[position * object.size()], object.size(),
                        &objects_[component.elements()[position] * object.size()]);
        }
    }

    Calculus<L> const &calculus_;
    Network<L> network_;
    std::size_t facts_;
    std::size_t loaded_; // so many constraints came with the network
    Context &context_;
    Goal goal_;

    Pairs loaded_pairs_; // of the first `indexed_` constraints
    std::size_t indexed_ = 0;

    std::vector<Home> homes_;           // by element
    std::optional<Component<L>> whole_; // for calls without preprocessing
    std::vector<std::int64_t> objects_; // the latest coordinates of each element, or none at all
    std::vector<Row> failed_;
};

template <class L>
bool consistent(Calculus<L> const &calculus, Network<L> network, Context &context) {
    std::size_t const facts = network.constraints.size();
    return Solver<L>(calculus, std::move(network), facts, context).solve({});
}

} // namespace qcprop
