// HiGHS's branch and cut, with the separator at its root and between its dives.
//
// No callback of HiGHS can add a cut. So this constructs the MIP solver itself, as HiGHS's solveMip does, and reaches
// into it from the callback that asks for solutions, which comes at the right moments.
#pragma once

#include <algorithm>
#include <cmath>
#include <exception>
#include <optional>
#include <utility>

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
            follow_restart();
            if (event == kCallbackMipInterrupt)
                answer->user_interrupt = should_stop();
            else if (state->external_solution_query_origin == kExternalMipSolutionQueryOriginEvaluateRootNode1)
                end_round();
            else if (state->external_solution_query_origin == kExternalMipSolutionQueryOriginEvaluateRootNode2)
                separate_root();
            else if (state->external_solution_query_origin == kExternalMipSolutionQueryOriginEvaluateRootNode4)
                leave_root_node();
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
        log_summary(highs_, guest_, obstacle_);

        const double violation =
            std::max({solver_.bound_violation_, solver_.row_violation_, solver_.integrality_violation_});
        if (solver_.solution_objective_ != kHighsInf && violation <= highs_.getOptions().mip_feasibility_tolerance) {
            std::copy_n(solver_.solution_.begin(), highs_.getNumCol(), solution);
            result.objective = solver_.solution_objective_;
        }
        result.root_bound = *root_bound_;
        result.dual_bound = solver_.dual_bound_;
        result.primal_dual_integral = solver_.primal_dual_integral_;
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

    // A restart renumbers and rescales the columns, and shifts the objective.
    void follow_restart() {
        if (std::exchange(restarts_, solver_.mipdata_->numRestarts) == solver_.mipdata_->numRestarts) return;
        guest_.leave_root(guest_.data, true);
        is_in_tree_ = false;
    }

    // The workers of a tree that has been restarted live on until the new root is over. A cut in their LPs would never age.
    HighsInt workers() const { return is_in_tree_ ? static_cast<HighsInt>(solver_.mipdata_->lps.size()) : 1; }

    // A round of HiGHS's own cuts has ended. The separator may begin its work, and give HiGHS a solution.
    void end_round() {
        ++root_rounds_;
        is_in_cut_loop_ = true;
        if (guest_.keeps_root(guest_.data))
            guest_.poll(guest_.data);
        else if (wants_root() && !Root(solver_, workers()).obstacle())
            offer_root();
        is_in_cut_loop_ = false;
        rethrow();
    }

    // HiGHS's own cut loop has ended, for the first time or after a restart.
    void separate_root() {
        Root root(solver_, workers());
        while (wants_root() && is_ready(root) && run_guest(root)) continue;
        if (!guest_.keeps_root(guest_.data)) guest_.leave_root(guest_.data, false);
        if (root.is_closed()) close();
    }

    bool wants_root() {
        const HighsLpRelaxation &lp = solver_.mipdata_->getLp();
        return guest_.wants_root(guest_.data, &host_, lp.numRows() + lp.numCols(), lp.numNonzeros());
    }

    // The test at the end of HighsMipSolverData::evaluateRootNode.
    bool is_restart_due() const {
        const HighsOptions &options = highs_.getOptions();
        const HighsMipSolverData &data = *solver_.mipdata_;
        const double inactive = data.percentageInactiveIntegers();
        return options.mip_allow_restart && options.presolve != kHighsOffString &&
               (inactive >= 2.5 || (inactive > 0 && data.numRestarts == 0));
    }

    shim_search state() const {
        const HighsMipSolverData &data = *solver_.mipdata_;
        const HighsOptions &options = highs_.getOptions();
        const HighsDomain &domain = data.getDomain();
        const double offset = solver_.model_->offset_, user_cutoff = options.objective_bound - offset;
        const bool has_solution = data.upper_bound <= user_cutoff && std::isfinite(data.upper_bound);
        // A solution right at one of HiGHS's limits is still wanted.
        const auto beyond = [&](double limit) {
            return std::nextafter(has_solution ? limit : user_cutoff + data.feastol, kHighsInf);
        };
        return {data.num_nodes,
                data.total_lp_iterations,
                root_rounds_,
                domain.infeasible() ? data.upper_bound : data.lower_bound,
                std::min(data.upper_bound, user_cutoff),
                beyond(data.optimality_limit),
                beyond(data.upper_limit),
                has_solution,
                data.feastol,
                offset,
                data.numRestarts,
                static_cast<double>(data.pruned_treeweight),
                options.time_limit - solver_.timer_.read(),
                highs::parallel::num_threads(),
                workers(),
                options.mip_max_nodes <= 1,
                !is_in_tree_ && is_restart_due(),
                is_in_cut_loop_,
                data.upper_limit,
                options.mip_heuristic_effort > 0,
                domain.col_lower_.size(),
                domain.col_lower_.data(),
                domain.col_upper_.data(),
                data.incumbent.size() == domain.col_lower_.size() ? data.incumbent.data() : nullptr};
    }

    // HiGHS asks this before each test of its limits. It gets our bound only now, so that its search stays its own.
    bool should_stop() {
        if (is_asking_) return false;
        const bool is_interrupted = guest_.is_interrupted(guest_.data);
        take_bound(is_interrupted);
        // The presolve of a restart forgets the status, and HiGHS would then call our stop an interrupt.
        if (is_closed_) close();
        if (is_closed_ || is_interrupted) return true;
        if (is_at_limit()) take_bound(true);
        return false;
    }

    void take_bound(bool is_last) {
        const shim_bound bound = guest_.bound(guest_.data, is_last);
        if (bound.value > solver_.mipdata_->lower_bound) solver_.mipdata_->updateLowerBound(bound.value);
        if (bound.ends_solve) close();
    }

    bool is_at_limit() {
        is_asking_ = true;
        const bool is_reached = solver_.mipdata_->checkLimits();
        is_asking_ = false;
        return is_reached;
    }

    bool try_solution(const double *values) {
        HighsMipSolverData &data = *solver_.mipdata_;
        if (data.getDomain().infeasible()) return false;
        const double before = data.upper_bound;
        data.trySolution({values, values + solver_.numCol()}, kSolutionSourceUserSolution);
        return data.upper_bound < before;
    }

    // HiGHS's heuristics at the root are over, and it is about to restart or to branch.
    void leave_root_node() {
        if (!guest_.keeps_root(guest_.data)) return;
        Root root(solver_, workers());
        take(root, guest_.poll(guest_.data));
        if (root.is_closed()) close();
    }

    // Brings the root's LP up to date with what the separator has done. Returns the number of rows added.
    HighsInt take(Root &root, const shim_rows &cuts) {
        rethrow();
        const HighsDomain &domain = solver_.mipdata_->getDomain();
        const bool has_changed = cuts.count > 0 || domain.infeasible() || !domain.getChangedCols().empty();
        const HighsInt applied = has_changed && !guest_.is_interrupted(guest_.data) ? root.take(cuts) : 0;
        cuts_applied_ += applied;
        return applied;
    }

    bool is_ready(const Root &root) {
        const char *obstacle = solver_.mipdata_->checkLimits() ? "HiGHS stopped first" : root.obstacle();
        if (obstacle) obstacle_ = obstacle;
        return !obstacle;
    }

    // True if that leaves a new LP to separate.
    bool run_guest(Root &root) { return take(root, offer_root()) > 0 && !root.is_closed(); }

    shim_rows offer_root() {
        const RootCopy copy(solver_);
        const shim_root view = copy.view();
        return guest_.separate_root(guest_.data, &view);
    }

    // HiGHS does not expect this callback to finish the search, but next it asks whether to stop. It keeps a status
    // that is set by then, and turns "infeasible" into "optimal" if it has a solution.
    void close() {
        is_closed_ = true;
        if (solver_.modelstatus_ == HighsModelStatus::kNotset) solver_.modelstatus_ = HighsModelStatus::kInfeasible;
    }

    // No node is open in the LP now, so it can take global cuts.
    void before_dive(double bound) {
        const bool has_dived = root_bound_.has_value();
        if (!has_dived) root_bound_ = bound;
        if (has_dived && !highs_.getOptions().mip_allow_cut_separation_at_nodes) guest_.leave_root(guest_.data, false);
        is_in_tree_ = true;
        // The first dive of a run counts on the root's being in the queue, which a solution could prune.
        const HighsMipSolverData &data = *solver_.mipdata_;
        if (!guest_.keeps_root(guest_.data) || data.num_nodes <= data.num_nodes_before_run) return;
        const shim_rows cuts = guest_.poll(guest_.data);
        rethrow();
        if (cuts.count > 0) cuts_applied_ += add_cuts(solver_, cuts, workers());
    }

    // Runs a step that the separator has asked for. An exception must not pass through Rust, so it waits for `rethrow`.
    template <class Step> static void attempt(void *self, Step step) {
        Search &search = *static_cast<Search *>(self);
        try {
            if (!search.failure_) step(search);
        } catch (...) {
            search.failure_ = std::current_exception();
        }
    }

    void rethrow() const {
        if (failure_) std::rethrow_exception(failure_);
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
    HighsInt restarts_ = 0;
    std::exception_ptr failure_;
    const shim_host host_{
        this, [](void *self) { return static_cast<Search *>(self)->state(); },
        [](void *self, const double *values) {
            bool is_best = false;
            attempt(self, [&](Search &search) { is_best = search.try_solution(values); });
            return is_best;
        },
        [](void *self, const char *line) { attempt(self, [&](Search &search) { log_line(search.highs_, line); }); }};
    bool is_asking_ = false;
    bool is_closed_ = false;
    bool is_in_tree_ = false;
    bool is_in_cut_loop_ = false;
};

}  // namespace splitcut_shim
