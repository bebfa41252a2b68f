/* What Rust and the C++ around HiGHS's MIP solver say to each other. bindgen makes the Rust side from this file.
 *
 * Rust calls one function, which lets no exception out. It calls back on the calling thread only.
 */
#ifndef SPLITCUT_SHIM_H
#define SPLITCUT_SHIM_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* lower <= Ax <= upper, in compressed rows. `start` has count + 1 entries. */
struct shim_rows {
    size_t count;
    const double *lower, *upper;
    const int32_t *start, *index;
    const double *value;
};

struct shim_model {
    bool maximises;
    double constant;
    size_t columns;
    const double *cost, *lower, *upper;
    const uint8_t *is_integer;
    struct shim_rows rows;
};

/* The optimal LP at HiGHS's root. It has the columns of the presolved model, minimises, and has no constant. */
struct shim_root {
    struct shim_model lp;
    /* The model's rows come first, then the cuts. */
    size_t model_rows;
    /* For each column and each of the model's rows, its index before presolve. Presolve's own come after those. */
    const int32_t *original_column, *original_row;
    /* HighsBasisStatus, for each column and row. */
    const uint8_t *column_status, *row_status;
    double objective, objective_without_cuts;
    /* HiGHS drops coefficients up to this size. */
    double epsilon;
    double feasibility_tolerance;
};

/* The state of HiGHS's search. Bounds are values of the root LP's objective. */
struct shim_search {
    int64_t nodes, iterations;
    /* The rounds of cuts at all its roots. */
    int64_t root_rounds;
    /* The primal bound is the best solution's objective or the option objective_bound, whichever is less. */
    double dual_bound, primal_bound;
    /* The least dual bound that ends the solve under the options on the gap, and the same without them. */
    double target, closing_bound;
    bool has_solution;
    /* It takes objective values this close for the same. */
    double precision;
    /* What the model adds to the root LP's objective. It changes with each restart. */
    double offset;
    int64_t restarts;
    /* The share of its tree that is pruned, by the weight of the leaves. */
    double explored;
    double seconds_left;
    /* Its threads, and the workers that search its tree side by side now. */
    int32_t threads, workers;
    /* Whether it may process one node only. */
    bool is_root_only;
    /* Whether it has fixed so many columns that it will restart at the end of this root. */
    bool is_restart_due;
    /* Whether its own cut loop is still going, in which it takes no cuts of ours. */
    bool is_in_cut_loop;
    /* It has no use for a solution beyond this. */
    double cutoff;
    bool allows_heuristics;
    /* The global bounds of the root LP's columns, and the best solution in those or null. */
    size_t columns;
    const double *lower, *upper, *solution;
};

/* What the separator may ask of HiGHS during a callback. */
struct shim_host {
    void *data;
    /* Its state as it is now. */
    struct shim_search (*state)(void *data);
    /* True if the solution passes its check, and is the best. */
    bool (*try_solution)(void *data, const double *values);
    void (*log)(void *data, const char *line);
};

/* A bound for HiGHS to take, or minus infinity. */
struct shim_bound {
    double value;
    bool ends_solve;
};

/* The separator. What it returns stays valid until it is called again. Of its cuts only the upper sides count. */
struct shim_guest {
    void *data;
    bool (*is_interrupted)(void *data);
    /* The last root's columns are gone, or no longer wanted. */
    void (*leave_root)(void *data, bool is_restart);
    /* `host` lasts for the whole solve. The next three are called only after this. `lines` are the LP's rows and columns. */
    bool (*wants_root)(void *data, const struct shim_host *host, size_t lines, size_t nonzeros);
    struct shim_rows (*separate_root)(void *data, const struct shim_root *root);
    /* Whether it goes on working on the root during the search. */
    bool (*keeps_root)(void *data);
    /* The cuts that it has for the tree. */
    struct shim_rows (*poll)(void *data);
    /* Its bound, if that ends the solve, or if this `is_last` chance to improve HiGHS's own. */
    struct shim_bound (*bound)(void *data, bool is_last);
    /* The search is over. A line for HiGHS's log, or null. `obstacle` says why the separator was not called, in case it was not. */
    const char *(*summary)(void *data, const char *obstacle);
};

struct shim_option {
    const char *name, *value;
};

/* Values are in the model's own sense, and not finite where there is none. */
struct shim_result {
    /* A static string. */
    const char *status;
    double root_bound, dual_bound, objective, primal_dual_integral;
    double feasibility_tolerance;
    /* Whether the user has asked HiGHS to ignore integrality. */
    bool is_relaxation;
    int64_t nodes, iterations, cuts_applied;
    char error[512];
};

enum shim_code { SHIM_OK, SHIM_BAD_INPUT, SHIM_FAILED };

/* Sets the options in order, on a HiGHS whose log is off, and solves. `solution` has room for the model's columns, and
 * is filled if the objective is finite. `start` is null, or a solution to start from, as for Highs::setSolution. */
enum shim_code splitcut_shim_solve(const struct shim_model *model, const struct shim_option *options, size_t option_count,
                                   const double *start, const struct shim_guest *guest, double *solution,
                                   struct shim_result *result);

#ifdef __cplusplus
}
#endif

#endif
