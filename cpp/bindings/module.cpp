// The Python module qcprop._core. scripts/stub writes _core.pyi from these bindings.
#include "algebra/row_kernel.hpp"
#include "bindings/bindings.hpp"

NB_MODULE(_core, module) {
    using namespace qcprop;
    // Objects tied to a clingo control are often still alive when the interpreter ends.
    nb::set_leak_warnings(false);

    module.doc() = "The compiled core. Labels cross as little-endian bit strings of whole bytes.";
    module.def("instruction_set", []() -> std::optional<std::string> { return instruction_set(); });
    bind_strategy(module);
    bind_calculus(module);
    bind_solver(module);
    bind_closure(module);
    bind_propagator(module);
}
