// What splitcut_highs.hpp does to a Highs object. It exits with 0 if all holds, and else names the line.
#include <cmath>
#include <cstdio>
#include <cstdlib>

#include <splitcut_highs.hpp>

#define CHECK(condition) ((condition) ? void() : fail(__LINE__))

namespace {

[[noreturn]] void fail(int line) {
    std::fprintf(stderr, "the check in line %d failed\n", line);
    std::exit(1);
}

// Maximise 10 + x + y over integers from 0 to 5 with 2x + 2y <= 3.
void build(Highs &highs) {
    const HighsInt indices[] = {0, 1};
    const double values[] = {2, 2};
    highs.setOptionValue("output_flag", false);
    highs.changeObjectiveSense(ObjSense::kMaximize);
    highs.changeObjectiveOffset(10);
    for (const HighsInt column : indices) {
        highs.addCol(1, 0, 5, 0, nullptr, nullptr);
        highs.changeColIntegrality(column, HighsVarType::kInteger);
    }
    highs.addRow(-kHighsInf, 3, 2, indices, values);
}

bool solves_to(Highs &highs, double objective) {
    highs.run();
    return highs.getModelStatus() == HighsModelStatus::kOptimal && std::abs(highs.getObjectiveValue() - objective) < 1e-6;
}

void the_relaxation_gains_the_cut_under_a_free_name() {
    Highs highs;
    build(highs);
    highs.passRowName(0, "split_1");
    const splitcut::Result result = splitcut::strengthen(highs);
    CHECK(result.lp_bound() == 11.5 && highs.getNumRow() == 2);
    CHECK(highs.getLp().row_names_.back() == "split_2");
    highs.setOptionValue("solve_relaxation", true);
    CHECK(solves_to(highs, 11));
}

void a_semi_integer_column_may_still_be_zero() {
    Highs highs;
    build(highs);
    highs.changeColIntegrality(0, HighsVarType::kSemiInteger);
    highs.changeColBounds(0, 2, 5);
    CHECK(std::abs(splitcut::strengthen(highs).bound() - 11) < 1e-6);
    CHECK(solves_to(highs, 11));
}

void a_model_that_needs_no_cut_is_left_alone() {
    Highs highs;
    highs.setOptionValue("output_flag", false);
    CHECK(splitcut::strengthen(highs).cuts().empty());
    highs.addCol(1, 0, 5, 0, nullptr, nullptr);
    CHECK(splitcut::strengthen(highs).cuts().empty() && highs.getNumRow() == 0);
}

void a_highs_that_would_drop_coefficients_is_refused() {
    Highs highs;
    build(highs);
    highs.setOptionValue("small_matrix_value", 1e-4);
    try {
        splitcut::strengthen(highs);
        fail(__LINE__);
    } catch (const splitcut::Error &error) {
        CHECK(error.code() == SPLITCUT_ERROR_INPUT && highs.getNumRow() == 1);
    }
}

void an_objective_that_is_not_in_the_columns_is_refused() {
    Highs highs;
    build(highs);
    HighsLinearObjective objective{};
    objective.weight = -1;
    objective.coefficients = {5, 3};
    highs.addLinearObjective(objective);
    try {
        splitcut::strengthen(highs);
        fail(__LINE__);
    } catch (const splitcut::Error &error) {
        CHECK(std::string(error.what()).find("addLinearObjective") != std::string::npos);
    }
}

void a_start_outlasts_the_cuts() {
    Highs highs;
    build(highs);
    HighsSolution start;
    start.col_value = {0, 1};
    highs.setSolution(start);
    CHECK(!splitcut::strengthen(highs).cuts().empty());
    CHECK(highs.getSolution().value_valid && highs.getSolution().col_value == start.col_value);
}

} // namespace

int main() {
    the_relaxation_gains_the_cut_under_a_free_name();
    a_semi_integer_column_may_still_be_zero();
    a_model_that_needs_no_cut_is_left_alone();
    a_highs_that_would_drop_coefficients_is_refused();
    an_objective_that_is_not_in_the_columns_is_refused();
    a_start_outlasts_the_cuts();
}
