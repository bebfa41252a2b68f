// Adds split cuts to a model in your own build of HiGHS, through HiGHS's public interface:
//
//     highs.readModel("examples/plant.lp");
//     splitcut::strengthen(highs);
//     highs.run();
//
// Link splitcut's shared library. The static library contains another HiGHS, whose symbols would clash with yours.
#ifndef SPLITCUT_HIGHS_HPP
#define SPLITCUT_HIGHS_HPP

#include <algorithm>
#include <climits>
#include <string>
#include <unordered_set>
#include <vector>

#include <Highs.h>

#include "splitcut.hpp"

namespace splitcut {
namespace detail {

inline Problem problem_of(const HighsLp &lp) {
    HighsSparseMatrix matrix = lp.a_matrix_;
    matrix.ensureRowwise();
    if (std::max({lp.num_col_, lp.num_row_, matrix.numNz()}) > static_cast<HighsInt>(INT_MAX))
        throw Error(SPLITCUT_ERROR_INPUT, "the model has more columns, rows or non-zeros than an int can count");
    const std::vector<int> starts(matrix.start_.begin(), matrix.start_.end());
    const std::vector<int> indices(matrix.index_.begin(), matrix.index_.end());

    std::vector<double> lower = lp.col_lower_, upper = lp.col_upper_;
    std::vector<char> is_integer(lower.size());
    for (std::size_t column = 0; column < lp.integrality_.size(); ++column) {
        const HighsVarType type = lp.integrality_[column];
        is_integer[column] = type == HighsVarType::kInteger || type == HighsVarType::kSemiInteger;
        // These may also be 0, and the cuts must allow for that.
        if (type == HighsVarType::kSemiContinuous || type == HighsVarType::kSemiInteger) {
            lower[column] = std::min(lower[column], 0.0);
            upper[column] = std::max(upper[column], 0.0);
        }
    }

    splitcut_arrays arrays{};
    arrays.maximize = lp.sense_ == ObjSense::kMaximize;
    arrays.constant = lp.offset_;
    arrays.columns = static_cast<int>(lp.num_col_);
    arrays.cost = lp.col_cost_.data();
    arrays.column_lower = lower.data();
    arrays.column_upper = upper.data();
    arrays.is_integer = is_integer.data();
    arrays.rows = static_cast<int>(lp.num_row_);
    arrays.row_lower = lp.row_lower_.data();
    arrays.row_upper = lp.row_upper_.data();
    arrays.nonzeros = static_cast<int>(matrix.numNz());
    arrays.starts = starts.data();
    arrays.indices = indices.data();
    arrays.values = matrix.value_.data();
    return Problem(arrays);
}

inline void add_rows(Highs &highs, const std::vector<Cut> &cuts) {
    std::vector<double> lower, values;
    std::vector<HighsInt> starts, indices;
    for (const Cut &cut : cuts) {
        lower.push_back(cut.beta);
        starts.push_back(static_cast<HighsInt>(indices.size()));
        indices.insert(indices.end(), cut.alpha.indices.begin(), cut.alpha.indices.end());
        values.insert(values.end(), cut.alpha.values.begin(), cut.alpha.values.end());
    }
    const std::vector<double> upper(cuts.size(), kHighsInf);
    if (highs.addRows(static_cast<HighsInt>(cuts.size()), lower.data(), upper.data(),
                      static_cast<HighsInt>(indices.size()), starts.data(), indices.data(),
                      values.data()) == HighsStatus::kError)
        throw Error(SPLITCUT_ERROR_SOLVER, "HiGHS refused the cuts");
}

// Names the rows from `first` on, in a model that has names.
inline void name_rows(Highs &highs, HighsInt first) {
    const std::vector<std::string> &names = highs.getLp().row_names_;
    if (first == 0 || names.empty()) return;
    const std::unordered_set<std::string> taken(names.begin(), names.end());
    for (HighsInt row = first, number = 1; row < highs.getNumRow(); ++number) {
        const std::string name = "split_" + std::to_string(number);
        if (taken.count(name) == 0) highs.passRowName(row++, name);
    }
}

} // namespace detail

// Optimises over the split closure of the model in `highs`, and appends the binding cuts as rows split_1, split_2, ...
// They stay valid as long as no row, bound or integrality of the model is relaxed. The default limits are those of
// splitcut_strengthen_root, and the default feasibility tolerance is that of `highs`. If this throws, the model is
// unchanged.
inline Result strengthen(Highs &highs, const Options &options = {}) {
    if (highs.getModel().isQp()) throw Error(SPLITCUT_ERROR_INPUT, "the objective is quadratic");
#if HIGHS_VERSION_MAJOR > 1 || HIGHS_VERSION_MINOR >= 12
    if (highs.getNumLinearObjectives() > 0)
        throw Error(SPLITCUT_ERROR_INPUT, "objectives from addLinearObjective are not supported");
#endif
    if (highs.getOptions().small_matrix_value > 1e-9)
        throw Error(SPLITCUT_ERROR_INPUT, "small_matrix_value is above 1e-9, so HiGHS could make a cut invalid");
    const HighsInt rows = highs.getNumRow();
    const Options settled = detail::Host::with_tolerance(options, highs.getOptions().mip_feasibility_tolerance);
    Result result = detail::problem_of(highs.getLp()).strengthen_root(static_cast<int>(rows), settled);
    // New rows make HiGHS forget its solution, which is the start of the next run.
    HighsSolution start;
    if (highs.getSolution().value_valid) start.col_value = highs.getSolution().col_value;
    detail::add_rows(highs, result.cuts());
    detail::name_rows(highs, rows);
    if (!start.col_value.empty()) highs.setSolution(start);
    return result;
}

} // namespace splitcut

#endif
