// What the solver's literals say about the network. Read once per solve call, shared by threads.
#pragma once

#include "algebra.hpp"
#include "clingo_api.hpp"
#include "grouped.hpp"

#include <cstdlib>
#include <unordered_map>

namespace qcprop {

// The atom true(x, R, y) or true(y, R, x), for x < y. When true it narrows (x, y) to its
// meaning; when false it takes its meaning away.
struct Atom {
    Node x, y;
    Literal literal;
    std::uint32_t meaning; // twice the table's relation, plus 1 if the atom reads from y to x
};

template <class L> class Atoms {
  public:
    // `relations` are the terms that stand for the table's relations.
    Atoms(Clingo const &clingo, clingo_propagate_init_t *init, Algebra<L> const &algebra,
          std::vector<clingo_symbol_t> const &relations) {
        std::unordered_map<clingo_symbol_t, std::uint32_t> relation_of, node_of;
        for (unsigned r = 0; r < relations.size(); ++r) {
            relation_of[relations[r]] = r;
            meanings_.push_back(algebra.meaning(r));
            meanings_.push_back(algebra.converse(algebra.meaning(r)));
        }
        clingo.each_atom(init, "element", 1, [&](auto arguments, Literal literal) {
            node_of[arguments[0]] = size();
            presence_.push_back(literal);
        });
        std::vector<Atom> read;
        clingo.each_atom(init, "true", 3, [&](auto arguments, Literal literal) {
            auto const relation = relation_of.find(arguments[1]);
            if (relation == relation_of.end())
                throw std::runtime_error("a true/3 atom has a relation that the calculus lacks");
            auto const from = node_of.find(arguments[0]), to = node_of.find(arguments[2]);
            // clingo forgets an element that is absent for good, perhaps before its atoms.
            if (from == node_of.end() || to == node_of.end() || from == to) return;
            Node const x = from->second, y = to->second;
            read.push_back(
                {std::min(x, y), std::max(x, y), literal, 2 * relation->second + (x > y)});
        });
        index(read, clingo.assignment_size(clingo.propagate_init_assignment(init)) + 1);
    }

    Node size() const { return static_cast<Node>(presence_.size()); }
    Literal presence(Node x) const { return presence_[x]; }
    L const &meaning(Atom const &atom) const { return meanings_[atom.meaning]; }
    Atom const &operator[](std::uint32_t number) const { return atoms_[number]; }
    std::span<Atom const> all() const { return atoms_; }

    std::span<Atom const> on(Node x, Node y) const {
        auto const pair = pair_number(x, y);
        return {atoms_.data() + starts_[pair], atoms_.data() + starts_[pair + 1]};
    }
    // The relations of (x, y), x < y, that have an atom in both directions. The others are
    // false: the grounder or an earlier step has ruled them out.
    L offered(Node x, Node y) const { return offered_[pair_number(x, y)]; }

    // The atoms, and the elements, whose literal is this one or its negation.
    std::span<std::uint32_t const> atoms_of(Literal literal) const {
        return atoms_of_[std::abs(literal)];
    }
    std::span<Node const> elements_of(Literal literal) const {
        return elements_of_[std::abs(literal)];
    }

  private:
    static std::size_t pair_number(Node x, Node y) {
        std::size_t const low = std::min(x, y), high = std::max(x, y);
        return high * (high - 1) / 2 + low;
    }

    void index(std::vector<Atom> const &read, std::size_t variables) {
        std::size_t const pairs = size() < 2 ? 0 : pair_number(0, size());
        Grouped<Atom> const by_pair(pairs, [&](auto add) {
            for (auto const &atom : read) add(pair_number(atom.x, atom.y), atom);
        });
        starts_.push_back(0);
        for (std::size_t pair = 0; pair < pairs; ++pair) {
            L offered[2] = {};
            for (auto const &atom : by_pair[pair]) {
                offered[atom.meaning % 2] |= meaning(atom);
                // An atom and its converse usually share their literal; one of them will do.
                auto const same = [&](Atom const &other) {
                    return other.literal == atom.literal && meaning(other) == meaning(atom);
                };
                if (std::none_of(atoms_.begin() + starts_.back(), atoms_.end(), same))
                    atoms_.push_back(atom);
            }
            offered_.push_back(meet(offered[0], offered[1]));
            starts_.push_back(static_cast<std::uint32_t>(atoms_.size()));
        }
        atoms_of_ = {variables, [&](auto add) {
                         for (std::uint32_t i = 0; i < atoms_.size(); ++i)
                             add(std::abs(atoms_[i].literal), i);
                     }};
        elements_of_ = {variables, [&](auto add) {
                            for (Node x = 0; x < size(); ++x) add(std::abs(presence_[x]), x);
                        }};
    }

    std::vector<L> meanings_;
    std::vector<Literal> presence_;
    std::vector<Atom> atoms_; // pair by pair
    std::vector<std::uint32_t> starts_;
    std::vector<L> offered_;
    Grouped<std::uint32_t> atoms_of_;
    Grouped<Node> elements_of_;
};

} // namespace qcprop
