/* What HiGHS's C interface does not offer for our own solves. bindgen makes the Rust side. */
#ifndef SPLITCUT_LP_H
#define SPLITCUT_LP_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* How dense the linear algebra of the last solve was at its end. All zero before the first. */
struct lp_density {
    double factor_entries;
    /* The shares of non-zeros in the pivot column, in the row of the inverse, and in the pivot row. */
    double column, inverse_row, row;
};

/* `highs` is a Highs. */
struct lp_density splitcut_lp_density(const void *highs);

/* Highs_run, which asks at each iteration whether to stop. The C interface's callback would copy a vector over all columns
 * each time, which is most of the time of a large sparse solve. It throws if memory runs out. */
int splitcut_lp_run(void *highs, bool (*is_stopped)(const void *data), const void *data);

/* Writes the steepest-edge weights of the last solve's basic columns and rows. False if HiGHS has none. */
bool splitcut_lp_edge_weights(const void *highs, double *columns, double *rows);

/* Factorises the basis, and gives the next solve these weights; it computes those that are zero. False if it cannot.
 * It throws if memory runs out. */
bool splitcut_lp_set_edge_weights(void *highs, const double *columns, const double *rows);

struct lp_limits {
    /* Only solutions below this count. */
    double cutoff;
    int32_t nodes;
    /* Only this limit ends a long LP within the search. */
    double seconds;
    /* The search ends once another thread has set this. */
    const int32_t *stop;
};

struct lp_found {
    bool has_solution, is_complete;
    /* Its simplex iterations, and the non-zeros that presolve has left. */
    double iterations, nonzeros;
};

/* Searches the LP, with `count` of its columns as integers, as a sub-MIP. A failure finds nothing. */
struct lp_found splitcut_lp_search(void *highs, const int32_t *integers, size_t count, struct lp_limits limits,
                                   double *solution);

#ifdef __cplusplus
}
#endif

#endif
