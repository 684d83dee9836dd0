// The core without Python or clingo. tests/test_core.py builds it with the sanitizers.
#include "check.hpp"
#include "dense.hpp"
#include "reasons.hpp"

namespace {

template <class L> struct Premises {
    Algebra<L> const &algebra;
    Matrix<L> labels;

    L settle(Edge, L gone) { return gone; }
    void triangle(Node, Node, Node) {}
    void given(Change<L> const &change, L const &gone) {
        labels[change.x][change.y] = minus(labels[change.x][change.y], gone);
        labels[change.y][change.x] = algebra.converse(labels[change.x][change.y]);
    }
};

// Random narrowings and undos. The labels equal the naive closure's, and the reasons for each
// conflict conflict by themselves. Returns the number of conflicts.
template <class Store> int follow(Table const &table, Store store, Random &random) {
    using L = typename Store::Label;
    auto const &algebra = store.algebra();
    Node const size = store.size();
    Closure<Store> closure(std::move(store));
    Matrix<L> const free(size, std::vector<L>(size, algebra.universal()));
    std::vector<std::pair<Time, Matrix<L>>> levels = {{0, free}};
    // A few elements, spread over all the blocks of a row, take all the constraints.
    auto const some_node = [&] { return static_cast<Node>(random() % 7 * (size - 1) / 6); };
    int conflicts = 0;
    for (int step = 0; step < 40; ++step) {
        Node const x = some_node(), y = some_node();
        if (x == y) continue;
        L const label = random_label(algebra, random);
        auto expected = levels.back().second;
        expected[x][y] &= label;
        expected[y][x] = algebra.converse(expected[x][y]);
        bool const closed = closure.narrow(x, y, label) && closure.close();
        CHECK(closed == naive_closure(table, expected));
        if (closed) {
            levels.emplace_back(closure.now(), expected);
        } else {
            ++conflicts;
            Premises<L> premises{algebra, free};
            Reasons<Store>().explain(closure, 0, closure.conflict(), algebra.universal(), premises);
            CHECK(!naive_closure(table, premises.labels));
            levels.resize(levels.size() - random() % levels.size() / 2);
            closure.undo_to(levels.back().first);
        }
        for (Node a = 0; a < size; ++a)
            for (Node b = 0; b < size; ++b)
                CHECK(a == b || closure.get(a, b) == levels.back().second[a][b]);
    }
    return conflicts;
}

template <class L> void test_closure(unsigned axes, std::vector<Node> const &sizes) {
    Table const table = points(axes);
    Algebra<L> const algebra(table);
    Random random(axes);
    int conflicts = 0;
    for (Node const size : sizes) conflicts += follow(table, Dense<L>(algebra, size), random);
    CHECK(conflicts > 0);
}

} // namespace

int main() {
    test_closure<std::uint8_t>(1, {2, 7, 32, 33});
    test_closure<std::uint16_t>(2, {7, 7, 19, 37});
    test_closure<Wide<2>>(3, {4, 4, 4, 7, 7});
    std::printf("passed on %s\n", instruction_set());
}
