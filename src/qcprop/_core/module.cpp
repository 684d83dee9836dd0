// The Python binding. _core.pyi describes it.
#include "propagator.hpp"

#include <nanobind/nanobind.h>
#include <nanobind/stl/function.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

namespace nb = nanobind;
using namespace qcprop;

NB_MODULE(_core, module) {
    // Objects tied to a clingo control are often still alive when the interpreter ends.
    nb::set_leak_warnings(false);

    module.def("instruction_set", &instruction_set);
    module.attr("MOST_RELATIONS") = AnyAlgebra::most_relations;

    nb::class_<AnyAlgebra>(module, "Algebra")
        .def("__init__", [](AnyAlgebra *self, unsigned size, nb::bytes const &cells,
                            std::vector<std::pair<unsigned, unsigned>> converses) {
            auto const *bytes = static_cast<std::uint8_t const *>(cells.data());
            new (self) AnyAlgebra({size, {bytes, bytes + cells.size()}, std::move(converses)});
        });

    nb::class_<Propagator>(module, "Propagator")
        .def("__init__",
             [](Propagator *self, std::function<std::uintptr_t(char const *)> const &address_of) {
                 new (self) Propagator(Clingo(address_of));
             })
        .def("register",
             [](Propagator &self, std::uintptr_t control) {
                 self.register_with(reinterpret_cast<clingo_control_t *>(control));
             })
        .def("set_calculus", &Propagator::set_calculus)
        .def("counters", &Propagator::counters);
}
