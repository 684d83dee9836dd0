// A minimal unsatisfiable core: rows that cannot hold together, but can without any one.
#pragma once

#include "solver/any_solver.hpp"
#include "solver/subnetwork.hpp"
#include "util/postorder.hpp"

namespace qcprop {

// Deletion-based minimisation. Each failed test also drops whatever its refutation did not use
// (clause-set refinement), and each successful one may prove further members necessary without a
// test (model rotation; Marques-Silva and Lynce 2011).
//
// Elements are minimised before rows, since that favours a short cut through rows that the first
// refutation did not use. The default is taken as given.
template <class L> class CoreMinimiser {
  public:
    // The rows of the `core` are inconsistent, with the others left free.
    CoreMinimiser(Calculus<L> const &calculus, RowTable<L> rows, std::vector<Row> core,
                  Context &context)
        : solver_(calculus, std::move(rows), 0, context),
          free_elements_(elements_are_free(calculus, solver_.rows().network())) {
        set_core(std::move(core));
    }

    // `has_short_cuts` says whether the rows may be more than one refutation used.
    UnsatCore minimise(bool has_short_cuts) {
        std::vector<Element> elements;
        if (!free_elements_) {
            elements = minimise_tied_elements();
        } else if (has_short_cuts) {
            minimise_free_elements();
        }
        minimise_rows();
        if (free_elements_) return {core_, ends_of(rows(), core_)};
        // Fewer rows may need other elements to contradict each other.
        if (consistent_among(solver_, elements)) elements = minimise_tied_elements();
        return {core_, elements};
    }

  private:
    RowTable<L> const &rows() const { return solver_.rows(); }
    Element size() const { return rows().network().size; }

    void set_core(std::vector<Row> core) {
        core_ = std::move(core);
        solver_.assume_only(core_);
        has_bounds_ = std::ranges::any_of(core_, [&](Row row) { return rows().bound(row); });
        core_at_ = Grouped<Row>(size(), [&](auto add) {
            for (Row const row : core_) {
                auto const [x, y] = rows().ends(row);
                add(x, row);
                if (y != x) add(y, row);
            }
        });
    }

    std::vector<Row> core_among(std::vector<Element> const &elements) const {
        std::vector<Row> among = core_;
        std::erase_if(among, [&](Row row) {
            auto const [x, y] = rows().ends(row);
            return !std::ranges::binary_search(elements, x) ||
                   !std::ranges::binary_search(elements, y);
        });
        return among;
    }

    // The elements depth first. Each test in this order is near the one before it, so the solver
    // has little to change in its solution.
    std::vector<Element> walk() const {
        Grouped<Element> const neighbours(size(), [&](auto add) {
            for (Row const row : core_) {
                auto const [x, y] = rows().ends(row);
                add(x, y);
                add(y, x);
            }
        });
        std::vector<Element> order = reverse_postorder(size(), neighbours);
        std::ranges::reverse(order);
        return order;
    }

    bool holds_without(std::span<Row const> some) {
        for (Row const row : some) solver_.retract(row);
        bool const satisfiable = solver_.solve();
        for (Row const row : some) solver_.assume(row);
        return satisfiable;
    }

    // Model rotation, where elements are free and there are no numbers. An element with a single
    // row can always be placed so that this row holds. So if an element has just two rows, and the
    // core is consistent without one of them, it is also consistent without the other, or without
    // either neighbour. One test thus settles a whole chain.
    bool can_rotate_at(Element x) const {
        auto const has_relations = [&](Row row) {
            return static_cast<bool>(rows().constraint(row)->label);
        };
        return free_elements_ && !has_bounds_ && core_at_[x].size() == 2 &&
               std::ranges::all_of(core_at_[x], has_relations);
    }

    void minimise_rows() {
        std::vector<char> necessary(rows().size());
        std::vector<Row> candidates;
        for (Element const x : walk())
            candidates.insert(candidates.end(), core_at_[x].rbegin(), core_at_[x].rend());
        for (Row const candidate : candidates) {
            if (necessary[candidate] || !solver_.is_assumed(candidate)) continue;
            if (!holds_without({&candidate, 1})) {
                set_core(solver_.failed());
                continue;
            }
            std::vector<Row> proved{candidate};
            while (!proved.empty()) {
                Row const row = proved.back();
                proved.pop_back();
                if (std::exchange(necessary[row], true)) continue;
                for (Element const x : {rows().ends(row).x, rows().ends(row).y}) {
                    if (can_rotate_at(x))
                        proved.insert(proved.end(), core_at_[x].begin(), core_at_[x].end());
                }
            }
        }
    }

    // An element without rows adds nothing, so assumptions can switch it off.
    void minimise_free_elements() {
        std::vector<char> necessary(size());
        for (Element const candidate : walk()) {
            if (necessary[candidate] || core_at_[candidate].empty()) continue;
            if (!holds_without(core_at_[candidate])) {
                set_core(core_among(ends_of(rows(), solver_.failed())));
                continue;
            }
            std::vector<Element> proved{candidate};
            while (!proved.empty()) {
                Element const x = proved.back();
                proved.pop_back();
                if (std::exchange(necessary[x], true) || !can_rotate_at(x)) continue;
                for (Row const row : core_at_[x])
                    proved.insert(proved.end(), {rows().ends(row).x, rows().ends(row).y});
            }
        }
    }

    // Under a default, or a table without patchwork, even an element without rows can add to a
    // conflict. No assumption removes it, so each test is on a smaller network. Elements go in
    // halves at first, and one by one at last.
    std::vector<Element> minimise_tied_elements() {
        std::vector<Element> elements(size());
        std::iota(elements.begin(), elements.end(), 0);
        for (std::size_t step = std::bit_floor(elements.size()); step > 0; step /= 2) {
            std::size_t end = elements.size();
            while (end > 0) {
                std::size_t const start = end - std::min(step, end);
                std::vector<Element> rest = elements;
                rest.erase(rest.begin() + start, rest.begin() + end);
                if (!consistent_among(solver_, rest)) elements = std::move(rest);
                end = start;
            }
        }
        set_core(core_among(elements));
        return elements;
    }

    Solver<L> solver_; // between tests it assumes the core
    bool free_elements_;
    std::vector<Row> core_; // sorted
    Grouped<Row> core_at_;  // by element
    bool has_bounds_ = false;
};

// Two or three elements on which the assumed constraints contradict each other, sorted; or none.
template <class L> std::vector<Element> find_bad_triangle(Solver<L> const &solver) {
    Algebra<L> const &algebra = solver.calculus().algebra;
    Element const size = solver.rows().network().size;
    std::vector<Constraint<L>> constraints;
    for (Row const row : solver.assumed()) {
        if (auto const *constraint = solver.rows().constraint(row))
            constraints.push_back(*constraint);
    }
    Sparse<L> store(algebra, size, algebra.universal());
    std::vector<std::size_t> degrees(size);
    for (auto const &[x, y, label] : constraints) {
        store.set(x, y, meet(store.get(x, y), label));
        if (!store.get(x, y)) return {std::min(x, y), std::max(x, y)};
        ++degrees[x];
        ++degrees[y];
    }
    for (auto const &constraint : constraints) {
        solver.context().limit.tick();
        Element x = constraint.x;
        Element y = constraint.y;
        if (degrees[x] < degrees[y]) std::swap(x, y);
        L const first = store.get(x, y);
        std::optional<Element> third;
        store.each_neighbour(y, [&](Element z, L const &second) {
            if (z != x && !algebra.compose_within(first, second, store.get(x, z))) third = z;
        });
        if (!third) continue;
        std::vector<Element> triangle{x, y, *third};
        std::ranges::sort(triangle);
        return triangle;
    }
    return {};
}

// A core that is minimal among the elements of one refutation. Nothing if there is none.
template <class L>
std::optional<UnsatCore> find_local_core(Solver<L> &solver, bool seeks_triangle) {
    Network<L> const &network = solver.rows().network();
    std::vector<Element> elements;
    if (seeks_triangle) elements = find_bad_triangle(solver);
    std::size_t used_rows = 0;
    if (elements.empty()) {
        if (solver.solve()) return {};
        elements = ends_of(solver.rows(), solver.failed());
        used_rows = solver.failed().size();
        if (!elements_are_free(solver.calculus(), network) && consistent_among(solver, elements)) {
            elements.resize(network.size);
            std::iota(elements.begin(), elements.end(), 0);
        }
    }
    Subnetwork<L> part = assumed_among(solver, std::move(elements));
    bool const has_short_cuts = part.chosen.size() > used_rows;
    CoreMinimiser<L> minimiser(solver.calculus(), std::move(part.rows), std::move(part.chosen),
                               solver.context());
    UnsatCore core = minimiser.minimise(has_short_cuts);
    for (Row &row : core.rows) row = part.originals[row];
    std::ranges::sort(core.rows);
    for (Element &x : core.elements) x = part.elements[x];
    return core;
}

// A minimal core among the assumed rows; a small one if it can. Nothing if they are consistent.
// The solver must have no facts, and has been asked for so many cores before.
template <class L>
std::optional<UnsatCore> find_core(Solver<L> &solver, std::size_t earlier_cores) {
    bool const seeks_triangle =
        strategy::seeks_triangle(solver.profile(), solver.context().forced, earlier_cores);
    auto core = find_local_core(solver, seeks_triangle);
    if (!core || scenarios_extend(solver.calculus(), solver.rows().network())) return core;
    // The other elements may make a row needless, so each is tested on the whole network. One that
    // is necessary stays so in every smaller core.
    std::vector<Row> const assumed = solver.assumed();
    std::vector<Row> const candidates = core->rows;
    for (Row const row : candidates) {
        if (!std::ranges::binary_search(core->rows, row)) continue;
        solver.assume_only(core->rows);
        solver.retract(row);
        if (auto smaller = find_local_core(solver, seeks_triangle)) core = std::move(smaller);
    }
    solver.assume_only(assumed);
    return core;
}

} // namespace qcprop
