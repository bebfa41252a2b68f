// Through HiGHS's public interface, a MIP solve asks whether to stop only between its LPs, and one degenerate LP can
// take minutes. So this constructs the MIP solver itself, and gives its LP solver a callback too.

#include "milp.h"

#include "Highs.h"
#include "mip/HighsMipSolverData.h"

namespace {

bool search(Highs &highs, const milp_watcher &watcher) {
    if (highs.initializeMultiThreading() != HighsStatus::kOk) return false;
    HighsProfiling profiling;
    HighsCallback callback(&highs);
    HighsMipSolver solver(callback, highs.getOptions(), highs.getLp(), {});

    // The solver's own count leaves out the LP that is running, and ours the LPs of its heuristics.
    int64_t polls = 0;
    const auto is_over = [&] {
        const HighsMipSolverData &data = *solver.mipdata_;
        return watcher.is_over(watcher.data, data.num_nodes, std::max<int64_t>(polls, data.total_lp_iterations));
    };
    const auto on_iteration = [&](int, const std::string &, const HighsCallbackOutput *, HighsCallbackInput *answer,
                                  void *) {
        ++polls;
        answer->user_interrupt = is_over();
    };
    callback.user_callback = [&](int event, const std::string &, const HighsCallbackOutput *state,
                                 HighsCallbackInput *answer, void *) {
        HighsMipSolverData &data = *solver.mipdata_;
        if (event == kCallbackMipInterrupt) {
            answer->user_interrupt = is_over();
        } else if (event == kCallbackMipSolution) {
            if (state->mip_solution.size() == static_cast<size_t>(highs.getNumCol()))
                watcher.found(watcher.data, state->objective_function_value, state->mip_solution.data());
        } else if (state->external_solution_query_origin == kExternalMipSolutionQueryOriginAfterSetup) {
            // The analytic centre cannot be interrupted, and root cuts, whose rounds depend on this size, only cost.
            data.analyticCenterComputed = true;
            data.maxTreeSizeLog2 = 0;
            data.getLp().getLpSolver().setCallback(on_iteration);
            data.getLp().getLpSolver().startCallback(kCallbackSimplexInterrupt);
        }
    };
    for (const auto event : {kCallbackMipInterrupt, kCallbackMipSolution, kCallbackMipUserSolution})
        callback.active[event] = true;

    profiling.initialize(solver.timer_, false);
    solver.setProfiling(&profiling);
    solver.run();
    return solver.modelstatus_ != HighsModelStatus::kSolveError;
}

}  // namespace

bool splitcut_milp_search(void *highs, const milp_watcher *watcher) {
    try {
        return search(*static_cast<Highs *>(highs), *watcher);
    } catch (...) {
        return false;
    }
}
