// A solve in the bundled HiGHS, from the options and the model to the result. Its parts are headers
// because HiGHS's headers take most of the time to compile.

#include "shim.h"

#include <cmath>
#include <cstdio>
#include <new>
#include <stdexcept>
#include <string>

#include "search.hpp"

namespace splitcut_shim {
namespace {

struct BadInput : std::runtime_error {
    using std::runtime_error::runtime_error;
};

// Joins HiGHS's worker threads, since none may outlive the call, and the next solve may ask for another number.
struct ThreadsJoiner {
    ~ThreadsJoiner() { Highs::resetGlobalScheduler(true); }
};

// Highs::run acts on these around the MIP solver, so here they would do nothing, or lack their timers.
constexpr const char *kUnsupportedOptions[] = {
    "read_solution_file", "read_basis_file",      "write_model_file",           "solution_file",
    "write_basis_file",   "write_iis_model_file", "write_presolved_model_file", "user_objective_scale",
    "user_bound_scale",   "highs_analysis_level"};

void set_option(Highs &highs, const std::string &name, const std::string &value) {
    HighsOptionType type;
    if (highs.getOptionType(name, type) != HighsStatus::kOk) throw BadInput("HiGHS has no option \"" + name + '"');
    // An options file that HiGHS has written lists these too, with their defaults.
    const bool is_default = value == (type == HighsOptionType::kString ? "" : "0");
    for (const char *unsupported : kUnsupportedOptions)
        if (name == unsupported && !is_default)
            throw BadInput("HiGHS's option " + name + " cannot be used with splitcut");
    // HiGHS would take an empty number for 0.
    if ((value.empty() && type != HighsOptionType::kString) || highs.setOptionValue(name, value) == HighsStatus::kError)
        throw BadInput("HiGHS's option " + name + " cannot be \"" + value + '"');
}

void pass_model(Highs &highs, const shim_model &model) {
    const shim_rows &rows = model.rows;
    const std::vector<HighsInt> integrality(model.is_integer, model.is_integer + model.columns);
    const bool is_mip = std::count(integrality.begin(), integrality.end(), 1) > 0;
    const HighsStatus status =
        highs.passModel(static_cast<HighsInt>(model.columns), static_cast<HighsInt>(rows.count), rows.start[rows.count],
                        static_cast<HighsInt>(MatrixFormat::kRowwise), model.maximises ? -1 : 1, model.constant,
                        model.cost, model.lower, model.upper, rows.lower, rows.upper, rows.start, rows.index,
                        rows.value, is_mip ? integrality.data() : nullptr);
    if (status == HighsStatus::kError || highs.getLp().has_infinite_cost_)
        throw BadInput("HiGHS refuses the model: a number in it is too large (see its option large_matrix_value)");
}

// An explicit instantiation may name a private member, and its friend passes it on.
using Step = HighsStatus (Highs::*)();
Step completion();
template <Step step> struct ExposedHighs {
    friend Step completion() { return step; }
};
template struct ExposedHighs<&Highs::completeSolutionFromDiscreteAssignment>;

// As Highs::run does, this completes a start that is partial or infeasible from its integer values.
void set_start(Highs &highs, const double *values) {
    HighsSolution start;
    start.col_value.assign(values, values + highs.getNumCol());
    if (highs.setSolution(start) == HighsStatus::kError || (highs.*completion())() == HighsStatus::kError)
        throw BadInput("HiGHS refuses the start");
}

// Why the model is none for the MIP solver, or null.
const char *obstacle(const Highs &highs) {
    const HighsLp &lp = highs.getLp();
    if (!lp.isMip() || highs.getOptions().solve_relaxation) return "no column has to be integer";
    const double tolerance = highs.getOptions().mip_feasibility_tolerance;
    for (HighsInt column = 0; column < lp.num_col_; ++column) {
        const double lower = lp.col_lower_[column], upper = lp.col_upper_[column];
        const bool is_integer = lp.integrality_[column] == HighsVarType::kInteger;
        if (is_integer ? std::ceil(lower - tolerance) > std::floor(upper + tolerance) : lower > upper)
            return "the bounds of a column leave it no value";
    }
    for (HighsInt row = 0; row < lp.num_row_; ++row)
        if (lp.row_lower_[row] > lp.row_upper_[row]) return "the sides of a row cross";
    return nullptr;
}

// HiGHS calls a model without columns empty, whatever its rows ask for.
HighsModelStatus solve_empty(const HighsLp &lp, shim_result &result) {
    for (HighsInt row = 0; row < lp.num_row_; ++row)
        if (lp.row_lower_[row] > 0 || lp.row_upper_[row] < 0) return HighsModelStatus::kInfeasible;
    result.root_bound = result.dual_bound = result.objective = lp.offset_;
    return HighsModelStatus::kOptimal;
}

// Leaves it all to HiGHS.
HighsModelStatus solve_plainly(Highs &highs, const shim_guest &guest, double *solution, shim_result &result) {
    if (highs.getNumCol() == 0) return solve_empty(highs.getLp(), result);
    highs.setCallback([&guest](int, const std::string &, const HighsCallbackOutput *, HighsCallbackInput *answer,
                               void *) { answer->user_interrupt = guest.is_interrupted(guest.data); });
    for (const auto event : {kCallbackSimplexInterrupt, kCallbackIpmInterrupt, kCallbackMipInterrupt})
        highs.startCallback(event);
    highs.run();
    if (highs.getInfo().primal_solution_status == kSolutionStatusFeasible) {
        std::copy_n(highs.getSolution().col_value.begin(), highs.getNumCol(), solution);
        result.objective = highs.getInfo().objective_function_value;
    }
    if (highs.getModelStatus() == HighsModelStatus::kOptimal) result.root_bound = result.dual_bound = result.objective;
    return highs.getModelStatus();
}

// The names that every host reports.
const char *status_name(const Highs &highs, HighsModelStatus status, int64_t nodes) {
    switch (status) {
        case HighsModelStatus::kOptimal: return "optimal";
        case HighsModelStatus::kInfeasible: return "infeasible";
        case HighsModelStatus::kUnbounded: return "unbounded";
        case HighsModelStatus::kUnboundedOrInfeasible: return "infeasible_or_unbounded";
        case HighsModelStatus::kInterrupt: return "interrupted";
        case HighsModelStatus::kTimeLimit: return "time_limit";
        case HighsModelStatus::kIterationLimit: return "iteration_limit";
        case HighsModelStatus::kMemoryLimit: return "memory_limit";
        case HighsModelStatus::kObjectiveBound:
        case HighsModelStatus::kObjectiveTarget: return "objective_limit";
        case HighsModelStatus::kSolutionLimit:
            return nodes >= highs.getOptions().mip_max_nodes ? "node_limit" : "solution_limit";
        case HighsModelStatus::kUnknown: return "unknown";
        default: throw std::runtime_error(highs.modelStatusToString(status));
    }
}

void solve(const shim_model &model, const shim_option *options, size_t option_count, const double *start,
           const shim_guest &guest, double *solution, shim_result &result) {
    if (highsVersionMajor() != HIGHS_VERSION_MAJOR || highsVersionMinor() != HIGHS_VERSION_MINOR ||
        highsVersionPatch() != HIGHS_VERSION_PATCH)
        throw std::runtime_error("the program links another version of it than the one that splitcut was built for");
    const ThreadsJoiner joiner;
    Highs highs;
    highs.setOptionValue("output_flag", false);
    for (size_t at = 0; at < option_count; ++at) set_option(highs, options[at].name, options[at].value);
    pass_model(highs, model);
    result.feasibility_tolerance = highs.getOptions().mip_feasibility_tolerance;
    result.is_relaxation = highs.getOptions().solve_relaxation;
    if (highs.initializeMultiThreading() != HighsStatus::kOk) throw std::runtime_error("it cannot start its threads");

    HighsModelStatus status;
    if (const char *reason = obstacle(highs)) {
        status = solve_plainly(highs, guest, solution, result);
        log_summary(highs, guest, reason);
    } else {
        if (start) set_start(highs, start);
        log_line(highs, (std::string("This is splitcut's own copy of HiGHS ") + highsVersion()).c_str());
        status = Search(highs, guest).run(solution, result);
    }
    result.status = status_name(highs, status, result.nodes);
}

}  // namespace
}  // namespace splitcut_shim

shim_code splitcut_shim_solve(const shim_model *model, const shim_option *options, size_t option_count,
                              const double *start, const shim_guest *guest, double *solution, shim_result *result) {
    *result = {"unknown", NAN, NAN, NAN, NAN, NAN, false, 0, 0, 0, {}};
    try {
        splitcut_shim::solve(*model, options, option_count, start, *guest, solution, *result);
        return SHIM_OK;
    } catch (const splitcut_shim::BadInput &error) {
        std::snprintf(result->error, sizeof result->error, "%s", error.what());
        return SHIM_BAD_INPUT;
    } catch (const std::bad_alloc &error) {
        std::snprintf(result->error, sizeof result->error, "HiGHS failed: out of memory (%s)", error.what());
    } catch (const std::exception &error) {
        std::snprintf(result->error, sizeof result->error, "HiGHS failed: %s", error.what());
    } catch (...) {
        std::snprintf(result->error, sizeof result->error, "HiGHS failed");
    }
    return SHIM_FAILED;
}
