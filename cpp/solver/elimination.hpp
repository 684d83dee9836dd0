// Preprocessing: takes out the elements that cannot cause a conflict, and splits the rest into
// parts that can be decided one by one.
#pragma once

#include "network/network.hpp"
#include "strategy/tuning.hpp"

#include <numeric>

namespace qcprop {

// Three rules take an element out:
//
// 1. All its labels, and the default, allow one isolating relation. It can then stand in that
//    relation to everything else.
// 2. It has at most two neighbours, the calculus has patchwork, and there is no default. Its two
//    labels are replaced by their composition, a derived constraint: any relation in it makes a
//    triangle that patches onto a scenario of the rest.
// 3. Likewise with more neighbours, if its labels lie in a distributive subalgebra. They are
//    replaced by the composition of each two. By the Helly property, a scenario of the rest that
//    satisfies these extends to the element (Sioutis, Long and Li 2016). A label outside the
//    subalgebra will do if a part of it lies inside and gives the same compositions: they still
//    follow from the whole label, and the scenario extends within the part.
//
// The constraints of the input keep their numbers, and derived ones follow.
template <class L> class Elimination {
  public:
    struct Part {
        std::vector<Element> elements;
        std::vector<std::uint32_t> constraints; // all those among the elements
    };

    struct Link {
        Element neighbour;
        std::uint32_t pair;
        L label; // towards the neighbour
    };

    // The first `permanent` constraints of the network are facts, and the others assumptions. The
    // `kept` elements are never taken out. The default must be loose.
    Elimination(Calculus<L> const &calculus, Network<L> network, std::size_t permanent,
                Limit &limit, std::vector<Element> const &kept = {})
        : calculus_(calculus), default_(network.default_label),
          constraints_(std::move(network.constraints)), inputs_(constraints_.size()),
          pairs_at_(network.size), present_(network.size, true), is_waiting_(network.size, true),
          parent_ranges_(network.size) {
        assert(calculus.loose(default_));
        for (std::uint32_t i = 0; i < inputs_; ++i) file(i, i >= permanent);
        // The kept elements count as waiting for good, so they never join the queue.
        std::vector<char> is_kept(network.size);
        for (Element const x : kept) is_kept[x] = true;
        for (Element x = network.size; x > 0; --x) {
            if (!is_kept[x - 1]) waiting_.push_back(x - 1);
        }
        // In rounds, so that an element of high degree is not looked at after every neighbour.
        while (!empty_pair_ && !waiting_.empty()) {
            for (Element const x : std::exchange(waiting_, {})) {
                limit.tick();
                if (!empty_pair_) try_to_remove(x);
            }
        }
    }

    Constraint<L> const &constraint(std::uint32_t number) const { return constraints_[number]; }
    // Whether the constraint is an assumption, or derived from one.
    bool is_assumed(std::uint32_t number) const { return entries_[number].assumed; }

    bool is_present(Element x) const { return present_[x]; }
    // The neighbours that an element had when it was taken out; none if it is present.
    std::span<Link const> parents(Element x) const {
        return std::span(parents_).subspan(parent_ranges_[x].first, parent_ranges_[x].second);
    }

    // Among the elements that are present.
    std::vector<Constraint<L>> remaining_constraints() const {
        std::vector<Constraint<L>> remaining;
        for (auto const &constraint : constraints_) {
            if (present_[constraint.x] && present_[constraint.y]) remaining.push_back(constraint);
        }
        return remaining;
    }

    // What is left, with the elements numbered afresh in their order.
    Network<L> rest() const {
        Network<L> network{0, default_, {}};
        std::vector<Element> positions(present_.size());
        for (Element x = 0; x < present_.size(); ++x) {
            if (present_[x]) positions[x] = network.size++;
        }
        for (auto const &[x, y, label] : remaining_constraints())
            network.constraints.push_back({positions[x], positions[y], label});
        return network;
    }

    // Constraints on one pair that allow no relation together, if there are such.
    std::optional<std::vector<std::uint32_t>> contradiction() const {
        if (!empty_pair_) return {};
        std::vector<std::uint32_t> found;
        append_constraints(*empty_pair_, found);
        return found;
    }

    // The assumptions of the input that these constraints are, or are derived from.
    std::vector<std::uint32_t> assumptions_behind(std::vector<std::uint32_t> waiting) const {
        std::vector<std::uint32_t> found;
        std::vector<char> reached(constraints_.size());
        while (!waiting.empty()) {
            std::uint32_t const number = waiting.back();
            waiting.pop_back();
            if (reached[number] || !is_assumed(number)) continue;
            reached[number] = true;
            if (number < inputs_) {
                found.push_back(number);
                continue;
            }
            for (auto const pair : legs_[number - inputs_]) append_constraints(pair, waiting);
        }
        return found;
    }

    // Without a contradiction, the network is consistent if each of these is. Small ones come
    // first.
    std::vector<Part> parts() const {
        // Two scenarios can be put side by side, with such a relation from each to the other.
        L const isolating = meet(calculus_.isolating, default_);
        bool const separable =
            static_cast<bool>(meet(isolating, calculus_.algebra.converse(isolating)));
        constexpr std::uint32_t no_part = ~std::uint32_t{0};
        std::vector<Part> parts;
        std::vector<std::uint32_t> part_of(present_.size(), no_part);
        for (Element start = 0; start < present_.size(); ++start) {
            if (!present_[start] || part_of[start] != no_part) continue;
            if (separable || parts.empty()) parts.emplace_back();
            auto &elements = parts.back().elements;
            auto const reach = [&](Element x) {
                if (part_of[x] != no_part) return;
                part_of[x] = static_cast<std::uint32_t>(parts.size() - 1);
                elements.push_back(x);
            };
            reach(start);
            for (std::size_t i = elements.size() - 1; i < elements.size(); ++i)
                each_link(elements[i], [&](Link const &link) { reach(link.neighbour); });
        }
        for (std::uint32_t number = 0; number < constraints_.size(); ++number) {
            auto const &[x, y, label] = constraints_[number];
            if (present_[x] && part_of[x] == part_of[y])
                parts[part_of[x]].constraints.push_back(number);
        }
        std::ranges::stable_sort(parts, {}, [](Part const &part) { return part.elements.size(); });
        return parts;
    }

  private:
    static constexpr std::uint32_t no_constraint = ~std::uint32_t{0};

    struct PairState {
        L label;              // of all its constraints, from its lower end
        std::uint32_t latest; // of those constraints
        bool assumed;         // whether any of them is
    };
    struct Entry {
        std::uint32_t previous; // the constraint before it on the same pair
        bool assumed;
    };

    // Enters the newest constraint under its pair.
    void file(std::uint32_t number, bool assumed) {
        auto const &[x, y, label] = constraints_[number];
        std::uint32_t const pair = pairs_.add(x, y);
        if (pair == states_.size()) {
            states_.push_back({calculus_.algebra.universal(), no_constraint, false});
            pairs_at_[x].push_back(pair);
            pairs_at_[y].push_back(pair);
        }
        PairState &state = states_[pair];
        entries_.push_back({state.latest, assumed});
        state.latest = number;
        state.assumed = state.assumed || assumed;
        state.label &= x < y ? label : calculus_.algebra.converse(label);
        if (!state.label && !empty_pair_) empty_pair_ = pair;
    }

    void append_constraints(std::uint32_t pair, std::vector<std::uint32_t> &numbers) const {
        for (auto at = states_[pair].latest; at != no_constraint; at = entries_[at].previous)
            numbers.push_back(at);
    }

    // Visits the present neighbours to which the label is not the default.
    template <class Visit> void each_link(Element x, Visit &&visit) const {
        for (std::uint32_t const pair : pairs_at_[x]) {
            auto const [low, high] = pairs_[pair];
            Element const neighbour = x == low ? high : low;
            L const &label = states_[pair].label;
            if (!present_[neighbour] || label == default_) continue;
            visit(Link{neighbour, pair, x == low ? label : calculus_.algebra.converse(label)});
        }
    }

    void try_to_remove(Element x) {
        is_waiting_[x] = false;
        L isolating = meet(calculus_.isolating, default_);
        links_.clear();
        each_link(x, [&](Link const &link) {
            isolating &= link.label;
            links_.push_back(link);
        });
        if (!isolating) {
            bool const patches = calculus_.patchwork && default_ == calculus_.algebra.universal();
            if (!patches) return;
            if (links_.size() > 2 && !(is_worth_removing() && narrow_to_distributive())) return;
            for (std::size_t j = 0; j < links_.size(); ++j) {
                for (std::size_t i = 0; i < j; ++i) derive(links_[i], links_[j]);
            }
        }
        parent_ranges_[x].first = static_cast<std::uint32_t>(parents_.size());
        each_link(x, [&](Link const &link) { parents_.push_back(link); }); // not narrowed
        parent_ranges_[x].second = static_cast<std::uint32_t>(links_.size());
        present_[x] = false;
        for (Link const &link : links_) {
            if (is_waiting_[link.neighbour]) continue;
            is_waiting_[link.neighbour] = true;
            waiting_.push_back(link.neighbour);
        }
    }

    // What two labels of one element allow between their other ends.
    L between(L const &first, L const &second) const {
        return calculus_.algebra.compose(calculus_.algebra.converse(first), second);
    }

    // Whether `links_` would give way to no more constraints than they are.
    bool is_worth_removing() const {
        if (links_.size() > tuning::max_removed_degree) return false;
        std::size_t derived = 0;
        for (std::size_t j = 0; j < links_.size(); ++j) {
            for (std::size_t i = 0; i < j; ++i) {
                if (between(links_[i].label, links_[j].label) != calculus_.algebra.universal())
                    ++derived;
            }
        }
        return derived <= links_.size();
    }

    // Narrows each label of `links_` to a member of the distributive subalgebra, so that no
    // composition of two changes. False if it finds none for some label.
    bool narrow_to_distributive() {
        auto const &members = calculus_.distributive.members();
        for (Link &link : links_) {
            auto const can_stand_in = [&](L const &part) {
                if (!subset(part, link.label)) return false;
                return std::ranges::all_of(links_, [&](Link const &other) {
                    return &other == &link ||
                           between(part, other.label) == between(link.label, other.label);
                });
            };
            auto const found = std::ranges::find_if(members, can_stand_in);
            if (found == members.end()) return false;
            link.label = *found;
        }
        return true;
    }

    void derive(Link const &first, Link const &second) {
        L const label = between(first.label, second.label);
        if (label == calculus_.algebra.universal()) return;
        constraints_.push_back({first.neighbour, second.neighbour, label});
        legs_.push_back({first.pair, second.pair});
        file(static_cast<std::uint32_t>(constraints_.size() - 1),
             states_[first.pair].assumed || states_[second.pair].assumed);
    }

    Calculus<L> const &calculus_;
    L default_;
    std::vector<Constraint<L>> constraints_;
    std::size_t inputs_;
    std::vector<Entry> entries_; // by constraint
    // For each derived constraint, the pairs that it was composed from. These get no further
    // constraints, since their common element is gone.
    std::vector<std::array<std::uint32_t, 2>> legs_;

    Pairs pairs_;
    std::vector<PairState> states_;
    std::vector<std::vector<std::uint32_t>> pairs_at_;
    std::optional<std::uint32_t> empty_pair_;

    std::vector<char> present_;
    std::vector<char> is_waiting_;
    std::vector<std::pair<std::uint32_t, std::uint32_t>> parent_ranges_; // first and count
    std::vector<Link> parents_;
    std::vector<Element> waiting_;
    std::vector<Link> links_;
};

} // namespace qcprop
