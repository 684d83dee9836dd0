#include "clingo/overload_check.hpp"

namespace qcprop {
namespace {

// The check takes between these multiples of the steps that the logic takes. A conflict raises the
// rate, and a clique that has none lowers it.
constexpr double min_rate = 0.1;
constexpr double max_rate = 8;
constexpr double gain = 2;
constexpr double decay = 0.99;

constexpr std::size_t max_recent_seeds = 4;

} // namespace

DisjointIntervals::DisjointIntervals(std::vector<Interval> all, std::span<Apart const> apart_pairs,
                                     DifferenceProblem const &problem)
    : intervals(std::move(all)) {
    std::size_t const literal_count = 2 * (problem.variable_count + 1);
    for (Apart const &one : apart_pairs)
        pair_count = std::max<std::size_t>(pair_count, one.pair + 1);
    apart = Grouped<Apart>(literal_count, [&](auto add) {
        for (Apart const &one : apart_pairs) add(index_of(one.literal), one);
    });

    FixedArcs const &fixed = problem.fixed;
    std::vector<std::optional<Element>> starting_at(fixed.point_count());
    for (Element x = 0; x < intervals.size(); ++x) starting_at[intervals[x].start] = x;
    durations = Grouped<Duration>(literal_count, [&](auto add) {
        auto const add_arc = [&](Literal literal, TimeArc const &arc) {
            std::optional<Element> const x = starting_at[arc.from];
            if (x && intervals[*x].end == arc.to) add(index_of(literal), {literal, *x, arc.weight});
        };
        for (auto const &[start, end] : intervals)
            if (fixed.component(start) == fixed.component(end))
                add_arc(true_literal, {start, end, fixed.offset(end) - fixed.offset(start)});
        for (TimeArc const &arc : fixed.arcs()) add_arc(true_literal, arc);
        for (auto const &[literal, arc] : problem.conditional) add_arc(literal, arc);
    });
}

OverloadCheck::OverloadCheck(std::shared_ptr<DisjointIntervals const> problem)
    : problem_(std::move(problem)), neighbours_(problem_->intervals.size()),
      is_apart_(problem_->pair_count), is_covered_(neighbours_.size()), rate_(max_rate),
      candidates_(neighbours_.size()) {
    for (Element x = 0; x < neighbours_.size(); ++x) durations_.push_back({true_literal, x, 0});
    take_in(true_literal);
}

void OverloadCheck::take_in(Literal literal) {
    for (Apart const &edge : problem_->apart[index_of(literal)]) {
        if (is_apart_[edge.pair]) continue;
        is_apart_[edge.pair] = true;
        neighbours_[edge.x].push_back({edge.y, literal});
        neighbours_[edge.y].push_back({edge.x, literal});
        edge_trail_.push_back(edge);
    }
    for (Duration const &duration : problem_->durations[index_of(literal)]) {
        if (duration.least <= durations_[duration.x].least) continue;
        duration_trail_.push_back(durations_[duration.x]);
        durations_[duration.x] = duration;
    }
}

void OverloadCheck::undo(DecisionLevel level) noexcept {
    std::optional<Mark> const mark = levels_.leave(level);
    if (!mark) return;
    while (edge_trail_.size() > mark->edges) {
        Apart const &edge = edge_trail_.back();
        is_apart_[edge.pair] = false;
        neighbours_[edge.x].pop_back();
        neighbours_[edge.y].pop_back();
        edge_trail_.pop_back();
    }
    while (duration_trail_.size() > mark->durations) {
        durations_[duration_trail_.back().x] = duration_trail_.back();
        duration_trail_.pop_back();
    }
}

bool OverloadCheck::propagate(Assignment const &assignment, std::span<Literal const> changes,
                              DifferenceLogic &logic) {
    levels_.enter(assignment.decision_level(), {edge_trail_.size(), duration_trail_.size()});
    for (Literal const literal : changes) take_in(literal);
    if (logic.has_implications()) return true;

    credit_ += rate_ * static_cast<double>(logic.work() - logic_work_);
    logic_work_ = logic.work();
    // Seeds that have led to a conflict take turns with all the others.
    for (std::size_t turn = 0; turn < neighbours_.size() && credit_ > 0; ++turn) {
        if (turn < recent_seeds_.size()) {
            next_recent_ = (next_recent_ + 1) % recent_seeds_.size();
            if (!check_seed(recent_seeds_[next_recent_], logic)) return false;
        }
        if (!check_next_seed(logic)) return false;
    }
    credit_ = std::min(credit_, 0.0);
    return true;
}

bool OverloadCheck::check_next_seed(DifferenceLogic &logic) {
    if (next_seed_ == neighbours_.size()) {
        next_seed_ = 0;
        is_covered_.assign(is_covered_.size(), false);
    }
    Element const seed = next_seed_;
    ++next_seed_;
    --credit_;
    if (is_covered_[seed] || neighbours_[seed].size() < 2) return true;
    return check_seed(seed, logic);
}

bool OverloadCheck::check_seed(Element seed, DifferenceLogic &logic) {
    grow_clique(seed, logic);
    for (Task const &task : clique_) is_covered_[task.element] = true;
    std::optional<Time> const excess = find_overload();
    if (!excess) {
        rate_ = std::max(rate_ * decay, min_rate);
        return true;
    }
    rate_ = std::min(rate_ * gain, max_rate);
    std::erase(recent_seeds_, seed);
    recent_seeds_.insert(recent_seeds_.begin(), seed);
    if (recent_seeds_.size() > max_recent_seeds) recent_seeds_.pop_back();
    explain(*excess, logic);
    return false;
}

// Takes the seed's neighbours in the order of their weights, and keeps those that fit.
void OverloadCheck::grow_clique(Element seed, DifferenceLogic const &logic) {
    listed_.clear();
    clique_.clear();
    auto const list = [&](Element x) {
        auto const [start, end] = problem_->intervals[x];
        std::optional<Time> const earliest = logic.earliest(start);
        std::optional<Time> const latest = logic.latest(end);
        if (!earliest || !latest) return;
        listed_.push_back({x, *earliest, *latest, durations_[x].least});
        candidates_[x] = {true, durations_[x].least, 0};
    };
    list(seed);
    if (listed_.empty()) return;
    for (Neighbour const &neighbour : neighbours_[seed]) list(neighbour.element);
    for (Task const &task : listed_) {
        for (Neighbour const &neighbour : neighbours_[task.element]) {
            Candidate &candidate = candidates_[neighbour.element];
            candidate.weight += candidate.is_listed ? task.duration : 0;
        }
        credit_ -= static_cast<double>(neighbours_[task.element].size());
    }
    std::ranges::sort(listed_, std::greater{}, [&](Task const &task) {
        return std::pair(candidates_[task.element].weight, task.element);
    });
    for (Task const &task : listed_) {
        candidates_[task.element].is_listed = false;
        if (candidates_[task.element].members < clique_.size()) continue;
        clique_.push_back(task);
        for (Neighbour const &neighbour : neighbours_[task.element])
            ++candidates_[neighbour.element].members;
    }
}

// If some tasks of the clique do not fit, leaves only those, and returns by how much.
std::optional<Time> OverloadCheck::find_overload() {
    std::ranges::sort(clique_, std::greater{}, &Task::earliest_start);
    for (Task const &last : clique_) {
        Time const deadline = last.latest_end;
        Time load = 0;
        for (Task const &first : clique_) {
            if (first.latest_end > deadline) continue;
            load += first.duration;
            Time const excess = first.earliest_start + load - deadline;
            if (excess <= 0) continue;
            clique_.resize(static_cast<std::size_t>(&first - clique_.data()) + 1);
            std::erase_if(clique_, [&](Task const &task) { return task.latest_end > deadline; });
            return excess;
        }
    }
    return std::nullopt;
}

// The excess lets the clause leave out short tasks, and name a looser deadline.
void OverloadCheck::explain(Time excess, DifferenceLogic &logic) {
    Time const release = clique_.back().earliest_start;
    Time const deadline = std::ranges::max(clique_, {}, &Task::latest_end).latest_end;
    std::ranges::sort(clique_, std::greater{}, &Task::duration);
    while (clique_.back().duration < excess && clique_.size() > 1) {
        excess -= clique_.back().duration;
        clique_.pop_back();
    }
    logic.begin_conflict();
    for (Task const &task : clique_) {
        auto const [start, end] = problem_->intervals[task.element];
        logic.blame_earliest(start, release);
        logic.blame_latest(end, deadline + excess - 1);
        logic.blame(durations_[task.element].literal);
        for (Neighbour const &neighbour : neighbours_[task.element])
            if (candidates_[neighbour.element].is_listed) logic.blame(neighbour.literal);
        candidates_[task.element].is_listed = true;
    }
    for (Task const &task : clique_) candidates_[task.element].is_listed = false;
}

} // namespace qcprop
