/* A search of one of our own MILPs that can be stopped at any simplex iteration. bindgen makes the Rust side. */
#ifndef SPLITCUT_MILP_H
#define SPLITCUT_MILP_H

#include <stdbool.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

struct milp_watcher {
    void *data;
    bool (*is_over)(void *data, int64_t nodes, int64_t iterations);
    /* One value for each column. */
    void (*found)(void *data, double objective, const double *values);
};

/* Searches the MILP that `highs`, a Highs, holds, on the calling thread. False if HiGHS failed. */
bool splitcut_milp_search(void *highs, const struct milp_watcher *watcher);

#ifdef __cplusplus
}
#endif

#endif
