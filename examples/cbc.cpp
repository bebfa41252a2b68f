// Solves a model in Cbc with splitcut: cbc MODEL.mps
#include <cstdio>

#include <CbcModel.hpp>
#include <OsiClpSolverInterface.hpp>
#include <splitcut_cbc.hpp>

int main(int argc, char **argv) {
    if (argc != 2) {
        std::fprintf(stderr, "usage: %s MODEL.mps\n", argv[0]);
        return 2;
    }
    OsiClpSolverInterface solver;
    if (solver.readMps(argv[1], "") != 0) return 2;
    CbcModel model(solver);

    splitcut::include(model, splitcut::Options().set("work_limit", "0.5"));

    model.branchAndBound();
    std::printf("root bound %.10g\nobjective %.10g\n", model.rootObjectiveAfterCuts(), model.getObjValue());
    return model.isProvenOptimal() ? 0 : 1;
}
