/* splitcut: rank-1 split cuts, each with a proof, for mixed-integer solvers.
 *
 * This header is C99, and needs none of a solver's headers. No function prints, and none lets a panic or an
 * exception reach its caller.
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
    SPLITCUT_ERROR_INTERNAL = 4
};

/* The version, such as "0.1.0". The string is static. Thread-safe. */
const char *splitcut_version(void);

/* The message of the last failure on this thread, or "". It stays splitcut's, and lasts until this thread's next
 * failure. Thread-safe. */
const char *splitcut_last_error(void);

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

#ifdef __cplusplus
}
#endif

#endif
