#include "lp.h"

#include <cerrno>
#include <new>

#include "Highs.h"
#include "mip/HighsMipSolver.h"

namespace {

// An explicit instantiation may name private members, and its friends pass them on.
using Simplex = HEkk Highs::*;
using Btran = void (HSimplexNla::*)(HVector &, double, HighsTimerClock *) const;
Simplex simplex_member();
Btran scaled_btran();

template <Simplex simplex, Btran btran> struct Exposed {
    friend Simplex simplex_member() { return simplex; }
    friend Btran scaled_btran() { return btran; }
};

template struct Exposed<&Highs::ekk_instance_, &HSimplexNla::btranInScaledSpace>;

}  // namespace

// Rust declares this itself, since the task must be one that may unwind.
extern "C" bool splitcut_lp_attempt(void (*task)(void *), void *data) try {
    task(data);
    return true;
} catch (...) {
    return false;
}

lp_density splitcut_lp_density(const void *highs) {
    const HighsSimplexStats &stats = static_cast<const Highs *>(highs)->getSimplexStats();
    if (!stats.valid) return {};
    return {static_cast<double>(stats.last_invert_num_el), stats.col_aq_density, stats.row_ep_density,
            stats.row_ap_density};
}

bool splitcut_lp_edge_weights(const void *instance, double *columns, double *rows) {
    const Highs &highs = *static_cast<const Highs *>(instance);
    const double *weights = highs.getDualEdgeWeights();
    if (!weights || !highs.hasInvert()) return false;
    const HighsInt *basic = highs.getBasicVariablesArray(), width = highs.getNumCol();
    for (HighsInt at = 0; at < highs.getNumRow(); ++at)
        (basic[at] < width ? columns[basic[at]] : rows[basic[at] - width]) = weights[at];
    return true;
}

bool splitcut_lp_set_edge_weights(void *instance, const double *columns, const double *rows) {
    Highs &highs = *static_cast<Highs *>(instance);
    HEkk &simplex = highs.*simplex_member();
    if (simplex.status_.has_dual_steepest_edge_weights) return true;
    const HighsInt width = highs.getNumCol(), height = highs.getNumRow();
    std::vector<HighsInt> basic(height);
    if (!highs.getBasis().valid || highs.getBasicVariables(basic.data()) != HighsStatus::kOk || !highs.hasInvert())
        return false;

    simplex.dual_edge_weight_.resize(height);
    simplex.scattered_dual_edge_weight_.resize(width + height);
    HVector row;
    row.setup(height);
    for (HighsInt at = 0; at < height; ++at) {
        double &weight = simplex.dual_edge_weight_[at];
        weight = basic[at] >= 0 ? columns[basic[at]] : rows[-1 - basic[at]];
        if (weight > 0) continue;
        row.clear();
        row.index[row.count++] = at;
        row.array[at] = 1;
        (simplex.simplex_nla_.*scaled_btran())(row, 0.1, nullptr);
        weight = row.norm2();
    }
    simplex.status_.has_dual_steepest_edge_weights = true;
    return true;
}

int splitcut_lp_run(void *instance, bool (*is_stopped)(const void *), const void *data) {
    Highs &highs = *static_cast<Highs *>(instance);
    highs.setCallback([=](int, const std::string &, const HighsCallbackOutput *, HighsCallbackInput *answer, void *) {
        if (answer) answer->user_interrupt = is_stopped(data);
    });
    highs.startCallback(kCallbackSimplexInterrupt);
    highs.startCallback(kCallbackIpmInterrupt);
    errno = 0;
    const HighsStatus status = highs.run();
    // HiGHS catches its own exceptions, at times forgets the status that says so, and leaves its LP in pieces.
    const bool is_short = errno == ENOMEM || highs.getModelStatus() == HighsModelStatus::kMemoryLimit;
    if (status == HighsStatus::kError && (is_short || highs.getLp().is_moved_)) throw std::bad_alloc();
    highs.setCallback(HighsCallbackFunctionType());
    return static_cast<int>(status);
}

lp_found splitcut_lp_search(void *instance, const int32_t *integers, size_t count, lp_limits limits,
                            double *solution) try {
    Highs &highs = *static_cast<Highs *>(instance);
    if (highs.initializeMultiThreading() != HighsStatus::kOk) return {};
    HighsLp lp = highs.getLp();
    lp.ensureColwise();
    lp.integrality_.assign(lp.num_col_, HighsVarType::kContinuous);
    for (size_t at = 0; at < count; ++at) lp.integrality_[integers[at]] = HighsVarType::kInteger;

    // As in HighsPrimalHeuristics::solveSubMip.
    HighsOptions options = highs.getOptions();
    options.objective_bound = limits.cutoff;
    options.time_limit = limits.seconds;
    options.mip_max_nodes = limits.nodes;
    options.mip_max_stall_nodes = limits.nodes / 16;
    options.mip_pscost_minreliable = 0;
    options.mip_detect_symmetry = false;
    options.mip_heuristic_effort = 0.8;
    options.mip_heuristic_run_feasibility_jump = false;
    options.mip_rel_gap = 0;
    // A root of HiGHS's can restart without end, and then heeds neither the limit on nodes nor the order to stop.
    options.mip_allow_restart = false;
    HighsCallback callback(&highs);
    HighsProfiling profiling;
    HighsMipSolver solver(callback, options, lp, HighsSolution(), true, 1);
    // A sub-MIP has no callbacks. But it reads this record, and so do its own sub-MIPs. None of them writes it.
    static_assert(sizeof(HighsModelStatus) == sizeof(int32_t) && static_cast<int>(HighsModelStatus::kNotset) == 0);
    solver.initialiseTerminator(1, 0, reinterpret_cast<HighsModelStatus *>(const_cast<int32_t *>(limits.stop)));
    profiling.initialize(solver.timer_, false);
    solver.setProfiling(&profiling);
    solver.run();

    const bool has_solution = solver.solution_objective_ < limits.cutoff && solver.solution_.size() == lp.col_cost_.size();
    if (has_solution) std::copy(solver.solution_.begin(), solver.solution_.end(), solution);
    const HighsModelStatus status = solver.modelstatus_;
    return {has_solution, status == HighsModelStatus::kOptimal || status == HighsModelStatus::kInfeasible,
            static_cast<double>(solver.total_lp_iterations_), static_cast<double>(solver.numNonzero())};
} catch (...) {
    return {};
}
