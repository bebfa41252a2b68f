// HiGHS's branch and cut, with the separator at its root.
//
// No callback of HiGHS can add a cut. So this constructs the MIP solver itself, as HiGHS's solveMip does, and reaches
// into it from the callback that asks for solutions, which comes at the right moments.
#pragma once

#include <algorithm>
#include <optional>

#include "Highs.h"
#include "root.hpp"

namespace splitcut_shim {

inline void log_summary(const Highs &highs, const shim_guest &guest, const char *obstacle) {
    if (const char *line = guest.summary(guest.data, obstacle))
        highsLogUser(highs.getOptions().log_options, HighsLogType::kInfo, "%s\n", line);
}

class Search {
public:
    // `highs` holds the options and the model, and has started its threads.
    Search(Highs &highs, const shim_guest &guest)
        : highs_(highs), guest_(guest), callback_(&highs), solver_(callback_, highs.getOptions(), highs.getLp(), {}) {
        callback_.user_callback = [this](int event, const std::string &, const HighsCallbackOutput *state,
                                         HighsCallbackInput *answer, void *) {
            if (event == kCallbackMipInterrupt)
                answer->user_interrupt = is_closed_ || guest_.is_interrupted(guest_.data);
            else if (state->external_solution_query_origin == kExternalMipSolutionQueryOriginEvaluateRootNode2)
                separate_root();
            else if (state->external_solution_query_origin == kExternalMipSolutionQueryOriginBeforeDive)
                leave_root(state->mip_dual_bound);
        };
        callback_.active[kCallbackMipInterrupt] = callback_.active[kCallbackMipUserSolution] = true;
    }

    Search(const Search &) = delete;
    Search &operator=(const Search &) = delete;

    HighsModelStatus run(double *solution, shim_result &result) {
        profiling_.initialize(solver_.timer_, false);
        solver_.setProfiling(&profiling_);
        solver_.run();
        if (solver_.mipdata_->total_lp_iterations == 0 && solver_.node_count_ == 0)
            obstacle_ = "HiGHS solved no LP at the root";
        leave_root(solver_.dual_bound_);

        const double violation =
            std::max({solver_.bound_violation_, solver_.row_violation_, solver_.integrality_violation_});
        if (solver_.solution_objective_ != kHighsInf && violation <= highs_.getOptions().mip_feasibility_tolerance) {
            std::copy_n(solver_.solution_.begin(), highs_.getNumCol(), solution);
            result.objective = solver_.solution_objective_;
        }
        result.root_bound = *root_bound_;
        result.dual_bound = solver_.dual_bound_;
        result.nodes = solver_.node_count_;
        result.cuts_applied = cuts_applied_;
        return solver_.modelstatus_;
    }

private:
    // HiGHS's own cut loop has ended, for the first time or after a restart.
    void separate_root() {
        Root root(solver_);
        bool has_run = false;
        while (guest_.wants_run(guest_.data, !has_run) && is_ready(root)) {
            has_run = true;
            if (!run_guest(root)) break;
        }
        if (has_run) summarise();
        if (root.is_closed()) close();
    }

    bool is_ready(const Root &root) {
        const char *obstacle = solver_.mipdata_->checkLimits() ? "HiGHS stopped first" : root.obstacle();
        if (obstacle) obstacle_ = obstacle;
        return !obstacle;
    }

    // True if that leaves a new LP to separate.
    bool run_guest(Root &root) {
        const RootCopy copy(solver_);
        const shim_root view = copy.view();
        const shim_rows cuts = guest_.separate(guest_.data, &view);
        if (cuts.count == 0 || guest_.is_interrupted(guest_.data)) return false;
        const HighsInt applied = root.take(cuts);
        cuts_applied_ += applied;
        return applied > 0 && !root.is_closed();
    }

    // HiGHS does not expect this callback to finish the search, but next it asks whether to stop. It keeps a status
    // that is set by then, and turns "infeasible" into "optimal" if it has a solution.
    void close() {
        is_closed_ = true;
        if (solver_.modelstatus_ == HighsModelStatus::kNotset) solver_.modelstatus_ = HighsModelStatus::kInfeasible;
    }

    void leave_root(double bound) {
        if (!root_bound_) root_bound_ = bound;
        if (!is_summarised_) summarise();
    }

    void summarise() {
        log_summary(highs_, guest_, obstacle_);
        is_summarised_ = true;
    }

    const Highs &highs_;
    const shim_guest &guest_;
    HighsProfiling profiling_;
    HighsCallback callback_;
    HighsMipSolver solver_;
    std::optional<double> root_bound_;
    const char *obstacle_ = "the root was over before HiGHS's own separators stalled";
    int64_t cuts_applied_ = 0;
    bool is_closed_ = false;
    bool is_summarised_ = false;
};

}  // namespace splitcut_shim
