#include "propagator.hpp"

#include "follower.hpp"

namespace qcprop {

// The state of one solve call.
struct Propagator::Step {
    virtual ~Step() = default;
    virtual void propagate(clingo_propagate_control_t *, std::span<Literal const> changes) = 0;
    virtual Literal decide(clingo_id_t thread, clingo_assignment_t const *, Literal choice) = 0;
    virtual void undo(clingo_propagate_control_t const *) noexcept = 0;
    virtual std::vector<Counters> counters() const = 0;
};

template <class L> struct Propagator::StepOn final : Step {
    StepOn(Clingo const &clingo, clingo_propagate_init_t *init, Algebra<L> const &algebra,
           std::vector<clingo_symbol_t> const &relations)
        : clingo(clingo), atoms(clingo, init, algebra, relations) {
        auto const *assignment = clingo.propagate_init_assignment(init);
        auto const add_fact = [&](Literal literal) {
            bool go_on;
            Clingo::must(clingo.propagate_init_add_clause(init, &literal, 1, &go_on));
            return go_on;
        };
        Follower<L> first(clingo, atoms, algebra);
        if (!first.start(assignment, add_fact)) {
            add_fact(-always);
            return;
        }
        // Even a literal that is fixed by now: the facts above may have fixed it after `start`
        // looked at it. Watching also shields a literal from SAT preprocessing.
        auto const watch = [&](Literal literal) {
            if (std::abs(literal) != always)
                Clingo::must(clingo.propagate_init_add_watch(init, literal));
        };
        for (auto const &atom : atoms.all()) watch(atom.literal), watch(-atom.literal);
        for (Node x = 0; x < atoms.size(); ++x) watch(atoms.presence(x));
        threads.assign(clingo.propagate_init_number_of_threads(init) - 1, first);
        threads.push_back(std::move(first));
    }

    void propagate(clingo_propagate_control_t *control, std::span<Literal const> changes) override {
        if (!threads.empty())
            threads[clingo.propagate_control_thread_id(control)].propagate(control, changes);
    }

    Literal decide(clingo_id_t thread, clingo_assignment_t const *assignment,
                   Literal choice) override {
        return threads.empty() ? 0 : threads[thread].decide(assignment, choice);
    }

    void undo(clingo_propagate_control_t const *control) noexcept override {
        if (!threads.empty()) threads[clingo.propagate_control_thread_id(control)].undo(control);
    }

    std::vector<Counters> counters() const override {
        std::vector<Counters> result;
        for (auto const &thread : threads) result.push_back(thread.counters());
        return result;
    }

    Clingo const &clingo;
    Atoms<L> atoms;
    std::vector<Follower<L>> threads; // none once the program is known to have no answer
};

Propagator::Propagator(Clingo const &clingo) : clingo_(clingo) {}
Propagator::~Propagator() = default;

void Propagator::set_calculus(AnyCalculus calculus, std::vector<clingo_symbol_t> relations) {
    step_.reset();
    calculus_ = std::move(calculus);
    relations_ = std::move(relations);
}

void Propagator::init(clingo_propagate_init_t *init) {
    step_.reset();
    if (!calculus_) throw std::runtime_error("ground the base part before solving with qcprop");
    step_ = calculus_->visit([&]<class L>(Calculus<L> const &calculus) -> std::unique_ptr<Step> {
        return std::make_unique<StepOn<L>>(clingo_, init, calculus.algebra, relations_);
    });
}

void Propagator::register_with(clingo_control_t *control) {
    static clingo_propagator_t const callbacks = {
        .init =
            [](clingo_propagate_init_t *init, void *data) {
                auto &self = *static_cast<Propagator *>(data);
                return self.clingo_.guarded([&] { self.init(init); });
            },
        .propagate =
            [](clingo_propagate_control_t *control, Literal const *changes, std::size_t size,
               void *data) {
                auto &self = *static_cast<Propagator *>(data);
                return self.clingo_.guarded(
                    [&] { self.step_->propagate(control, {changes, size}); });
            },
        .undo = [](clingo_propagate_control_t const *control, Literal const *, std::size_t,
                   void *data) { static_cast<Propagator *>(data)->step_->undo(control); },
        .check = nullptr,
        .decide =
            [](clingo_id_t thread, clingo_assignment_t const *assignment, Literal choice,
               void *data, Literal *decision) {
                auto &self = *static_cast<Propagator *>(data);
                return self.clingo_.guarded(
                    [&] { *decision = self.step_->decide(thread, assignment, choice); });
            },
    };
    if (!clingo_.control_register_propagator(control, &callbacks, this, false))
        throw std::runtime_error("clingo did not accept the propagator");
}

std::map<std::string, std::uint64_t> Propagator::counters() const {
    std::map<std::string, std::uint64_t> sums;
    for (auto const *name : {"calls", "nogoods", "steered", "revisions"}) sums[name] = 0;
    for (auto const &thread : step_ ? step_->counters() : std::vector<Counters>{}) {
        sums["calls"] += thread.calls;
        sums["nogoods"] += thread.nogoods;
        sums["steered"] += thread.steered;
        sums["revisions"] += thread.revisions;
    }
    return sums;
}

} // namespace qcprop
