// HiGHS's branch and cut, with the separator at its root and between its dives.
//
// No callback of HiGHS can add a cut. So this constructs the MIP solver itself, as HiGHS's solveMip does, and reaches
// into it from the callback that asks for solutions, which comes at the right moments.
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>

#include "Highs.h"
#include "root.hpp"

namespace splitcut_shim {

inline void log_line(const Highs &highs, const char *line) {
    highsLogUser(highs.getOptions().log_options, HighsLogType::kInfo, "%s\n", line);
}

inline void log_summary(const Highs &highs, const shim_guest &guest, const char *obstacle) {
    if (const char *line = guest.summary(guest.data, obstacle)) log_line(highs, line);
}

class Search {
public:
    // `highs` holds the options, the model and any start, and has started its threads.
    Search(Highs &highs, const shim_guest &guest)
        : highs_(highs), guest_(guest), callback_(&highs),
          solver_(callback_, highs.getOptions(), highs.getLp(), highs.getSolution()) {
        callback_.user_callback = [this](int event, const std::string &, const HighsCallbackOutput *state,
                                         HighsCallbackInput *answer, void *) {
            if (event == kCallbackMipInterrupt)
                answer->user_interrupt = is_closed_ || guest_.is_interrupted(guest_.data);
            else if (state->external_solution_query_origin == kExternalMipSolutionQueryOriginEvaluateRootNode1)
                ++root_rounds_;
            else if (state->external_solution_query_origin == kExternalMipSolutionQueryOriginEvaluateRootNode2)
                separate_root();
            else if (state->external_solution_query_origin == kExternalMipSolutionQueryOriginBeforeDive)
                before_dive(state->mip_dual_bound);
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
        if (solver_.modelstatus_ == HighsModelStatus::kTimeLimit)
            obstacle_ = "HiGHS stopped (time limit) before its own separators stalled";
        if (solver_.modelstatus_ == HighsModelStatus::kInterrupt)
            obstacle_ = "HiGHS stopped (interrupted) before its own separators stalled";
        if (!root_bound_) root_bound_ = solver_.dual_bound_;
        guest_.leave_root(guest_.data);
        if (!is_summarised_) summarise();

        const double violation =
            std::max({solver_.bound_violation_, solver_.row_violation_, solver_.integrality_violation_});
        if (solver_.solution_objective_ != kHighsInf && violation <= highs_.getOptions().mip_feasibility_tolerance) {
            std::copy_n(solver_.solution_.begin(), highs_.getNumCol(), solution);
            result.objective = solver_.solution_objective_;
        }
        result.root_bound = *root_bound_;
        result.dual_bound = solver_.dual_bound_;
        result.nodes = solver_.node_count_;
        result.iterations = solver_.total_lp_iterations_;
        result.cuts_applied = cuts_applied_;
        return within_objective_bound(solver_.modelstatus_, result);
    }

private:
    // HiGHS prunes all that is beyond its option objective_bound, which it takes for the objective turned into one to
    // minimise. Yet it calls a solution out there optimal, if a heuristic has found one, and takes it for the dual bound.
    HighsModelStatus within_objective_bound(HighsModelStatus status, shim_result &result) const {
        const HighsOptions &options = highs_.getOptions();
        const double sign = static_cast<int>(highs_.getLp().sense_), limit = options.objective_bound;
        const double slack = options.mip_feasibility_tolerance * std::max(1.0, std::abs(limit));
        const bool is_over = status == HighsModelStatus::kOptimal || status == HighsModelStatus::kInfeasible;
        if (limit == kHighsInf || sign * result.objective <= limit + slack) return status;
        for (double *bound : {&result.root_bound, &result.dual_bound}) *bound = sign * std::min(sign * *bound, limit);
        if (!is_over) return status;
        result.objective = NAN;
        result.dual_bound = sign * limit;
        return HighsModelStatus::kObjectiveBound;
    }

    // HiGHS's own cut loop has ended, for the first time or after a restart.
    void separate_root() {
        Root root(solver_);
        guest_.leave_root(guest_.data);
        restarts_at_root_ = solver_.mipdata_->numRestarts;
        bool has_run = false;
        while (wants_root() && is_ready(root)) {
            is_summarised_ = false;
            has_run = true;
            if (!run_guest(root)) break;
        }
        if (has_run && !guest_.keeps_root(guest_.data)) summarise();
        if (root.is_closed()) close();
    }

    bool wants_root() const {
        const shim_search search = state();
        return guest_.wants_root(guest_.data, &search);
    }

    shim_search state() const {
        const HighsMipSolverData &data = *solver_.mipdata_;
        const HighsOptions &options = highs_.getOptions();
        const auto log = [](const void *highs, const char *line) { log_line(*static_cast<const Highs *>(highs), line); };
        const double offset = solver_.model_->offset_, solution = offset + data.upper_bound;
        const double allowed_gap = std::max(options.mip_abs_gap, options.mip_rel_gap * std::abs(solution));
        return {data.num_nodes,
                data.total_lp_iterations,
                root_rounds_,
                offset + data.lower_bound,
                std::min(solution, options.objective_bound),
                solution <= options.objective_bound && std::isfinite(solution) ? allowed_gap : 0.0,
                options.time_limit - solver_.timer_.read(),
                highs::parallel::num_threads(),
                std::max(1, static_cast<int32_t>(data.workers.size())),
                options.mip_max_nodes <= 1,
                log,
                &highs_};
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
        const shim_search search = state();
        const shim_rows cuts = guest_.separate_root(guest_.data, &search, &view);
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

    // No node is open in the LP now, so it can take global cuts.
    void before_dive(double bound) {
        const bool is_in_tree = root_bound_.has_value();
        if (!is_in_tree) root_bound_ = bound;
        if (is_in_tree && !highs_.getOptions().mip_allow_cut_separation_at_nodes) guest_.leave_root(guest_.data);
        // A restart renumbers and rescales the columns.
        if (solver_.mipdata_->numRestarts != restarts_at_root_) guest_.leave_root(guest_.data);
        if (guest_.keeps_root(guest_.data)) {
            const shim_search search = state();
            const shim_rows cuts = guest_.poll(guest_.data, &search);
            if (cuts.count > 0) cuts_applied_ += add_cuts(solver_, cuts);
        } else if (!is_summarised_) {
            summarise();
        }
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
    int64_t root_rounds_ = 0;
    HighsInt restarts_at_root_ = 0;
    bool is_closed_ = false;
    bool is_summarised_ = false;
};

}  // namespace splitcut_shim
