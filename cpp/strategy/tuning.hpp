// The parameters of the searches. They change how fast a procedure is, never which one runs.
#pragma once

#include <cstddef>
#include <cstdint>

namespace qcprop::tuning {

// CDCL on Boolean variables. Unless a measurement is given, these are the usual values from the
// papers that sat/ cites.

constexpr double activity_decay = 0.95;
// A restart comes when the mean LBD of the recent conflicts exceeds the overall mean by this
// factor.
constexpr double restart_margin = 1.1;
constexpr double recent_conflicts = 32;
constexpr double overall_conflicts = 8192;
constexpr std::uint64_t min_restart_interval = 50;
// Stable mode takes 0.6 times as long on hard Allen networks, but 2.5 times on job shops. So it is
// for the search on endpoints without numbers.
constexpr std::uint64_t stable_restart_unit = 1024;
// Learnt clauses of up to this LBD are never deleted.
constexpr std::uint32_t max_permanent_lbd = 3;
// Of the others that have not been used since the last deletion, this share goes.
constexpr double deleted_share = 0.75;
// The formulas are small, so deleting four times as often as usual costs few further conflicts.
constexpr std::uint64_t deletion_interval(std::uint64_t earlier_deletions) {
    return 500 + 20 * earlier_deletions;
}
constexpr unsigned max_minimisation_depth = 100;

// Its portfolio.

// A call runs alone for this long, so that the many easy ones pay for no replicas.
constexpr std::uint64_t conflicts_before_portfolio = 200;
constexpr std::uint64_t conflicts_per_exchange = 100;
constexpr std::uint32_t max_shared_lbd = 8;

// MaxSAT.

// The budget for each test of whether a core can do without a literal. Repairing eight Allen
// A(20, 11..13) takes 98,000 conflicts with this, 161,000 with 200 and 278,000 with 2,000.
constexpr std::uint64_t core_shrinking_conflicts = 20;
// Shrinking takes quadratic time, so larger cores stay as they are.
constexpr std::size_t max_shrunk_core = 200;

// CDCL on labels. The figures are the conflicts on 200 RCC8 A(80, 14..15) with NP-hard labels, with
// one parameter changed at a time.

constexpr double first_label_restart = 20; // conflicts
constexpr double label_restart_growth = 1.05;
// On 24 RCC8 A(130, 15.7), refutations take no more conflicts from 3,000 than from 10,000.
constexpr double first_max_label_clauses = 3000;
constexpr double label_clauses_growth = 1.1;
// Of the edges behind a conflict, this many of the nearest gain activity: 37,000 with 5, 30,000
// with 10, 25,000 with 30, and 30,000 with all. Letting activities decay saves nothing.
constexpr unsigned bumped_edges = 30;
// The test of whether a learnt clause can do without a literal looks at this many changes. Clauses
// shrink from 31 literals to 13 with 8, and to 11 with 30 or any more, which takes a tenth more
// time.
constexpr unsigned max_redundancy_steps = 10;
// A backjump skips at most this many levels, which is the usual value. Skipping none takes a fifth
// more conflicts.
constexpr std::size_t max_label_backjump = 100;
// A label is loose from this share of the universal label's weight. At 0.5 closure revises a
// fifth more edges, and at 0.27 Allen A(70, 10) has half as many conflicts again.
constexpr double loose_weight_share = 0.32;

// Its portfolio.

// A call runs alone for this long, so that the many easy ones pay for no replicas.
constexpr std::uint64_t label_conflicts_before_portfolio = 20;
// About a millisecond. Taking clauses in needs no restart, so it can be frequent.
constexpr std::uint64_t label_conflicts_per_exchange = 4;
// In literals. On 70 RCC8 A(100, 14.5..15), two members together have 27,600 conflicts with 0,
// 20,600 with 10 and 18,700 with 30, where one alone has 20,400.
constexpr std::size_t max_shared_label_clause = 30;
// A replica scales each activity by a factor from this to 1. With 0.01 they have 21,500 conflicts.
constexpr float least_activity_factor = 0.25;

// Preprocessing.

// An element with more than this many neighbours is not tested for distributive labels. Of a
// planted RCC8 BA(100000, 2, 1), 27,000 elements are left with 2, 1,200 with 8 and 165 with 16.
constexpr std::size_t max_removed_degree = 16;

// Local search.

// After its first turn, this many of the heaviest constraints go to the complete search.
constexpr std::size_t first_suspects = 500;
constexpr std::uint64_t suspect_conflicts = 1000;

// Local changes.

// The solution is spread out again after this many steps for each point and arc.
constexpr std::uint64_t work_between_spreads = 4;
// For each cycle that a row may run into, a call may take this many steps for each point and arc.
// A timeline with labels of two takes about 25 in all.
constexpr std::uint64_t local_steps_per_cycle = 3;
// The hardest row of a long network is harder than that of a short one. So a row may run into one
// more cycle for so many rows that have gone in before it.
constexpr std::uint64_t rows_per_further_cycle = 32;

} // namespace qcprop::tuning
