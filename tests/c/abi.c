/* splitcut.h as a C99 program uses it. It must print nothing. */
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <string.h>

#include <splitcut.h>

#include "check.h"

#define REFUSED(call, words) CHECK((call) == SPLITCUT_ERROR_INPUT && strstr(splitcut_last_error(), words))

static const double ZEROS[] = {0, 0}, FOURS[] = {4, 4}, COST[] = {0, 1}, NO_LOWER[] = {-INFINITY, -1e20, -1e30};
static const double UPPER[] = {6, 0, 1.25}, VALUES[] = {3, 2, 2, -3, 1}, VERTEX[] = {1, 1.5};
static const int STARTS[] = {0, 2, 4, 5}, INDICES[] = {0, 1, 1, 0, 1};
static const char INTEGER[] = {1, 1};

/* Maximise y + 10 with 3x + 2y <= 6 and 2y - 3x <= 0: 11.5 at VERTEX, and 11 in integers. A third row is y <= 1.25. */
static splitcut_arrays triangle(int rows) {
    const splitcut_arrays arrays = {1,    10,       2,     COST,         ZEROS,  FOURS,   INTEGER,
                                    rows, NO_LOWER, UPPER, STARTS[rows], STARTS, INDICES, VALUES};
    return arrays;
}

static splitcut_problem *new_triangle(int rows) {
    const splitcut_arrays arrays = triangle(rows);
    splitcut_problem *problem = NULL;
    CHECK(splitcut_problem_new(&arrays, &problem) == SPLITCUT_OK);
    return problem;
}

static double dot(splitcut_vector vector, const double *point) {
    double sum = 0;
    for (int k = 0; k < vector.length; ++k) sum += vector.values[k] * point[vector.indices[k]];
    return sum;
}

static void each_cut_removes_the_point_and_keeps_both_sides_of_its_disjunction(void) {
    splitcut_problem *problem = new_triangle(2);
    splitcut_cuts *cuts = NULL;
    const splitcut_cut *cut = NULL;
    CHECK(splitcut_separate(problem, 2, VERTEX, NULL, &cuts) == SPLITCUT_OK);
    splitcut_problem_free(problem);
    CHECK(splitcut_cuts_count(cuts) > 0);
    for (int i = 0; i < splitcut_cuts_count(cuts); ++i) {
        CHECK(splitcut_cuts_get(cuts, i, &cut) == SPLITCUT_OK);
        CHECK(dot(cut->alpha, VERTEX) < cut->beta);
        CHECK(cut->pi0 < dot(cut->pi, VERTEX) && dot(cut->pi, VERTEX) < cut->pi0 + 1);
        for (int step = 0; step < 17 * 17; ++step) {
            const double p[] = {step / 17 / 8.0, step % 17 / 8.0}, split = dot(cut->pi, p);
            const int is_feasible = 3 * p[0] + 2 * p[1] <= 6 && 2 * p[1] <= 3 * p[0];
            if (is_feasible && (split <= cut->pi0 || split >= cut->pi0 + 1)) CHECK(dot(cut->alpha, p) >= cut->beta);
        }
    }
    REFUSED(splitcut_cuts_get(cuts, splitcut_cuts_count(cuts), &cut), "but there are");
    REFUSED(splitcut_cuts_get(cuts, -1, &cut), "index is -1");
    CHECK(cut == NULL);
    splitcut_cuts_free(cuts);
}

static void *strengthen(void *problem) {
    splitcut_result *result = NULL;
    splitcut_strengthen(problem, NULL, &result);
    return result;
}

static void threads_share_a_problem_and_get_bounds_in_its_own_terms(void) {
    splitcut_problem *problem = new_triangle(2);
    pthread_t threads[4];
    for (int i = 0; i < 4; ++i) pthread_create(&threads[i], NULL, strengthen, problem);
    for (int i = 0; i < 4; ++i) {
        void *result = NULL;
        const splitcut_summary *summary = NULL;
        pthread_join(threads[i], &result);
        CHECK(splitcut_result_summary(result, &summary) == SPLITCUT_OK);
        CHECK(fabs(summary->lp_bound - 11.5) < 1e-9 && fabs(summary->bound - 11) < 1e-6);
        CHECK(fabs(splitcut_result_gap_closed(result, 11) - 100) < 1e-3);
        CHECK(splitcut_cuts_count(summary->cuts) > 0 && strstr(summary->json, summary->status));
        splitcut_result_free(result);
    }
    splitcut_problem_free(problem);
}

static void a_solvers_cuts_move_the_first_bound_and_leave_no_certificate(void) {
    splitcut_problem *problem = new_triangle(3);
    splitcut_result *result = NULL;
    const splitcut_summary *summary = NULL;
    REFUSED(splitcut_strengthen_root(problem, 4, NULL, &result), "model_rows is 4");
    CHECK(splitcut_strengthen_root(problem, 2, NULL, &result) == SPLITCUT_OK);
    CHECK(splitcut_result_summary(result, &summary) == SPLITCUT_OK);
    CHECK(fabs(summary->lp_bound - 11.25) < 1e-9 && fabs(summary->bound - 11) < 1e-6);
    REFUSED(splitcut_result_write_certificate(result, "unwritten.json"), "no certificate");
    splitcut_result_free(result);

    /* Without the model's rows, a box with integer corners is left, and that has no split cut. */
    CHECK(splitcut_strengthen_root(problem, 0, NULL, &result) == SPLITCUT_OK);
    CHECK(splitcut_result_summary(result, &summary) == SPLITCUT_OK);
    CHECK(splitcut_cuts_count(summary->cuts) == 0);
    splitcut_result_free(result);
    splitcut_problem_free(problem);
}

static void a_saved_proof_starts_the_next_run(void) {
    splitcut_problem *problem = new_triangle(2);
    splitcut_options *options = NULL;
    CHECK(splitcut_options_new(&options) == SPLITCUT_OK);
    CHECK(splitcut_options_set(options, "start", "proofs.json") == SPLITCUT_OK);
    CHECK(splitcut_options_set(options, "save", "proofs.json") == SPLITCUT_OK);
    for (int day = 0; day < 2; ++day) {
        splitcut_result *result = NULL;
        const splitcut_summary *summary = NULL;
        CHECK(splitcut_strengthen(problem, options, &result) == SPLITCUT_OK);
        CHECK(splitcut_result_summary(result, &summary) == SPLITCUT_OK);
        const char *field = strstr(summary->json, "\"proved\":");
        int proved = -1;
        CHECK(field && sscanf(field, "\"proved\": %d", &proved) == 1);
        CHECK((day == 0 ? proved == 0 : proved > 0) && fabs(summary->bound - 11) < 1e-6);
        splitcut_result_free(result);
    }
    splitcut_options_free(options);
    splitcut_problem_free(problem);
}

static void count_line(void *lines, int level, const char *message) {
    *(int *)lines += level == SPLITCUT_INFO && strstr(message, "bound");
}

static int answer(void *value) { return *(int *)value; }

static void callbacks_hear_of_rounds_and_stop_the_search(void) {
    splitcut_problem *problem = new_triangle(2);
    splitcut_options *options = NULL;
    int lines = 0, stop = 0;
    CHECK(splitcut_options_new(&options) == SPLITCUT_OK);
    CHECK(splitcut_options_set_log(options, count_line, &lines) == SPLITCUT_OK);
    CHECK(splitcut_options_set_interrupt(options, answer, &stop) == SPLITCUT_OK);
    for (stop = 0; stop < 2; ++stop) {
        splitcut_result *result = NULL;
        const splitcut_summary *summary = NULL;
        CHECK(splitcut_strengthen(problem, options, &result) == SPLITCUT_OK);
        CHECK(splitcut_result_summary(result, &summary) == SPLITCUT_OK);
        CHECK(lines > 0 && stop == (strcmp(summary->status, "interrupted") == 0));
        splitcut_result_free(result);
    }
    splitcut_options_free(options);
    splitcut_problem_free(problem);
}

#define REFUSED_WITH(field, value, words)                        \
    do {                                                         \
        splitcut_arrays arrays = triangle(2);                    \
        splitcut_problem *problem = NULL;                        \
        arrays.field = value;                                    \
        REFUSED(splitcut_problem_new(&arrays, &problem), words); \
    } while (0)

static void a_bad_entry_is_named(void) {
    REFUSED_WITH(columns, -1, "columns is -1");
    REFUSED_WITH(constant, NAN, "constant");
    REFUSED_WITH(cost, NULL, "cost is a null pointer");
    REFUSED_WITH(cost, ((double[]){0, NAN}), "cost of column 1");
    REFUSED_WITH(column_upper, ((double[]){NAN, 1}), "column 0 is NaN");
    REFUSED_WITH(row_lower, ((double[]){0, NAN}), "row 1 is NaN");
    REFUSED_WITH(values, ((double[]){3, 2, NAN, 1}), "row 1 in column 1");
    REFUSED_WITH(indices, ((int[]){0, 1, 2, 0}), "indices[2], in row 1, is 2");
    REFUSED_WITH(indices, ((int[]){0, -1, 1, 0}), "indices[1], in row 0, is -1");
    REFUSED_WITH(indices, ((int[]){0, 0, 1, 0}), "row 0 names column 0 twice");
    REFUSED_WITH(starts, ((int[]){1, 2, 4}), "starts[0] is 1");
    REFUSED_WITH(starts, ((int[]){0, 5, 4}), "starts[2] is 4");
    REFUSED_WITH(nonzeros, 3, "nonzeros is 3");
}

static void bad_arguments_are_named(void) {
    splitcut_problem *problem = new_triangle(2), *unread = problem;
    splitcut_options *options = NULL;
    splitcut_cuts *cuts = NULL;
    splitcut_result *result = NULL;
    const splitcut_summary *summary = NULL;
    CHECK(splitcut_options_new(&options) == SPLITCUT_OK);
    REFUSED(splitcut_options_set(options, "timelimit", "1"), "timelimit");
    REFUSED(splitcut_options_set(options, "threads", "0"), "threads");
    REFUSED(splitcut_options_set(options, "seed", NULL), "value is a null");
    REFUSED(splitcut_options_set_log(NULL, NULL, NULL), "options is a null");
    REFUSED(splitcut_problem_new(NULL, &unread), "arrays is a null");
    CHECK(unread == NULL);
    REFUSED(splitcut_separate(problem, 1, VERTEX, options, &cuts), "2 columns");
    REFUSED(splitcut_separate(problem, 2, (double[]){0, NAN}, options, &cuts), "value 1");
    REFUSED(splitcut_separate(problem, 2, VERTEX, options, NULL), "cuts is a null");
    REFUSED(splitcut_strengthen(NULL, options, &result), "problem is a null");
    REFUSED(splitcut_result_summary(NULL, &summary), "result is a null");
    REFUSED(splitcut_include_scip(NULL), "scip is a null");
    const char *json;
    REFUSED(splitcut_scip_report(NULL, &json), "scip is a null");
    CHECK(splitcut_problem_read("absent.mps", 0, NULL, &unread) == SPLITCUT_ERROR_FILE);
    CHECK(strstr(splitcut_last_error(), "absent.mps"));
    splitcut_cuts_free(NULL);
    splitcut_options_free(options);
    splitcut_problem_free(problem);
}

int main(void) {
    each_cut_removes_the_point_and_keeps_both_sides_of_its_disjunction();
    threads_share_a_problem_and_get_bounds_in_its_own_terms();
    a_solvers_cuts_move_the_first_bound_and_leave_no_certificate();
    a_saved_proof_starts_the_next_run();
    callbacks_hear_of_rounds_and_stop_the_search();
    a_bad_entry_is_named();
    bad_arguments_are_named();
    return failures;
}
