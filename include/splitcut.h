/* splitcut: rank-1 split cuts, each with a proof, for mixed-integer solvers.
 *
 * This header is C99, and needs none of a solver's headers. No function prints, and none lets a panic or an
 * exception reach its caller.
 *
 * Ownership: a function copies what it needs from its arguments, which stay the caller's. A handle that it makes is
 * the caller's to free, depends on no other handle, and is set to NULL on failure. Freeing NULL does nothing.
 *
 * Threads: any number of threads may pass the same handle as const at once. A call that takes a handle without const
 * needs it to itself. Callbacks run on the calling thread, during the call, and must return normally.
 */
#ifndef SPLITCUT_H
#define SPLITCUT_H

#ifdef __cplusplus
extern "C" {
#endif

/* What a function that can fail returns, as an int. splitcut_last_error() describes the failure. */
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
    /* A file was kept, since it holds cuts for the same model and the result has none. */
    SPLITCUT_ERROR_KEPT = 6
};

/* The version, such as "0.1.0". The string is static. Thread-safe. */
const char *splitcut_version(void);

/* The message of the last failure on this thread, or "". It stays splitcut's, and lasts until this thread's next
 * failure. Thread-safe. */
const char *splitcut_last_error(void);

/* ---- Options ---- */

/* Settings and callbacks. Wherever a function takes const options, NULL stands for the defaults. */
typedef struct splitcut_options splitcut_options;

enum splitcut_level {
    /* Something is odd or has failed, and the call goes on. */
    SPLITCUT_WARNING = 1,
    /* Progress, such as the bound after a round. */
    SPLITCUT_INFO = 2
};

/* Receives one line, without its newline, that lasts until it returns. */
typedef void (*splitcut_log)(void *context, int level, const char *message);

/* Is asked every few milliseconds. Any answer but 0 ends the search, which returns the cuts found so far. */
typedef int (*splitcut_interrupt)(void *context);

/* Makes options with the defaults and no callbacks. Thread-safe. */
int splitcut_options_new(splitcut_options **options);
void splitcut_options_free(splitcut_options *options);

/* Sets an option from text, such as "time_limit" to "10". A failure leaves the options as they were. */
int splitcut_options_set(splitcut_options *options, const char *name, const char *value);

/* Each sets a callback, or removes it if given NULL. `context` stays the caller's, and is only handed back. */
int splitcut_options_set_log(splitcut_options *options, splitcut_log log, void *context);
int splitcut_options_set_interrupt(splitcut_options *options, splitcut_interrupt interrupt, void *context);

/* ---- Problems ---- */

/* A mixed-integer linear program. It never changes. */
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

/* Reads an MPS, LP or OR-Library warehouse file, plain or compressed. `capacity` fills a warehouse file's
 * placeholder; 0 gives none. Warnings go to the options' log. Thread-safe. */
int splitcut_problem_read(const char *path, double capacity, const splitcut_options *options,
                          splitcut_problem **problem);
void splitcut_problem_free(splitcut_problem *problem);

/* The number of columns, or 0 for NULL. Thread-safe. */
int splitcut_problem_columns(const splitcut_problem *problem);

/* ---- Cuts ---- */

/* A list of cuts. It never changes. */
typedef struct splitcut_cuts splitcut_cuts;

/* The non-zeros of a vector, by increasing column. */
typedef struct splitcut_vector {
    int length;
    const int *indices;
    const double *values;
} splitcut_vector;

/* The cut alpha x >= beta. It holds for each point of the problem's relaxation with pi x <= pi0 or pi x >= pi0 + 1,
 * and so for each solution, also one that meets the rows only within the option feasibility_tolerance.
 * Later versions may add fields at the end. */
typedef struct splitcut_cut {
    splitcut_vector alpha;
    double beta;
    splitcut_vector pi;
    double pi0;
    /* Not 0 if the proof rests on the option assumed_bound. */
    int assumes_bound;
} splitcut_cut;

/* Finds cuts that `point` violates, the deepest first; perhaps none. The point has a value for each of the `columns`
 * columns, and should satisfy the rows. The default limits are those in a host. Thread-safe. */
int splitcut_separate(const splitcut_problem *problem, int columns, const double *point,
                      const splitcut_options *options, splitcut_cuts **cuts);
void splitcut_cuts_free(splitcut_cuts *cuts);

/* The number of cuts, or 0 for NULL. Thread-safe. */
int splitcut_cuts_count(const splitcut_cuts *cuts);

/* Points `*cut` at the cut `index`, from 0. It and its arrays belong to `cuts`. Thread-safe. */
int splitcut_cuts_get(const splitcut_cuts *cuts, int index, const splitcut_cut **cut);

/* ---- The split closure ---- */

/* What optimising over the closure gave. It never changes. */
typedef struct splitcut_result splitcut_result;

/* Bounds are in the problem's own sense and include its constant. Later versions may add fields at the end. */
typedef struct splitcut_summary {
    /* "integral", "stalled", "work_limit", "time_limit", "interrupted", "infeasible" or "unbounded". */
    const char *status;
    /* The relaxation's optimum without and with the cuts, or NaN if there is none. Where the data are rounded, the second
     * is less what a point could gain from the feasibility tolerance. */
    double lp_bound;
    double bound;
    double seconds;
    /* The cuts that bind. They are freed with the result. */
    const splitcut_cuts *cuts;
    /* The fields of `splitcut strengthen --json`, with the finders' records and the trace. */
    const char *json;
} splitcut_summary;

/* Optimises over the split closure until a limit is reached, which is a result and not an error. Thread-safe. */
int splitcut_strengthen(const splitcut_problem *problem, const splitcut_options *options, splitcut_result **result);

/* The same for a solver's root LP, with the default limits in a host. The first `model_rows` rows are the model's.
 * The others are the solver's own cuts: they move the point, but no cut is derived from them unless the option base
 * is lp. Where no cut is safe in a solver, it warns and returns none. Thread-safe. */
int splitcut_strengthen_root(const splitcut_problem *problem, int model_rows, const splitcut_options *options,
                             splitcut_result **result);
void splitcut_result_free(splitcut_result *result);

/* Points `*summary` at the result's fields. It and all that it points to belong to `result`. Thread-safe. */
int splitcut_result_summary(const splitcut_result *result, const splitcut_summary **summary);

/* The percentage of the gap to `optimum` that the cuts close, or NaN if there is no gap, no result, or a bound beyond
 * `optimum`, which contradicts it. Thread-safe. */
double splitcut_result_gap_closed(const splitcut_result *result, double optimum);

/* Writes the problem with the cuts as further rows, atomically. `path` ends in .mps or .lp, optionally with .gz.
 * Warnings go to the options' log. Thread-safe. */
int splitcut_result_write_model(const splitcut_result *result, const char *path, const splitcut_options *options);

/* Writes the proofs of the cuts and of the bound for `splitcut verify`, atomically. Not for the result of
 * splitcut_strengthen_root, whose bound rests on a solver's cuts. Thread-safe. */
int splitcut_result_write_certificate(const splitcut_result *result, const char *path);

/* Each of the two replaces only a file of its own kind that splitcut wrote. This checks their paths ahead of a long run.
 * Either may be NULL. Thread-safe. */
int splitcut_check_outputs(const char *model, const char *certificate);

/* ---- HiGHS ---- */

/* A finished solve. It never changes. */
typedef struct splitcut_solve splitcut_solve;

/* Values are in the problem's own sense and include its constant; one that is unknown or infinite is NaN. Later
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

/* Solves the problem in the HiGHS that is part of splitcut, with split cuts as the option `goal` asks.
 *
 * `highs_options` is NULL, or a list of names and values that ends with NULL, such as {"time_limit", "60", NULL}.
 * HiGHS prints its log only if they set output_flag. The default limits of `options` are those in a host, and their
 * interrupt callback ends the whole solve. Their log is warned of a solution that fails once rounded. Thread-safe. */
int splitcut_solve_highs(const splitcut_problem *problem, const char *const *highs_options,
                         const splitcut_options *options, splitcut_solve **solve);
/* The same from `start`, which is NULL or has a value for each column. HiGHS completes one that is infeasible, or has
 * INFINITY for the values that it leaves open, from its integer values. */
int splitcut_solve_highs_from(const splitcut_problem *problem, const double *start, const char *const *highs_options,
                              const splitcut_options *options, splitcut_solve **solve);
void splitcut_solve_free(splitcut_solve *solve);

/* Points `*report` at the solve's fields. It and all that it points to belong to `solve`. Thread-safe. */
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

/* The same for a process with several copies of SCIP. `library` is the path of the loaded shared object that made
 * `scip`, or of one that links it; "" is the program itself. The string stays the caller's. */
int splitcut_include_scip_from(struct Scip *scip, const char *library);

/* Points `*json` at what splitcut has done in the last solve of `scip`: the fields goal, cuts_found, cuts_applied,
 * solutions, fixings, proved_bound, splitcut_seconds, decisions, finders and trace of `splitcut solve --json`, and in
 * summary the last line that it has for the log. The string lasts until the next such call, or until `scip` is freed. */
int splitcut_scip_report(struct Scip *scip, const char **json);

#ifdef __cplusplus
}
#endif

#endif
