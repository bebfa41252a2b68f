/* The separator through the life of a SCIP. It exits with 0 if every check holds.
 *
 * The wheels that supply SCIP have no headers, so this declares what it uses. Usage: scip_life MODEL */

#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "splitcut.h"

typedef struct Scip SCIP;
typedef struct SCIP_Sepa SCIP_SEPA;
typedef int execlp(SCIP *, SCIP_SEPA *, int *result, unsigned allow_local, int depth);
enum { OKAY = 1, DID_NOT_RUN = 1, STAGE_SOLVING = 9, STAGE_SOLVED = 10, AGGRESSIVE = 1, OFF = 3 };

int SCIPcreate(SCIP **);
int SCIPfree(SCIP **);
int SCIPincludeDefaultPlugins(SCIP *);
int SCIPreadProb(SCIP *, const char *path, const char *extension);
int SCIPtransformProb(SCIP *);
int SCIPsetStringParam(SCIP *, const char *, const char *);
int SCIPsolve(SCIP *);
int SCIPinterruptSolve(SCIP *);
int SCIPrestartSolve(SCIP *);
int SCIPfreeSolve(SCIP *, unsigned restart);
int SCIPfreeTransform(SCIP *);
int SCIPgetStage(SCIP *);
int SCIPgetNRuns(SCIP *);
double SCIPgetPrimalbound(SCIP *);
void SCIPsetMessagehdlrQuiet(SCIP *, unsigned quiet);
int SCIPsetSeparating(SCIP *, int setting, unsigned quiet);
int SCIPsetHeuristics(SCIP *, int setting, unsigned quiet);
int SCIPsetBoolParam(SCIP *, const char *, unsigned);
int SCIPsetIntParam(SCIP *, const char *, int);
int SCIPsetLongintParam(SCIP *, const char *, long long);
int SCIPsetRealParam(SCIP *, const char *, double);
int SCIPincludeSepaBasic(SCIP *, SCIP_SEPA **, const char *name, const char *description, int priority, int frequency,
                         double distance, unsigned uses_subscip, unsigned delay, execlp *, void *execsol, void *data);
SCIP_SEPA *SCIPfindSepa(SCIP *, const char *name);
long long SCIPsepaGetNCutsApplied(SCIP_SEPA *);

#define CHECK(condition) ((condition) ? (void)0 : (fprintf(stderr, "line %d: %s\n", __LINE__, #condition), exit(1)))
#define CALL(call) CHECK((call) == OKAY)

static const char *model;
static double optimum;

static SCIP *plain(void) {
    SCIP *scip;
    CALL(SCIPcreate(&scip));
    SCIPsetMessagehdlrQuiet(scip, 1);
    CALL(SCIPincludeDefaultPlugins(scip));
    CALL(SCIPreadProb(scip, model, NULL));
    CALL(SCIPsetHeuristics(scip, OFF, 1));
    CALL(SCIPsetBoolParam(scip, "misc/catchctrlc", 0));
    return scip;
}

static void include(SCIP *scip) {
    CHECK(splitcut_include_scip(scip) == SPLITCUT_OK);
    CALL(SCIPsetStringParam(scip, "separating/splitcut/goal", "bound"));
    CALL(SCIPsetRealParam(scip, "separating/splitcut/worklimit", 0.03));
}

static SCIP *with_splitcut(void) {
    SCIP *scip = plain();
    include(scip);
    return scip;
}

static long long applied(SCIP *scip) { return SCIPsepaGetNCutsApplied(SCIPfindSepa(scip, "splitcut")); }

static void finish(SCIP *scip) {
    CALL(SCIPsolve(scip));
    CHECK(SCIPgetStage(scip) == STAGE_SOLVED && fabs(SCIPgetPrimalbound(scip) - optimum) < 1e-6);
}

static void included_twice_or_too_late(SCIP *scip) {
    CALL(SCIPtransformProb(scip));
    CHECK(splitcut_include_scip(scip) == SPLITCUT_ERROR_INPUT && strstr(splitcut_last_error(), "before"));
    CALL(SCIPfreeTransform(scip));
    include(scip);
    CHECK(splitcut_include_scip(scip) == SPLITCUT_ERROR_INPUT && strstr(splitcut_last_error(), "already"));
    CHECK(splitcut_include_scip(NULL) == SPLITCUT_ERROR_INPUT);
}

/* Done once, as soon as one of our cuts is in the root LP. */
static int (*pending)(SCIP *);

static int meddle(SCIP *scip, SCIP_SEPA *sepa, int *result, unsigned allow_local, int depth) {
    (void)sepa, (void)allow_local, (void)depth;
    *result = DID_NOT_RUN;
    if (pending && applied(scip) > 0) {
        CALL(pending(scip));
        pending = NULL;
    }
    return OKAY;
}

static void stopped_resumed_freed_and_restarted(SCIP *scip) {
    SCIP_SEPA *meddler;
    CALL(SCIPincludeSepaBasic(scip, &meddler, "meddler", "", 1000000, 1, 1.0, 0, 0, meddle, NULL, NULL));
    pending = SCIPinterruptSolve;
    CALL(SCIPsolve(scip));
    CHECK(!pending && SCIPgetStage(scip) == STAGE_SOLVING);
    finish(scip);

    CALL(SCIPfreeTransform(scip));
    CALL(SCIPsetLongintParam(scip, "limits/nodes", 1));
    CALL(SCIPsolve(scip));
    CHECK(applied(scip) > 0);
    CALL(SCIPfreeSolve(scip, 0));
    CALL(SCIPsetLongintParam(scip, "limits/nodes", -1));
    finish(scip);

    CALL(SCIPfreeTransform(scip));
    pending = SCIPrestartSolve;
    finish(scip);
    CHECK(!pending && SCIPgetNRuns(scip) > 1);
}

static void *solved_under(void *setting) {
    SCIP *scip = with_splitcut();
    if (setting) {
        CALL(SCIPsetSeparating(scip, *(int *)setting, 1));
    }
    finish(scip);
    CHECK((applied(scip) == 0) == (setting && *(int *)setting == OFF));
    CALL(SCIPfree(&scip));
    return NULL;
}

int main(int count, char **arguments) {
    CHECK(count == 2);
    model = arguments[1];
    SCIP *scip = plain();
    CALL(SCIPsolve(scip));
    optimum = SCIPgetPrimalbound(scip);
    CALL(SCIPfree(&scip));

    scip = plain();
    CALL(SCIPsetBoolParam(scip, "misc/transsolsorig", 0));
    included_twice_or_too_late(scip);
    stopped_resumed_freed_and_restarted(scip);
    CALL(SCIPfree(&scip));

    solved_under(&(int){OFF});
    solved_under(&(int){AGGRESSIVE});

    pthread_t threads[2];
    for (int at = 0; at < 2; at++) {
        CHECK(pthread_create(&threads[at], NULL, solved_under, NULL) == 0);
    }
    for (int at = 0; at < 2; at++) {
        CHECK(pthread_join(threads[at], NULL) == 0);
    }
    return 0;
}
