// The values of a ground program's theory terms, as far as they are plain.
//
// A term is plain if it is made of numbers, names, tuples and strings without escapes, and of sums,
// differences and products that fit into clingo's numbers. Python evaluates all others.
#pragma once

#include "clingo/api.hpp"

#include <cctype>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace qcprop {

class TheoryTerms {
  public:
    using Ids = std::span<clingo_id_t const>;

    // A constant, a function or an operation.
    struct Function {
        std::string_view name; // empty for a term of another type
        Ids arguments;
    };

    TheoryTerms(Clingo const &clingo, clingo_theory_atoms_t const *atoms)
        : clingo_(clingo), atoms_(atoms) {}

    Function function(clingo_id_t term) const {
        clingo_theory_term_type_t const type = type_of(term);
        if (type == clingo_theory_term_type_symbol) return {name_of(term), {}};
        if (type == clingo_theory_term_type_function) return {name_of(term), arguments_of(term)};
        return {};
    }

    // None unless the term is plain. Thousands of atoms share a term, so its value is kept.
    std::optional<clingo_symbol_t> symbol(clingo_id_t term) {
        if (term < symbols_.size() && symbols_[term]) return symbols_[term];
        std::optional<clingo_symbol_t> const value = evaluate(term);
        if (term >= symbols_.size()) symbols_.resize(term + 1);
        symbols_[term] = value;
        return value;
    }

    // None unless the term is plain and a number.
    std::optional<int> number(clingo_id_t term) const {
        if (type_of(term) == clingo_theory_term_type_number) {
            int value = 0;
            Clingo::must(clingo_.theory_atoms_term_number(atoms_, term, &value));
            return value;
        }
        auto const [name, arguments] = function(term);
        bool const is_negation = name == "-" && arguments.size() == 1;
        bool const is_binary = (name == "+" || name == "-" || name == "*") && arguments.size() == 2;
        if (!is_negation && !is_binary) return std::nullopt;
        std::optional<int> const left = is_negation ? 0 : number(arguments.front());
        std::optional<int> const right = number(arguments.back());
        if (!left || !right) return std::nullopt;
        std::int64_t value = *left;
        if (name == "+") value += *right;
        if (name == "-") value -= *right;
        if (name == "*") value *= *right;
        if (!std::in_range<int>(value)) return std::nullopt;
        return static_cast<int>(value);
    }

  private:
    std::optional<clingo_symbol_t> evaluate(clingo_id_t term) {
        clingo_symbol_t value = 0;
        if (std::optional<int> const whole = number(term)) {
            clingo_.symbol_create_number(*whole, &value);
            return value;
        }
        if (type_of(term) == clingo_theory_term_type_tuple) return apply("", arguments_of(term));
        auto const [name, arguments] = function(term);
        if (name.empty()) return std::nullopt;
        if (std::islower(static_cast<unsigned char>(name.front())) && name != "not")
            return apply(name_of(term), arguments);
        bool const is_string = name.size() >= 2 && name.front() == '"' && name.back() == '"';
        if (!is_string || name.find('\\') != std::string_view::npos) return std::nullopt;
        std::string const content(name.substr(1, name.size() - 2));
        Clingo::must(clingo_.symbol_create_string(content.c_str(), &value));
        return value;
    }

    std::optional<clingo_symbol_t> apply(char const *name, Ids arguments) {
        std::vector<clingo_symbol_t> values;
        for (clingo_id_t const argument : arguments) {
            std::optional<clingo_symbol_t> const value = symbol(argument);
            if (!value) return std::nullopt;
            values.push_back(*value);
        }
        bool const positive = true;
        clingo_symbol_t function = 0;
        Clingo::must(clingo_.symbol_create_function(name, values.data(), values.size(), positive,
                                                    &function));
        return function;
    }

    clingo_theory_term_type_t type_of(clingo_id_t term) const {
        clingo_theory_term_type_t type = 0;
        Clingo::must(clingo_.theory_atoms_term_type(atoms_, term, &type));
        return type;
    }

    char const *name_of(clingo_id_t term) const {
        char const *name = nullptr;
        Clingo::must(clingo_.theory_atoms_term_name(atoms_, term, &name));
        return name;
    }

    Ids arguments_of(clingo_id_t term) const {
        clingo_id_t const *arguments = nullptr;
        std::size_t size = 0;
        Clingo::must(clingo_.theory_atoms_term_arguments(atoms_, term, &arguments, &size));
        return {arguments, size};
    }

    Clingo const &clingo_;
    clingo_theory_atoms_t const *atoms_;
    std::vector<std::optional<clingo_symbol_t>> symbols_; // by term
};

} // namespace qcprop
