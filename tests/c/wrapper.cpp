// splitcut.hpp as a C++17 program uses it: wrapper KNAPSACKS OUT CERTIFICATE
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

int main(int, char **argv) {
    const auto problem = splitcut::Problem::read(argv[1]);
    failures_are_exceptions(problem);
    an_exception_in_a_callback_ends_the_search_and_reaches_the_caller(problem);
    an_integral_point_has_no_cuts(problem);
    a_result_outlives_its_problem(argv[1], argv[2], argv[3]);
    return failures;
}
