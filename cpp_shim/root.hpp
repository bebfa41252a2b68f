// The root of HiGHS's MIP solver: its LP on the way to the separator, and the cuts on their way back.
//
// Everything here is in the solver's own model, which is presolved, and rescaled even when presolve is off.
#pragma once

#include <algorithm>
#include <cstdint>
#include <vector>

#include "cuts.hpp"
#include "mip/HighsMipSolverData.h"
#include "shim.h"

namespace splitcut_shim {

static_assert(sizeof(HighsInt) == sizeof(int32_t) && sizeof(HighsBasisStatus) == sizeof(uint8_t));

// A copy of the root LP's rows, and a view of the rest. It lasts until the LP changes.
class RootCopy {
public:
    explicit RootCopy(const HighsMipSolver &solver) : solver_(solver), lp_(solver.mipdata_->getLp()) {
        for (HighsInt column = 0; column < lp_.numCols(); ++column) is_integer_.push_back(solver.isColIntegral(column));
        const auto &presolved = solver.mipdata_->postSolveStack;
        for (HighsInt column = 0; column < lp_.numCols(); ++column)
            original_column_.push_back(presolved.getOrigColIndex(column));
        for (HighsInt row = 0; row < lp_.getNumModelRows(); ++row) original_row_.push_back(presolved.getOrigRowIndex(row));
        for (HighsInt row = 0; row < lp_.numRows(); ++row) {
            HighsInt length;
            const HighsInt *index;
            const double *value;
            lp_.getRow(row, length, index, value);
            index_.insert(index_.end(), index, index + length);
            value_.insert(value_.end(), value, value + length);
            start_.push_back(static_cast<HighsInt>(index_.size()));
        }
    }

    shim_root view() const {
        const HighsLp &lp = lp_.getLp();
        const HighsBasis &basis = lp_.getLpSolver().getBasis();
        const HighsOptions &options = *solver_.options_mip_;
        shim_root root{};
        root.lp = {false,
                   0.0,
                   is_integer_.size(),
                   lp.col_cost_.data(),
                   lp.col_lower_.data(),
                   lp.col_upper_.data(),
                   is_integer_.data(),
                   {start_.size() - 1, lp.row_lower_.data(), lp.row_upper_.data(), start_.data(), index_.data(),
                    value_.data()}};
        root.model_rows = static_cast<size_t>(lp_.getNumModelRows());
        root.original_column = original_column_.data();
        root.original_row = original_row_.data();
        root.column_status = reinterpret_cast<const uint8_t *>(basis.col_status.data());
        root.row_status = reinterpret_cast<const uint8_t *>(basis.row_status.data());
        root.objective = lp_.getObjective();
        root.objective_without_cuts = solver_.mipdata_->firstlpsolobj;
        // The pool stores a cut as it is. The LP drops small entries, and so does the presolve of a restart.
        root.epsilon = std::max(options.small_matrix_value, lp_.getLpSolver().getOptions().small_matrix_value);
        root.feasibility_tolerance = options.mip_feasibility_tolerance;
        return root;
    }

private:
    const HighsMipSolver &solver_;
    const HighsLpRelaxation &lp_;
    std::vector<uint8_t> is_integer_;
    std::vector<HighsInt> start_{0}, index_, original_column_, original_row_;
    std::vector<double> value_;
};

// The root, from the end of HiGHS's own cut loop on.
class Root {
public:
    Root(HighsMipSolver &solver, HighsInt workers)
        : solver_(solver), data_(*solver.mipdata_), lp_(data_.getLp()), workers_(workers) {}

    // Why the LP should not be separated now, or null.
    const char *obstacle() const {
        if (!lp_.scaledOptimal(lp_.getStatus()) || !lp_.getLpSolver().getBasis().valid)
            return "the root LP has no optimum";
        return lp_.getFractionalIntegers().empty() ? "the root LP's solution is integral" : nullptr;
    }

    // Whether the cuts have left nothing to search.
    bool is_closed() const { return is_closed_; }

    // Puts the cuts into the pool and the LP, and solves that. Returns the number of rows that they added to it.
    HighsInt take(const shim_rows &cuts) {
        const HighsInt applied = add_cuts(solver_, cuts, workers_);
        evaluate();
        data_.printDisplayLine();
        return applied;
    }

private:
    // Propagates, solves the LP and moves the bound, as HiGHS does at the end of its own cut loop.
    void evaluate() {
        const HighsInt iteration_limit = lp_.getLpSolver().getOptions().simplex_iteration_limit;
        lp_.setIterationLimit();
        const HighsLpRelaxation::Status status = data_.evaluateRootLp(data_.workers.front());
        lp_.setIterationLimit(iteration_limit);
        is_closed_ = status == HighsLpRelaxation::Status::kInfeasible;
        if (lp_.scaledOptimal(status)) {
            data_.rootlpsol = lp_.getSolution().col_value;
            data_.rootlpsolobj = lp_.getObjective();
        }
    }

    HighsMipSolver &solver_;
    HighsMipSolverData &data_;
    HighsLpRelaxation &lp_;
    const HighsInt workers_;
    bool is_closed_ = false;
};

}  // namespace splitcut_shim
