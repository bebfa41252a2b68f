// One round of Cgl's rank-1 generators, all from the first optimal basis: cgl_round MODEL.mps minimize|maximize
// Prints the bound and the seconds so far as a line of JSON, for the LP and after each generator.

#include <CglGMI.hpp>
#include <CglLandP.hpp>
#include <CglMixedIntegerRounding2.hpp>
#include <CglRedSplit2.hpp>
#include <CoinError.hpp>
#include <OsiClpSolverInterface.hpp>
#include <OsiCuts.hpp>
#include <chrono>
#include <cstdio>
#include <string>

int main(int argc, char** argv) {
    OsiClpSolverInterface relaxation;
    relaxation.messageHandler()->setLogLevel(0);
    if (argc != 3 || relaxation.readMps(argv[1], "") != 0) return 2;
    relaxation.setObjSense(argv[2] == std::string("maximize") ? -1 : 1);

    const auto started = std::chrono::steady_clock::now();
    const auto report = [&](const OsiSolverInterface& lp) {
        const std::chrono::duration<double> elapsed = std::chrono::steady_clock::now() - started;
        std::printf("\n{\"bound\": %.17g, \"seconds\": %g}\n", lp.getObjValue(), elapsed.count());
        std::fflush(stdout);
    };
    relaxation.initialSolve();
    if (!relaxation.isProvenOptimal()) return 1;
    report(relaxation);

    CglGMI gomory;
    CglMixedIntegerRounding2 rounding;
    CglLandP lift_and_project;
    CglRedSplit2 reduce_and_split;
    OsiClpSolverInterface master(relaxation);
    for (CglCutGenerator* generator :
         std::initializer_list<CglCutGenerator*>{&gomory, &rounding, &lift_and_project, &reduce_and_split}) {
        OsiCuts cuts;
        try {
            generator->generateCuts(relaxation, cuts);
        } catch (const CoinError&) {
            continue;
        }
        master.applyCuts(cuts);
        master.resolve();
        if (master.isProvenOptimal()) report(master);
    }
}
