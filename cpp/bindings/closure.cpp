// Closure without search, and the graph algorithms that the published methods use.
#include "bindings/bindings.hpp"
#include "network/packed.hpp"
#include "network/partial_closure.hpp"
#include "numbers/difference_graph.hpp"
#include "solver/closed_network.hpp"

#include <nanobind/stl/tuple.h>

namespace qcprop {
namespace {

using Pair = std::pair<Element, Element>;

std::optional<Packed> full_closure(AnyCalculus const &any, Packed const &packed, Context &context) {
    return with_types(any, packed, [&](auto const &calculus, auto const &network) {
        strategy::check_forced(profile_of(calculus, network), Goal::verdict, context.forced);
        std::optional<Packed> closed;
        with_closure(calculus, network, Triangles::all, context,
                     [&](auto const &store) { closed = pack(store, network.default_label); });
        return closed;
    });
}

nb::bytes packed_by_triangles(AnyCalculus const &any, Packed const &packed, Context &context) {
    Bits bits;
    with_types(any, packed, [&](auto const &calculus, auto const &network) {
        nb::gil_scoped_release unlocked;
        // This only spares work, so it does not count as the procedure that answered.
        Context aside(context.limit, context.forced);
        for (auto const &label : labels_by_triangles(calculus, network, aside))
            calculus.algebra.write(label, bits);
    });
    return nb::bytes(bits.data(), bits.size());
}

std::pair<std::optional<Packed>, std::uint64_t>
partial_closure(AnyCalculus const &any, Packed const &packed, Algorithm algorithm,
                Triangulation method, nb::bytes const &distributive, Context &context) {
    Bits const members = items_of<std::uint8_t>(distributive);
    nb::gil_scoped_release unlocked;
    context.report(Strategy::sparse, packed.size);
    return with_types(any, packed, [&](auto const &calculus, auto const &network) {
        auto const &algebra = calculus.algebra;
        Chordal const graph(network.size, network.edges(), method, context.limit);
        PartialClosure closure(algebra, graph, context.limit);
        std::optional<Packed> closed;
        if (closure.run(algorithm, network, {algebra, algebra.read(members)}))
            closed = pack(closure.store(), network.default_label);
        return std::pair(closed, closure.checks());
    });
}

std::pair<std::vector<Element>, std::vector<Pair>>
triangulate(Element size, std::vector<Pair> const &pairs, Context &context) {
    std::vector<Edge> edges;
    for (auto const &[x, y] : pairs) {
        if (x == y || std::max(x, y) >= size) throw std::out_of_range("not a pair");
        edges.push_back({x, y});
    }
    Chordal const graph(size, edges, Triangulation::min_fill, context.limit);
    std::vector<Pair> completed;
    for (auto const [x, y] : graph.edges()) completed.emplace_back(x, y);
    return {graph.order(), completed};
}

std::pair<std::vector<std::int64_t>, std::vector<std::vector<Element>>>
place_points(Element points, std::vector<std::tuple<Element, Element, bool>> const &arcs) {
    DifferenceGraph graph(points);
    std::vector<std::vector<Element>> cycles;
    for (auto const &[from, to, strict] : arcs) {
        if (std::max(from, to) >= points) throw std::out_of_range("not a point");
        // An arc is tagged with its tail, so that a cycle lists its points.
        if (!graph.add({from, to, strict ? 1 : 0, from})) cycles.push_back(graph.cycle());
    }
    return {graph.potentials(), cycles};
}

} // namespace

void bind_closure(nb::module_ &module) {
    nb::enum_<Algorithm>(module, "Algorithm")
        .value("pwc", Algorithm::pwc)
        .value("dpwc", Algorithm::dpwc)
        .value("dpwc_plus", Algorithm::dpwc_plus)
        .value("pwc_alpha", Algorithm::pwc_alpha);
    nb::enum_<Triangulation>(module, "Triangulation")
        .value("max_cardinality", Triangulation::max_cardinality)
        .value("min_fill", Triangulation::min_fill);
    module.def("full_closure", full_closure, "calculus"_a, "network"_a, "context"_a, Unlocked());
    module.def("labels_by_triangles", packed_by_triangles, "calculus"_a, "network"_a, "context"_a);
    module.def("partial_closure", partial_closure, "calculus"_a, "network"_a, "algorithm"_a,
               "triangulation"_a, "distributive"_a, "context"_a,
               "Also gives the number of constraint checks.");
    module.def("triangulate", triangulate, "size"_a, "edges"_a, "context"_a, Unlocked(),
               "By min-fill: an elimination order, and the edges, each from its earlier end.");
    module.def("place_points", place_points, "points"_a, "arcs"_a,
               "For arcs (from, to, strict): values that satisfy them, but for the cycles listed.");
}

} // namespace qcprop
