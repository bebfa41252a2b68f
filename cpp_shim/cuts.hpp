// Our cuts on their way into HiGHS's pool and LP, at the root or between two dives.
#pragma once

#include <vector>

#include "mip/HighsMipSolverData.h"
#include "shim.h"

namespace splitcut_shim {

// Pools the cuts, and adds them all to the LP. HighsCutPool::separate would pass over any whose cosine with a chosen
// one is above 0.1, and soon forget those that are not yet violated, which would undo most of a closure's bound.
// Returns the number of rows added, which leaves out empty cuts and those that are parallel to one in the pool.
inline HighsInt add_cuts(HighsMipSolver &solver, const shim_rows &cuts) {
    HighsCutPool &pool = solver.mipdata_->getCutPool();
    HighsCutSet set;
    set.ARstart_.push_back(0);
    for (size_t cut = 0; cut < cuts.count; ++cut) {
        std::vector<HighsInt> index(cuts.index + cuts.start[cut], cuts.index + cuts.start[cut + 1]);
        std::vector<double> value(cuts.value + cuts.start[cut], cuts.value + cuts.start[cut + 1]);
        const HighsInt length = static_cast<HighsInt>(index.size());
        const HighsInt number =
            index.empty() ? -1 : pool.addCut(solver, index.data(), value.data(), length, cuts.upper[cut]);
        if (number < 0) continue;
        pool.increaseNumLps(number, 1);
        set.cutindices.push_back(number);
        set.cutpools.push_back(pool.index_);
        set.lower_.push_back(-kHighsInf);
        set.upper_.push_back(cuts.upper[cut]);
        set.ARindex_.insert(set.ARindex_.end(), index.begin(), index.end());
        set.ARvalue_.insert(set.ARvalue_.end(), value.begin(), value.end());
        set.ARstart_.push_back(static_cast<HighsInt>(set.ARindex_.size()));
    }
    // This is how the pool learns of the cuts that HiGHS's parallel workers have put into an LP.
    pool.performAging();
    const HighsInt added = set.numCuts();
    solver.mipdata_->getLp().addCuts(set);
    return added;
}

}  // namespace splitcut_shim
