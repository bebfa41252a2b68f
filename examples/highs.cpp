// Strengthens a model in a HiGHS of your own, and solves it: highs MODEL
#include <cstdio>

#include <Highs.h>
#include <splitcut_highs.hpp>

int main(int argc, char **argv) {
    if (argc != 2) {
        std::fprintf(stderr, "usage: %s MODEL\n", argv[0]);
        return 2;
    }
    Highs highs;
    if (highs.readModel(argv[1]) == HighsStatus::kError) return 2;

    const splitcut::Result result = splitcut::strengthen(highs, splitcut::Options().set("work_limit", "0.5"));

    highs.run();
    std::printf("root bound %.10g\nobjective %.10g\n", result.bound(), highs.getObjectiveValue());
    return highs.getModelStatus() == HighsModelStatus::kOptimal ? 0 : 1;
}
