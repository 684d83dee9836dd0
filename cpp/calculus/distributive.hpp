// The least subalgebra that holds the base relations, if it is distributive (Long and Li 2015).
#pragma once

#include "algebra/algebra.hpp"

#include <functional>
#include <vector>

namespace qcprop {

// On the labels of a distributive subalgebra, composition distributes over intersection. In a
// relation algebra that is the Helly property: labels that meet in pairs have a relation in common.
template <class L> class Distributive {
  public:
    Distributive() = default;

    // It has no members if the table breaks one of those laws.
    explicit Distributive(Algebra<L> const &algebra) {
        if (!generate(algebra) || !is_associative(algebra) || !has_helly_property())
            members_.clear();
        std::ranges::stable_sort(members_, std::greater{},
                                 [&](L const &label) { return algebra.weight(label); });
    }

    // The least restrictive first. The empty label is none.
    std::vector<L> const &members() const { return members_; }
    bool contains(L const &label) const {
        return std::ranges::find(members_, label) != members_.end();
    }

  private:
    // The test of the Helly property takes cubic time. RCC8 has 37 members, and Allen 29.
    static constexpr std::size_t max_members = 64;

    // False if there are too many. The converse of a member is one too, by the cycle law.
    bool generate(Algebra<L> const &algebra) {
        auto const add = [&](L const &label) {
            if (label && !contains(label)) members_.push_back(label);
        };
        for (unsigned r = 0; r < algebra.size(); ++r) add(single<L>(r));
        for (std::size_t i = 0; i < members_.size(); ++i) {
            if (members_.size() > max_members) return false;
            for (std::size_t j = 0; j <= i; ++j) {
                add(meet(members_[i], members_[j]));
                add(algebra.compose(members_[i], members_[j]));
                add(algebra.compose(members_[j], members_[i]));
            }
        }
        return true;
    }

    static bool is_associative(Algebra<L> const &algebra) {
        return !any_member(algebra.universal(), [&](unsigned r) {
            return any_member(algebra.universal(), [&](unsigned s) {
                L const first_two = algebra.compose(single<L>(r), single<L>(s));
                return any_member(algebra.universal(), [&](unsigned t) {
                    L const last_two = algebra.compose(single<L>(s), single<L>(t));
                    return algebra.compose(first_two, single<L>(t)) !=
                           algebra.compose(single<L>(r), last_two);
                });
            });
        });
    }

    // Three labels are enough to test, since the members are closed under intersection.
    bool has_helly_property() const {
        for (L const &a : members_) {
            for (L const &b : members_) {
                L const both = meet(a, b);
                auto const is_counter_example = [&](L const &c) {
                    return meet(a, c) && meet(b, c) && !meet(both, c);
                };
                if (both && std::ranges::any_of(members_, is_counter_example)) return false;
            }
        }
        return true;
    }

    std::vector<L> members_;
};

} // namespace qcprop
