#include "clingo/schedule_search.hpp"

#include "numbers/distance_graph.hpp"

namespace qcprop {

ScheduleSearch::ScheduleSearch(Clingo const &clingo, std::optional<Objective> const &objective,
                               bool may_branch)
    : clingo_(&clingo), objective_(objective ? &*objective : nullptr), may_branch_(may_branch) {
    if (!objective) return;
    descent_.emplace(clingo, *objective);
    for (Objective::Digit const &digit : objective->digits) {
        std::size_t const variable = variable_of(digit.literal);
        if (variable >= is_digit_.size()) is_digit_.resize(variable + 1);
        is_digit_[variable] = true;
    }
}

bool ScheduleSearch::propagate(clingo_propagate_control_t *control,
                               std::span<Literal const> changes, DifferenceLogic &logic) {
    auto const is_digit = [&](Literal literal) {
        return variable_of(literal) < is_digit_.size() && is_digit_[variable_of(literal)];
    };
    if (!descent_ || std::ranges::none_of(changes, is_digit)) return true;
    return descent_->define_ceiling(control, logic);
}

std::optional<std::vector<Time>> ScheduleSearch::check(clingo_propagate_control_t *control,
                                                       DifferenceLogic &logic,
                                                       std::span<Literal const> visible) {
    Assignment const assignment(*clingo_, clingo_->propagate_control_assignment(control));
    std::size_t const variable_count = assignment.variable_count();
    if (descent_ && !descent_->define_ceiling(control, logic)) return std::nullopt;
    if (assignment.variable_count() > variable_count) return std::nullopt;

    std::vector<Time> schedule = earliest_schedule(assignment, logic);
    if (!descent_) return schedule;
    best_.resize(logic.problem().variable_count + 1);
    for (std::size_t variable = 1; variable < best_.size(); ++variable)
        best_[variable] = assignment.is_true(static_cast<Literal>(variable));

    Time const value = schedule[objective_->term.plus] - schedule[objective_->term.minus];
    if (value < objective_->base || value > objective_->highest())
        throw std::runtime_error(objective_->name + " is " + std::to_string(value) +
                                 ", which is beyond the 32 bits of clingo's numbers");
    dispatching_.start_over();
    is_repeating_ = descent_->wants_restart(assignment, value);
    if (is_repeating_) {
        clingo_->restart(control);
        return std::nullopt;
    }
    if (value < objective_->ceiling(assignment)) {
        exclude_loose_ceiling(control, value, visible);
        return std::nullopt;
    }
    return schedule;
}

// The earliest times need not give a difference the least value that their order allows, so that
// value is imposed first.
std::vector<Time> ScheduleSearch::earliest_schedule(Assignment const &assignment,
                                                    DifferenceLogic const &logic) const {
    std::vector<TimeArc> arcs = logic.problem().fixed.arcs();
    for (auto const &[literal, arc] : logic.problem().conditional)
        if (assignment.is_true(literal)) arcs.push_back(arc);
    Limit no_limit;
    DistanceGraph graph(arcs, logic.solution(), no_limit);
    std::vector<Time> schedule = graph.earliest_solution(0);
    if (!objective_) return schedule;

    auto const [plus, minus] = objective_->term;
    Time const least = graph.longest_path(minus, plus);
    if (least == no_path)
        throw std::runtime_error(objective_->name + " has no least value; bound it from below, " +
                                 "for example by a &time atom that says when things start");
    if (least == schedule[plus] - schedule[minus]) return schedule;
    arcs.push_back({plus, minus, -least});
    DifferenceGraph tightened(schedule.size());
    tightened.set_potentials(std::move(schedule));
    for (TimeArc const &arc : arcs) {
        [[maybe_unused]] bool const added = tightened.add({arc.from, arc.to, arc.weight, 0});
        assert(added);
    }
    return DistanceGraph(arcs, tightened.potentials(), no_limit).earliest_solution(0);
}

// Random decisions and a split search space can set the digits against the descent. The clause
// loses no optimum, because the schedule serves wherever the visible literals are the same. It is
// volatile because a later step may rule the schedule out.
void ScheduleSearch::exclude_loose_ceiling(clingo_propagate_control_t *control, Time value,
                                           std::span<Literal const> visible) const {
    Assignment const assignment(*clingo_, clingo_->propagate_control_assignment(control));
    std::vector<Literal> clause;
    for (Literal const literal : objective_->digits_above(value, assignment))
        clause.push_back(-literal);
    for (Literal const literal : visible)
        if (!objective_->has_digit(literal))
            clause.push_back(assignment.is_true(literal) ? -literal : literal);
    clingo_->add_clause(control, clause, clingo_clause_type_volatile);
}

Literal ScheduleSearch::decide(Assignment const &assignment, Literal choice,
                               DifferenceLogic const &logic) {
    if (!descent_) return no_literal;
    Literal const digit = descent_->decide(assignment);
    if (digit != no_literal || !may_branch_) return digit;
    if (!is_repeating_) {
        Literal const earliest = dispatching_.decide(assignment, logic);
        if (earliest != no_literal) return earliest;
    }
    // Solution-guided search (Beck 2007) looks for a better schedule near the best one.
    if (variable_of(choice) >= best_.size()) return no_literal;
    return best_[variable_of(choice)] ? std::abs(choice) : -std::abs(choice);
}

} // namespace qcprop
