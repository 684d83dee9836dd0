// The label store for large networks: it holds only labels that differ from the background.
// The algebra must be total.
#pragma once

#include "algebra.hpp"
#include "chordal.hpp"
#include "store.hpp"

namespace qcprop {

// The store has passed its budget of edges, and a matrix would serve better.
struct TooDense {};

template <class L> class Sparse {
  public:
    using Label = L;
    struct Neighbour {
        Node node;
        L label;
    };

    // With a `graph`, closure keeps to its triangles.
    Sparse(Algebra<L> const &algebra, Node size, L const &background,
           Chordal const *graph = nullptr, std::size_t budget = Pairs::none - 1)
        : algebra_(&algebra), background_(background), graph_(graph), budget_(budget),
          neighbours_(size), present_(size, true) {}

    Algebra<L> const &algebra() const { return *algebra_; }
    Node size() const { return static_cast<Node>(neighbours_.size()); }
    // How often two labels that say something were composed and compared with a third.
    std::uint64_t checks() const { return checks_; }

    L get(Node x, Node y) const {
        auto const number = pairs_.find(x, y);
        if (number == Pairs::none) return background_;
        return x < y ? entries_[number].label : algebra_->converse(entries_[number].label);
    }

    void set(Node x, Node y, L const &label) {
        if (x > y) return set(y, x, algebra_->converse(label));
        Entry &entry = entries_[add(x, y)];
        entry.label = neighbours_[x][entry.at_x].label = label;
        neighbours_[y][entry.at_y].label = algebra_->converse(label);
        // Undoing goes newest first, so the edges that say nothing any more are the last ones.
        while (!entries_.empty() && entries_.back().label == background_ &&
               entries_.back().book.blank()) {
            auto const [low, high] = pairs_[pairs_.size() - 1];
            neighbours_[low].pop_back(), neighbours_[high].pop_back();
            entries_.pop_back(), pairs_.remove_newest();
        }
    }

    Book &book(Node x, Node y) { return entries_[add(x, y)].book; }
    Book peek(Node x, Node y) const {
        auto const number = pairs_.find(x, y);
        return number == Pairs::none ? Book{} : entries_[number].book;
    }

    bool present(Node x) const { return present_[x]; }
    void set_present(Node x, bool value) { present_[x] = value; }

    template <class Visit> void each_neighbour(Node x, Visit &&visit) const {
        for (auto const &[y, label] : neighbours_[x]) visit(y, label);
    }

    template <class Narrow> bool revise(Node x, Node y, Narrow &&narrow) {
        L const fixed = get(x, y), universal = algebra_->universal();
        auto const meet_with = [&](Node z, L const &composed) {
            if (z == x || z == y || !present_[z] || (graph_ && !graph_->has(x, z))) return true;
            ++checks_;
            if (composed == universal) return true;
            L const label = get(x, z);
            return subset(label, composed) || narrow(z, meet(label, composed));
        };
        // Narrowing (x, z) never adds to the list of y.
        for (auto const &[z, label] : neighbours_[y])
            if (label != universal && !meet_with(z, algebra_->compose(fixed, label))) return false;

        // The triangles whose second leg is the background.
        L const composed = algebra_->compose(fixed, background_);
        if (composed == universal) return true;
        auto const beyond = [&](Node z) {
            return pairs_.find(y, z) != Pairs::none || meet_with(z, composed);
        };
        if (subset(background_, composed)) {
            for (auto const &[z, label] : neighbours_[x])
                if (!subset(label, composed) && !beyond(z)) return false;
        } else {
            for (Node z = 0; z < size(); ++z)
                if (!beyond(z)) return false;
        }
        return true;
    }

  private:
    struct Entry {
        Book book;
        std::uint32_t at_x, at_y; // its places in the lists of its lower and higher end
        L label;
    };

    std::uint32_t add(Node x, Node y) {
        auto const number = pairs_.add(x, y);
        if (number < entries_.size()) return number;
        if (number > budget_) throw TooDense{};
        auto &low = neighbours_[std::min(x, y)], &high = neighbours_[std::max(x, y)];
        entries_.push_back({{},
                            static_cast<std::uint32_t>(low.size()),
                            static_cast<std::uint32_t>(high.size()),
                            background_});
        low.push_back({std::max(x, y), background_});
        high.push_back({std::min(x, y), background_});
        return number;
    }

    Algebra<L> const *algebra_;
    L background_;
    Chordal const *graph_;
    std::size_t budget_;
    Pairs pairs_;
    std::vector<Entry> entries_;
    std::vector<std::vector<Neighbour>> neighbours_;
    std::vector<char> present_;
    std::uint64_t checks_ = 0;
};

} // namespace qcprop
