#include "clingo/witnesses.hpp"

namespace qcprop {
namespace {

// The hash of a set of literals is the sum of these, so it can be kept up to date.
std::uint64_t hash_of(Literal literal) {
    constexpr std::uint64_t multiplier = 0x9E3779B97F4A7C15;
    std::uint64_t hash = static_cast<std::uint32_t>(literal) * multiplier;
    hash ^= hash >> 29;
    return hash * multiplier;
}

std::vector<bool> values_of(std::span<Literal const> literals, Assignment const &assignment) {
    std::vector<bool> values(literals.size());
    for (std::size_t i = 0; i < literals.size(); ++i) values[i] = assignment.is_true(literals[i]);
    return values;
}

} // namespace

Witnesses::Witnesses(std::span<Literal const> visible, std::span<Literal const> hidden,
                     std::size_t variable_count)
    : places_(variable_count + 1, unknown) {
    for (Literal const literal : hidden) {
        places_[variable_of(literal)] = static_cast<std::uint32_t>(hidden_.size());
        hidden_.push_back(std::abs(literal));
    }
    for (Literal const literal : visible) {
        if (place_of(literal) != unknown) continue;
        places_[variable_of(literal)] = visible_place;
        visible_.push_back(std::abs(literal));
    }
}

Witnesses::Witness const *Witnesses::find(std::uint64_t hash, Assignment const &assignment,
                                          bool may_add) {
    std::scoped_lock const lock(mutex_);
    auto const [first, last] = witnesses_.equal_range(hash);
    if (first == last && !may_add) return nullptr;
    std::vector<bool> visible = values_of(visible_, assignment);
    for (auto entry = first; entry != last; ++entry)
        if (entry->second.visible == visible) return &entry->second;
    if (!may_add) return nullptr;
    Witness witness{std::move(visible), values_of(hidden_, assignment)};
    return &witnesses_.emplace(hash, std::move(witness))->second;
}

WitnessCheck::Clause WitnessCheck::propagate(Assignment const &assignment,
                                             std::span<Literal const> changes) {
    if (witness_) {
        for (Literal const literal : changes)
            if (phase(literal) == -literal) return explain(-literal);
        return {};
    }
    levels_.enter(assignment.decision_level(), summary_);
    std::size_t const count_before = summary_.count;
    for (Literal const literal : changes) {
        if (witnesses_->place_of(literal) != Witnesses::visible_place) continue;
        ++summary_.count;
        summary_.hash += hash_of(literal);
    }
    if (summary_.count == count_before || summary_.count < witnesses_->visible_.size()) return {};
    witness_ = witnesses_->find(summary_.hash, assignment, false);
    return witness_ ? compare_all(assignment) : Clause{};
}

WitnessCheck::Clause WitnessCheck::check(Assignment const &assignment) {
    assert(summary_.count == witnesses_->visible_.size());
    if (!witness_) witness_ = witnesses_->find(summary_.hash, assignment, true);
    return compare_all(assignment);
}

void WitnessCheck::undo(DecisionLevel level) noexcept {
    std::optional<Summary> const earlier = levels_.leave(level);
    if (!earlier || earlier->count == summary_.count) return;
    summary_ = *earlier;
    witness_ = nullptr;
}

Literal WitnessCheck::phase(Literal choice) const {
    if (!witness_) return no_literal;
    std::uint32_t const place = witnesses_->place_of(choice);
    if (place >= witness_->hidden.size()) return no_literal;
    return witness_->hidden[place] ? std::abs(choice) : -std::abs(choice);
}

WitnessCheck::Clause WitnessCheck::compare_all(Assignment const &assignment) {
    for (Literal const literal : witnesses_->hidden_) {
        Literal const wanted = phase(literal);
        if (assignment.is_false(wanted)) return explain(wanted);
    }
    return {};
}

WitnessCheck::Clause WitnessCheck::explain(Literal wanted) {
    clause_.assign(1, wanted);
    for (std::size_t i = 0; i < witnesses_->visible_.size(); ++i) {
        Literal const literal = witnesses_->visible_[i];
        clause_.push_back(witness_->visible[i] ? -literal : literal);
    }
    return clause_;
}

} // namespace qcprop
