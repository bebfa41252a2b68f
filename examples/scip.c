/* Solves a model in SCIP with splitcut: scip MODEL */
#include <stdio.h>

#include <splitcut.h>

#ifdef HAVE_SCIP_HEADERS
#include <scip/scip.h>
#include <scip/scipdefplugins.h>
#else
/* PySCIPOpt's wheels have SCIP's library, but not its headers. */
typedef struct Scip SCIP;
enum { SCIP_OKAY = 1 };
int SCIPcreate(SCIP **scip);
int SCIPincludeDefaultPlugins(SCIP *scip);
int SCIPsetRealParam(SCIP *scip, const char *name, double value);
int SCIPreadProb(SCIP *scip, const char *path, const char *extension);
int SCIPsolve(SCIP *scip);
double SCIPgetPrimalbound(SCIP *scip);
int SCIPfree(SCIP **scip);
#endif

static int fail(const char *message) {
    fprintf(stderr, "%s\n", message);
    return 1;
}

static int solve(SCIP *scip, const char *path) {
    if (SCIPincludeDefaultPlugins(scip) != SCIP_OKAY) return 1;
    if (splitcut_include_scip(scip) != SPLITCUT_OK) return fail(splitcut_last_error());
    /* Splitcut needs no limit of its own: it follows SCIP's work, and keeps to SCIP's limits. */
    if (SCIPsetRealParam(scip, "limits/time", 600) != SCIP_OKAY) return 1;
    if (SCIPreadProb(scip, path, NULL) != SCIP_OKAY || SCIPsolve(scip) != SCIP_OKAY) return 1;
    printf("objective %.10g\n", SCIPgetPrimalbound(scip));
    return 0;
}

int main(int argc, char **argv) {
    SCIP *scip = NULL;
    if (argc != 2) {
        fprintf(stderr, "usage: %s MODEL\n", argv[0]);
        return 2;
    }
    if (SCIPcreate(&scip) != SCIP_OKAY) return 1;
    const int failed = solve(scip, argv[1]);
    return SCIPfree(&scip) != SCIP_OKAY || failed;
}
