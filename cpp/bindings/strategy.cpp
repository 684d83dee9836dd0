// The context of a question, and the choices that the Python side asks the strategy for.
#include "bindings/bindings.hpp"
#include "solver/context.hpp"

#include <nanobind/stl/pair.h>

namespace qcprop {

void bind_strategy(nb::module_ &module) {
    nb::register_exception_translator([](std::exception_ptr const &error, void *) {
        try {
            std::rethrow_exception(error);
        } catch (OutOfTime const &) {
            PyErr_SetNone(PyExc_TimeoutError);
        }
    });

    nb::enum_<Strategy>(module, "Strategy")
        .value("preprocessing", Strategy::preprocessing)
        .value("matrix", Strategy::matrix)
        .value("sparse", Strategy::sparse)
        .value("endpoints", Strategy::endpoints)
        .value("local_search", Strategy::local_search);
    nb::enum_<Goal>(module, "Goal")
        .value("verdict", Goal::verdict)
        .value("scenario", Goal::scenario)
        .value("objects", Goal::objects);
    nb::enum_<strategy::RepairScope>(module, "RepairScope")
        .value("cores", strategy::RepairScope::cores)
        .value("rows_of_cores", strategy::RepairScope::rows_of_cores)
        .value("all_rows", strategy::RepairScope::all_rows);

    nb::class_<Context>(module, "Context",
                        "Passing its seconds raises TimeoutError.\n\n"
                        "It calls `poll` ten times a second, which lets Python handle Ctrl-C.")
        .def(
            "__init__",
            [](Context *self, double seconds, std::function<void()> poll, strategy::Forced forced,
               unsigned threads) {
                new (self) Context(Limit(seconds, std::move(poll)), forced, threads);
            },
            "seconds"_a, "poll"_a, "forced"_a.none(), "threads"_a = 1)
        .def_prop_ro("strategy", &Context::strategy)
        .def_prop_ro("decisions", [](Context const &self) { return self.counters.decisions; })
        .def_prop_ro("conflicts", [](Context const &self) { return self.counters.conflicts; })
        .def_prop_ro(
            "steps", [](Context const &self) { return self.limit.steps(); },
            "A count of the core's work, which does not depend on the machine.")
        .def("minimises_on_matrix",
             [](Context const &self) { return strategy::minimises_on_matrix(self.forced); })
        .def(
            "repair_scope",
            [](Context const &self, bool complete_geometry, unsigned round,
               std::size_t largest_core, std::size_t rows_of_cores, std::size_t all_rows) {
                return strategy::repair_scope(
                    {complete_geometry, round, largest_core, rows_of_cores, all_rows}, self.forced);
            },
            "complete_geometry"_a, "round"_a, "largest_core"_a, "rows_of_cores"_a, "all_rows"_a);
    module.def("cores_before_local_repair", &strategy::cores_before_local_repair, "elements"_a,
               "rows"_a, "tractable_labels"_a, "turn"_a);
    module.def("prefers_local_changes_for_repair", &strategy::prefers_local_changes_for_repair,
               "elements"_a);
    module.def(
        "repair_turn",
        [](std::size_t elements, std::size_t rows, std::uint64_t total_weight,
           std::uint64_t upper_bound, unsigned turn) {
            auto const [core_guided, linear] =
                strategy::repair_turn({elements, rows, total_weight, upper_bound}, turn);
            return std::pair(core_guided, linear);
        },
        "elements"_a, "rows"_a, "total_weight"_a, "upper_bound"_a, "turn"_a,
        "The conflicts for core-guided search, and those for linear search.");
    module.def("completes_at_once", &strategy::completes_at_once, "elements"_a);
}

} // namespace qcprop
