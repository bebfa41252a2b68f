// Solves a model in Cbc with splitcut: cbc MODEL.mps
#include <cstdio>
#include <memory>
#include <sstream>
#include <string>

#include <CbcModel.hpp>
#include <CoinFileIO.hpp>
#include <OsiClpSolverInterface.hpp>
#include <splitcut_cbc.hpp>

// Cbc 2.10 reads past the section OBJSENSE of an MPS file, and would minimise.
static bool maximises(const char *path) {
    const std::unique_ptr<CoinFileInput> file(CoinFileInput::create(path));
    bool is_sense_next = false;
    for (char line[1024]; file->gets(line, sizeof line);) {
        std::istringstream words(line[0] == '*' ? "" : line);
        for (std::string word; words >> word; is_sense_next = word == "OBJSENSE") {
            if (is_sense_next) return word.rfind("MAX", 0) == 0;
            if (word == "ROWS") return false;
        }
    }
    return false;
}

int main(int argc, char **argv) {
    if (argc != 2) {
        std::fprintf(stderr, "usage: %s MODEL.mps\n", argv[0]);
        return 2;
    }
    OsiClpSolverInterface solver;
    if (solver.readMps(argv[1], "") != 0) return 2;
    if (maximises(argv[1])) solver.setObjSense(-1);
    CbcModel model(solver);

    splitcut::include(model, splitcut::Options().set("work_limit", "0.5"));

    model.branchAndBound();
    const double root_bound = solver.getObjSense() * model.rootObjectiveAfterCuts();
    std::printf("root bound %.10g\nobjective %.10g\n", root_bound, model.getObjValue());
    return model.isProvenOptimal() ? 0 : 1;
}
