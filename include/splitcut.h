/* splitcut: rank-1 split cuts, each with a proof, for mixed-integer solvers.
 *
 * This header is C99, and needs none of a solver's headers. No function prints, and none lets a panic or an
 * exception reach its caller. The "host" is the solver that splitcut runs in.
 *
 * Ownership: a function copies what it needs from its arguments, and the caller keeps ownership of them. The caller
 * must free each handle that a function creates. Handles do not depend on each other, so they can be freed in any
 * order. On failure, the new handle is set to NULL. Freeing NULL does nothing.
 *
 * Threads: any number of threads may use the same handle at once in calls that take it as const. A call that takes a
 * handle without const needs exclusive access to it. Callbacks run on the calling thread, during the call, and must
 * return normally.
 *
 * After an interrupt, one of splitcut's threads may outlive the call to finish an LP. That thread touches none of the
 * caller's data, and exit() and dlclose() wait for it. No other thread outlives a call.
 *
 * Compatibility: within one soname, functions are only added, and structs that the library owns only gain fields at
 * the end.
 *
 * Limits: splitcut counts its work in units of about a second on one core. Unless the options set a limit,
 * splitcut_strengthen uses 60 units and all cores, and splitcut_separate and splitcut_strengthen_root use 5 units and
 * one thread.
 */
#ifndef SPLITCUT_H
#define SPLITCUT_H

#ifdef __cplusplus
extern "C" {
#endif

/* The return codes of the functions that can fail. splitcut_last_error() describes the failure. */
enum splitcut_code {
    SPLITCUT_OK = 0,
    /* A null pointer, a bad value, or a call at the wrong time. */
    SPLITCUT_ERROR_INPUT = 1,
    /* The host solver is missing, or of a version that is not supported. */
    SPLITCUT_ERROR_HOST = 2,
    /* A solver reported an error. */
    SPLITCUT_ERROR_SOLVER = 3,
    /* The system refused a thread, or splitcut has a bug. */
    SPLITCUT_ERROR_INTERNAL = 4,
    /* A file cannot be read or written, or holds no linear model. */
    SPLITCUT_ERROR_FILE = 5,
    /* A file was not replaced, because it holds cuts for the same model and the new result has no cuts. */
    SPLITCUT_ERROR_KEPT = 6
};

/* The version, such as "0.1.0". The string is static. Thread-safe. */
const char *splitcut_version(void);

/* The message of the last failure on this thread, or "". Splitcut owns the string, which is valid until this
 * thread's next failure. Thread-safe. */
const char *splitcut_last_error(void);

/* ---- Options ---- */

/* Settings and callbacks. Wherever a function takes const options, NULL stands for the defaults. */
typedef struct splitcut_options splitcut_options;

enum splitcut_level {
    /* Something is suspicious or has failed, but the call continues. */
    SPLITCUT_WARNING = 1,
    /* Progress, such as the bound after a round. */
    SPLITCUT_INFO = 2
};

/* Receives one line of the log, without a newline. The string is valid until the callback returns. */
typedef void (*splitcut_log)(void *context, int level, const char *message);

/* Is called every few milliseconds. A non-zero return value ends the search, which returns the cuts found so far. */
typedef int (*splitcut_interrupt)(void *context);

/* Makes options with the defaults and no callbacks. Thread-safe. */
int splitcut_options_new(splitcut_options **options);
void splitcut_options_free(splitcut_options *options);

/* Sets an option from text, such as "time_limit" to "10". A failure leaves the options as they were. */
int splitcut_options_set(splitcut_options *options, const char *name, const char *value);

/* Each sets a callback, or removes it if given NULL. Splitcut only passes `context` on to the callback. */
int splitcut_options_set_log(splitcut_options *options, splitcut_log log, void *context);
int splitcut_options_set_interrupt(splitcut_options *options, splitcut_interrupt interrupt, void *context);

/* ---- Problems ---- */

/* A mixed-integer linear program. It is immutable. */
typedef struct splitcut_problem splitcut_problem;

/* Optimise cost x + constant over row_lower <= A x <= row_upper and column_lower <= x <= column_upper.
 *
 * A bound of 1e20 or more in magnitude is infinite. An array may be NULL only if its length is 0. */
typedef struct splitcut_arrays {
    /* 0 to minimise. */
    int maximize;
    double constant;

    int columns;
    const double *cost;
    const double *column_lower;
    const double *column_upper;
    /* 0 for a continuous column. */
    const char *is_integer;

    int rows;
    const double *row_lower;
    const double *row_upper;

    /* A in compressed sparse rows: row i has the entries from starts[i] up to starts[i + 1], in any order, each
     * column at most once. `starts` has rows + 1 values, from 0 to `nonzeros`. Columns count from 0. */
    int nonzeros;
    const int *starts;
    const int *indices;
    const double *values;
} splitcut_arrays;

/* Makes a problem from a copy of the arrays. A NaN or an index out of range is an error that names the entry. In
 * files, its columns are x0, x1, ... and its rows r0, r1, ... Thread-safe. */
int splitcut_problem_new(const splitcut_arrays *arrays, splitcut_problem **problem);

/* Reads an MPS, LP or OR-Library warehouse file, plain or compressed. `capacity` replaces the word
 * "capacity" in a warehouse file; pass 0 otherwise. Warnings go to the options' log. Thread-safe. */
int splitcut_problem_read(const char *path, double capacity, const splitcut_options *options,
                          splitcut_problem **problem);
void splitcut_problem_free(splitcut_problem *problem);

/* The number of columns, or 0 for NULL. Thread-safe. */
int splitcut_problem_columns(const splitcut_problem *problem);

/* ---- Cuts ---- */

/* A list of cuts. It is immutable. */
typedef struct splitcut_cuts splitcut_cuts;

/* The non-zeros of a vector, by increasing column. */
typedef struct splitcut_vector {
    int length;
    const int *indices;
    const double *values;
} splitcut_vector;

/* The cut alpha x >= beta. It holds for each point of the problem's relaxation with pi x <= pi0 or pi x >= pi0 + 1.
 * So it holds for each solution, even for one that meets the rows only within the option feasibility_tolerance.
 * It has no coefficient that a solver with an epsilon of 1e-9 would drop or round.
 * Later versions may add fields at the end. */
typedef struct splitcut_cut {
    splitcut_vector alpha;
    double beta;
    splitcut_vector pi;
    double pi0;
    /* Non-zero if the proof assumes that an unbounded column stays within the option assumed_bound. */
    int assumes_bound;
} splitcut_cut;

/* Finds cuts that `point` violates, and lists the deepest first. The list may be empty. The point has a value for each
 * of the `columns` columns, and should satisfy the rows. Thread-safe. */
int splitcut_separate(const splitcut_problem *problem, int columns, const double *point,
                      const splitcut_options *options, splitcut_cuts **cuts);
void splitcut_cuts_free(splitcut_cuts *cuts);

/* The number of cuts, or 0 for NULL. Thread-safe. */
int splitcut_cuts_count(const splitcut_cuts *cuts);

/* Points `*cut` at the cut number `index`, counted from 0. `cuts` owns the cut and its arrays. Thread-safe. */
int splitcut_cuts_get(const splitcut_cuts *cuts, int index, const splitcut_cut **cut);

/* ---- The split closure ---- */

/* The result of optimising over the split closure, which is the relaxation with all its rank-1 split cuts.
 * It is immutable. */
typedef struct splitcut_result splitcut_result;

/* Bounds are in the problem's own sense and include its constant. Later versions may add fields at the end. */
typedef struct splitcut_summary {
    /* "integral", "stalled", "work_limit", "time_limit", "interrupted", "infeasible" or "unbounded". */
    const char *status;
    /* The relaxation's optimum without and with the cuts, or NaN if there is none. If the model has rounded data,
     * `bound` is weakened by the most that a solution could gain from the feasibility tolerance. */
    double lp_bound;
    double bound;
    double seconds;
    /* The cuts that are binding in the last LP. They are freed with the result. */
    const splitcut_cuts *cuts;
    /* The fields of `splitcut strengthen --json`, with statistics for each finder and each round. */
    const char *json;
} splitcut_summary;

/* Adds rounds of cuts to the relaxation until none is found or a limit is reached. Reaching a limit is not an error.
 * Thread-safe. */
int splitcut_strengthen(const splitcut_problem *problem, const splitcut_options *options, splitcut_result **result);

/* Does the same for a solver's root LP. The first `model_rows` rows are the model's, and the others are the solver's
 * own cuts. Those are part of the LP, but no cut is derived from them unless the option base is "lp". If the model is
 * so badly scaled that no cut is safe in a solver, the function warns and returns no cuts. Thread-safe. */
int splitcut_strengthen_root(const splitcut_problem *problem, int model_rows, const splitcut_options *options,
                             splitcut_result **result);
void splitcut_result_free(splitcut_result *result);

/* Points `*summary` at the result's fields. `result` owns the summary and all that it points to. Thread-safe. */
int splitcut_result_summary(const splitcut_result *result, const splitcut_summary **summary);

/* The percentage of the gap between the LP bound and `optimum` that the cuts close. It is NaN if there is no gap or
 * no bound, if `result` is NULL, or if the bound is beyond `optimum` and so contradicts it. Thread-safe. */
double splitcut_result_gap_closed(const splitcut_result *result, double optimum);

/* Writes the problem with the cuts as further rows, atomically. `path` ends in .mps or .lp, optionally with .gz.
 * Warnings go to the options' log. Thread-safe. */
int splitcut_result_write_model(const splitcut_result *result, const char *path, const splitcut_options *options);

/* Writes the proofs of the cuts and of the bound for `splitcut verify`, atomically. This fails for a result of
 * splitcut_strengthen_root, whose bound depends on a solver's unproved cuts. Thread-safe. */
int splitcut_result_write_certificate(const splitcut_result *result, const char *path);

/* The two functions above replace an existing file only if splitcut wrote it and it is of the same kind. Call this
 * function before a long run to check that both paths can be written. Either path may be NULL. Thread-safe. */
int splitcut_check_outputs(const char *model, const char *certificate);

/* ---- HiGHS ---- */

/* A finished solve. It is immutable. */
typedef struct splitcut_solve splitcut_solve;

/* Values are in the problem's own sense and include its constant. An unknown or infinite value is NaN. Later
 * versions may add fields at the end. */
typedef struct splitcut_report {
    /* "optimal", "infeasible", "unbounded", "infeasible_or_unbounded", "interrupted", "unknown", or a limit such as
     * "time_limit" or "node_limit". */
    const char *status;
    double root_bound;
    double dual_bound;
    double objective;
    /* The best solution, with a value for each of the problem's columns, or NULL if none was found. */
    const double *solution;
    long long nodes;
    /* The split cuts that became rows of HiGHS's LP. */
    long long cuts_applied;
    double seconds;
    /* The fields of `splitcut solve --json`. */
    const char *json;
} splitcut_report;

/* Solves the problem in the HiGHS that is part of splitcut, with splitcut included. The option `goal` chooses
 * between the shortest solve and the best root bound.
 *
 * `highs_options` is NULL, or a list of names and values that ends with NULL, such as {"time_limit", "60", NULL}.
 * HiGHS prints its log only if the list sets output_flag. The interrupt callback of `options` ends the whole solve. The
 * log callback gets a warning if the solution becomes infeasible when its integer columns are rounded. Thread-safe. */
int splitcut_solve_highs(const splitcut_problem *problem, const char *const *highs_options,
                         const splitcut_options *options, splitcut_solve **solve);
/* Does the same with a starting solution. `start` is NULL, or has a value for each column, with INFINITY for a value
 * that is left open. If the start is partial or infeasible, HiGHS tries to complete it from its integer values. */
int splitcut_solve_highs_from(const splitcut_problem *problem, const double *start, const char *const *highs_options,
                              const splitcut_options *options, splitcut_solve **solve);
void splitcut_solve_free(splitcut_solve *solve);

/* Points `*report` at the solve's fields. `solve` owns the report and all that it points to. Thread-safe. */
int splitcut_solve_report(const splitcut_solve *solve, const splitcut_report **report);

/* ---- SCIP ---- */

/* SCIP's own name for the struct behind its type SCIP. */
struct Scip;

/* Registers the separator and its parameters, separating/splitcut/..., in a SCIP 9 or 10.
 *
 * Call it once for each SCIP, before the problem is transformed. The SCIP owns the separator and frees it. Different
 * SCIPs may be given on different threads at once. The process must hold just one copy of SCIP's library; a program
 * that links SCIP statically must export its symbols (-rdynamic). */
int splitcut_include_scip(struct Scip *scip);

/* Does the same in a process with several copies of SCIP. `library` is the path of the loaded shared object that
 * created `scip`, or of a shared object that links that one. "" means the program itself. */
int splitcut_include_scip_from(struct Scip *scip, const char *library);

/* Points `*json` at a report on what splitcut did in the last solve of `scip`. It has these fields of
 * `splitcut solve --json`: goal, cuts_found, cuts_applied, solutions, fixings, proved_bound, splitcut_seconds,
 * decisions, finders, trace and summary. The string is valid until the next such call, or until `scip` is freed. */
int splitcut_scip_report(struct Scip *scip, const char **json);

#ifdef __cplusplus
}
#endif

#endif
