// Cbc, with its default cuts and heuristics: cbc MODEL.mps min|max WORK_LIMIT [SECONDS]
// `max` negates the objective and maximises. The figures are printed for the model as it was.
#include <cstdio>
#include <string>

#include <CbcStrategy.hpp>
#include <OsiClpSolverInterface.hpp>
#include <splitcut_cbc.hpp>

int main(int argc, char **argv) {
    OsiClpSolverInterface solver;
    solver.messageHandler()->setLogLevel(0);
    if (solver.readMps(argv[1], "") != 0) return 2;
    const double sign = std::string(argv[2]) == "max" ? -1 : 1;
    solver.setObjSense(sign);
    for (int j = 0; j < solver.getNumCols(); ++j) solver.setObjCoeff(j, sign * solver.getObjCoefficients()[j]);

    CbcModel model(solver);
    CbcStrategyDefault strategy;
    model.setStrategy(strategy);
    model.setLogLevel(0);
    if (argc > 4) model.setMaximumSeconds(std::stod(argv[4]));
    int warnings = 0;
    splitcut::Options options;
    options.log = [&](int level, const std::string &line) {
        warnings += level == SPLITCUT_WARNING && line.find("withheld") == std::string::npos;
    };
    splitcut::include(model, options.set("work_limit", argv[3]));

    model.branchAndBound();
    std::printf("root bound %.10g\nobjective %.10g\n", model.rootObjectiveAfterCuts(), sign * model.getObjValue());
    return (model.isProvenOptimal() || model.isProvenInfeasible()) && warnings == 0 ? 0 : 1;
}
