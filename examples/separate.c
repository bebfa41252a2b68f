/* Separates one point, as a solver's cut callback would. */
#include <math.h>
#include <stdio.h>

#include <splitcut.h>

static void print(splitcut_vector vector) {
    for (int k = 0; k < vector.length; ++k) printf("%+g x%d ", vector.values[k], vector.indices[k]);
}

int main(void) {
    /* Maximise x0 + x1 over the non-negative integers with 2 x0 + 2 x1 <= 3. */
    const splitcut_arrays arrays = {
        .maximize = 1,
        .columns = 2,
        .cost = (double[]){1, 1},
        .column_lower = (double[]){0, 0},
        .column_upper = (double[]){INFINITY, INFINITY},
        .is_integer = (char[]){1, 1},
        .rows = 1,
        .row_lower = (double[]){-INFINITY},
        .row_upper = (double[]){3},
        .nonzeros = 2,
        .starts = (int[]){0, 2},
        .indices = (int[]){0, 1},
        .values = (double[]){2, 2},
    };
    const double point[] = {1.5, 0};

    splitcut_problem *problem = NULL;
    splitcut_cuts *cuts = NULL;
    const splitcut_cut *cut = NULL;
    const int failed = splitcut_problem_new(&arrays, &problem) || splitcut_separate(problem, 2, point, NULL, &cuts);
    if (failed) fprintf(stderr, "%s\n", splitcut_last_error());

    for (int i = 0; i < splitcut_cuts_count(cuts) && splitcut_cuts_get(cuts, i, &cut) == SPLITCUT_OK; ++i) {
        print(cut->alpha);
        printf(">= %g, since ", cut->beta);
        print(cut->pi);
        printf("is at most %g or at least %g\n", cut->pi0, cut->pi0 + 1);
    }
    splitcut_cuts_free(cuts);
    splitcut_problem_free(problem);
    return failed;
}
