/* Solves a model in the HiGHS that is part of splitcut: solve MODEL [NAME VALUE]...
 * The names and values are HiGHS's options. */
#include <stdio.h>
#include <stdlib.h>

#include <splitcut.h>

static void check(int code) {
    if (code == SPLITCUT_OK) return;
    fprintf(stderr, "error: %s\n", splitcut_last_error());
    exit(1);
}

int main(int argc, char **argv) {
    splitcut_problem *problem;
    splitcut_solve *solve;
    const splitcut_report *report;
    if (argc < 2) {
        fprintf(stderr, "usage: %s MODEL [NAME VALUE]...\n", argv[0]);
        return 2;
    }
    /* NULL stands for splitcut's default options, which aim at the shortest solve within HiGHS's limits. */
    check(splitcut_problem_read(argv[1], 0, NULL, &problem));

    check(splitcut_solve_highs(problem, (const char *const *)argv + 2, NULL, &solve));

    check(splitcut_solve_report(solve, &report));
    printf("status %s\ncuts %lld\nobjective %.10g\n", report->status, report->cuts_applied, report->objective);
    for (int j = 0; report->solution && j < splitcut_problem_columns(problem); j++)
        printf("x%d %.10g\n", j, report->solution[j]);

    splitcut_solve_free(solve);
    splitcut_problem_free(problem);
    return 0;
}
