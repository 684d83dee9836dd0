#include "clingo/cost_bound.hpp"

namespace qcprop {

CostBound::CostBound(SoftArcs const &soft, DifferenceLogic const &logic,
                     Assignment const &assignment)
    : soft_(&soft), circulation_(logic.potentials()),
      state_{soft.least(), 0, 0, Circulation::max_value, no_literal} {
    auto const count = static_cast<std::uint32_t>(soft.all().size());
    by_variable_ = Grouped<std::uint32_t>(assignment.variable_count() + 1, [&](auto add) {
        for (std::uint32_t index = 0; index < count; ++index) {
            Literal const literal = soft.all()[index].literal;
            if (assignment.is_free(literal)) add(variable_of(literal), index);
        }
    });
    for (std::uint32_t index = 0; index < count; ++index) {
        if (assignment.is_true(soft.all()[index].literal))
            note_event(index, soft.all()[index].literal);
    }
    take_news(logic);
}

void CostBound::enter(DecisionLevel level) {
    levels_.enter(level, {state_, events_.size(), circulation_.mark()});
}

void CostBound::note(DecisionLevel level, std::span<Literal const> changes) {
    for (Literal const literal : changes) {
        for (std::uint32_t const index : by_variable_[variable_of(literal)]) {
            enter(level);
            note_event(index, literal);
        }
    }
}

void CostBound::note_event(std::uint32_t index, Literal literal) {
    events_.push_back({index, literal});
    state_.constant += rise(events_.back());
}

Time CostBound::rise(Event const &event) const {
    return soft_->rise(event.index, event.literal == soft_->all()[event.index].literal);
}

void CostBound::note_ceiling(DecisionLevel level, Time value, Literal literal) {
    if (value >= state_.ceiling) return;
    enter(level);
    state_.ceiling = value;
    state_.ceiling_literal = literal;
}

bool CostBound::propagate(DecisionLevel level, DifferenceLogic &logic) {
    if (state_.ceiling_literal == no_literal) return true;
    enter(level);
    take_news(logic);
    if (!is_above_ceiling()) return true;
    explain(logic);
    return false;
}

// Stops once the cost is above the ceiling.
void CostBound::take_news(DifferenceLogic const &logic) {
    while (state_.taken_arcs < logic.arc_count() && !is_above_ceiling()) {
        auto const [from, to, weight, tag] = logic.arc(state_.taken_arcs++);
        circulation_.add({from, to, weight}, Circulation::hard, tag, allowance());
    }
    while (state_.taken_events < events_.size() && !is_above_ceiling()) {
        auto const [index, literal] = events_[state_.taken_events++];
        SoftArc const &soft = soft_->all()[index];
        if (literal != soft.literal || soft.weight == 0) continue;
        TimeArc const arc = logic.problem().fixed.contract(soft.arc);
        circulation_.add(arc, soft.weight, index_of(literal), allowance());
    }
}

// What follows from known literals alone comes first, since it adds nothing to the clause.
void CostBound::explain(DifferenceLogic &logic) const {
    std::vector<Circulation::Cycle> reasons = circulation_.cycles();
    for (Event const &event : events_) {
        if (rise(event) > 0) reasons.push_back({rise(event), {index_of(event.literal)}});
    }
    for (Circulation::Cycle &reason : reasons)
        std::erase_if(reason.tags, [&](auto tag) { return logic.is_known(literal_at(tag)); });
    std::ranges::stable_sort(reasons, std::greater{}, [](Circulation::Cycle const &reason) {
        return std::pair(reason.tags.empty(), reason.value);
    });

    std::vector<std::uint32_t> tags{index_of(state_.ceiling_literal)};
    Time cost = soft_->least();
    for (auto reason = reasons.begin(); cost <= state_.ceiling; ++reason) {
        assert(reason != reasons.end());
        cost += reason->value;
        tags.insert(tags.end(), reason->tags.begin(), reason->tags.end());
    }
    std::ranges::sort(tags);
    tags.erase(std::ranges::unique(tags).begin(), tags.end());
    logic.begin_conflict();
    for (std::uint32_t const tag : tags) logic.blame(literal_at(tag));
}

void CostBound::undo(DecisionLevel level) noexcept {
    std::optional<Mark> const mark = levels_.leave(level);
    if (!mark) return;
    state_ = mark->state;
    events_.resize(mark->events);
    circulation_.restore(mark->circulation);
}

} // namespace qcprop
