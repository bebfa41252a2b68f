// splitcut.hpp as a C++17 program uses it: wrapper KNAPSACKS OUT CERTIFICATE
#include <cmath>

#include <splitcut.hpp>

#include "check.h"

template <class Exception, class Call> static std::string thrown_by(Call call) {
    try {
        call();
    } catch (const Exception &exception) {
        return exception.what();
    }
    return "";
}

static void failures_are_exceptions(const splitcut::Problem &problem) {
    const auto npos = std::string::npos;
    CHECK(thrown_by<splitcut::Error>([] { splitcut::Options().set("sead", "1"); }).find("sead") != npos);
    CHECK(thrown_by<splitcut::Error>([] { splitcut::Problem::read("absent.lp"); }).find("absent.lp") != npos);
    CHECK(thrown_by<splitcut::Error>([&] { problem.separate({0.5}); }).find("1 values") != npos);
    CHECK(thrown_by<splitcut::Error>([&] { problem.solve({}, {}, {0.5}); }).find("1 values") != npos);
    CHECK(thrown_by<splitcut::Error>([&] { problem.solve({{"no_such", "1"}}); }).find("no_such") != npos);
}

static void an_exception_in_a_callback_ends_the_search_and_reaches_the_caller(const splitcut::Problem &problem) {
    splitcut::Options options;
    options.log = [](int, const char *) { throw std::logic_error("log"); };
    CHECK(thrown_by<std::logic_error>([&] { problem.strengthen(options); }) == "log");
    options.interrupt = []() -> bool { throw std::logic_error("interrupt"); };
    CHECK(thrown_by<std::logic_error>([&] { problem.strengthen(options); }) == "interrupt");
}

static void an_integral_point_has_no_cuts(const splitcut::Problem &problem) {
    CHECK(problem.separate(std::vector<double>(problem.columns(), 0.0)).empty());
}

static void a_result_outlives_its_problem(const char *model, const char *output, const char *certificate) {
    const auto result = splitcut::Problem::read(model).strengthen(splitcut::Options().set("work_limit", "0.05"));
    CHECK(result.status() == "work_limit" && result.bound() > result.lp_bound());
    CHECK(!result.cuts().empty() && !result.cuts()[0].pi.indices.empty());
    result.write_model(output);
    result.write_certificate(certificate);
    printf("%s\n", result.json().c_str());
}

// Maximise 5x + 4y with 6x + 4y <= 24 and x + 2y <= 6. The LP has 21 at (3, 1.5), and the integers have 20 at (4, 0).
static splitcut::Problem two_integers() {
    const double cost[] = {5, 4}, lower[] = {0, 0}, upper[] = {10, 10}, row_upper[] = {24, 6}, values[] = {6, 4, 1, 2};
    const char is_integer[] = {1, 1};
    const int starts[] = {0, 2, 4}, indices[] = {0, 1, 0, 1};
    return splitcut::Problem({1, 0, 2, cost, lower, upper, is_integer, 2, lower, row_upper, 4, starts, indices, values});
}

static void a_solve_gives_the_optimum() {
    const splitcut::Report report = two_integers().solve();
    CHECK(report.status == "optimal" && std::abs(report.objective - 20) < 1e-6 && report.dual_bound < 21);
    CHECK(report.solution.size() == 2 && std::lround(report.solution[0]) == 4 && std::lround(report.solution[1]) == 0);
}

static void a_solve_takes_settings_options_and_a_start(const splitcut::Problem &problem) {
    const splitcut::HighsSettings no_time = {{"time_limit", "0"}, {"presolve", "off"}};
    const auto unstarted = problem.solve(no_time);
    CHECK(unstarted.status == "time_limit" && unstarted.solution.empty() && std::isnan(unstarted.objective));
    const std::vector<double> zeros(problem.columns(), 0.0);
    CHECK(problem.solve(no_time, {}, zeros).solution == zeros);
    const auto options = splitcut::Options().set("goal", "bound").set("work_limit", "0.02");
    CHECK(problem.solve({{"mip_max_nodes", "1"}}, options).cuts_applied > 0);
}

int main(int, char **argv) {
    const auto problem = splitcut::Problem::read(argv[1]);
    failures_are_exceptions(problem);
    an_exception_in_a_callback_ends_the_search_and_reaches_the_caller(problem);
    an_integral_point_has_no_cuts(problem);
    a_solve_gives_the_optimum();
    a_solve_takes_settings_options_and_a_start(problem);
    a_result_outlives_its_problem(argv[1], argv[2], argv[3]);
    return failures;
}
