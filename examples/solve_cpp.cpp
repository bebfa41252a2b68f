// Solves a model in the HiGHS that is part of splitcut: solve_cpp MODEL
#include <cstdio>

#include <splitcut.hpp>

int main(int argc, char **argv) try {
    if (argc != 2) {
        std::fprintf(stderr, "usage: %s MODEL\n", argv[0]);
        return 2;
    }
    const splitcut::Problem problem = splitcut::Problem::read(argv[1]);
    const splitcut::Report report = problem.solve({{"time_limit", "60"}, {"mip_rel_gap", "0.0001"}});

    std::printf("status %s\nobjective %.10g\n", report.status.c_str(), report.objective);
    for (std::size_t column = 0; column < report.solution.size(); ++column)
        std::printf("x%zu %.10g\n", column, report.solution[column]);
    return 0;
} catch (const splitcut::Error &error) {
    std::fprintf(stderr, "error: %s\n", error.what());
    return 1;
}
