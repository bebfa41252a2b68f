// Our cuts on their way into HiGHS's pool and LP, at the root or between two dives.
#pragma once

#include <unordered_map>
#include <vector>

#include "mip/HighsMipSolverData.h"
#include "shim.h"

namespace splitcut_shim {

// An explicit instantiation may name private members, and its friend passes them on.
using CutsByHash = std::unordered_multimap<uint64_t, HighsInt>;
CutsByHash &cuts_by_hash(HighsCutPool &pool);
template <CutsByHash HighsCutPool::*member> struct ExposedPool {
    friend CutsByHash &cuts_by_hash(HighsCutPool &pool) { return pool.*member; }
};
template struct ExposedPool<&HighsCutPool::hashToCutMap>;

// Pools index * value <= upper, and appends it to `set`. The pool would refuse a cut that is parallel to one of its own,
// however much tighter it is. So the pool sees none of those meanwhile.
inline void pool_cut(HighsMipSolver &solver, std::vector<HighsInt> index, std::vector<double> value, double upper,
                     HighsInt workers, HighsCutSet &set) {
    HighsCutPool &pool = solver.mipdata_->getCutPool();
    CutsByHash others;
    others.swap(cuts_by_hash(pool));
    const HighsInt number = pool.addCut(solver, index.data(), value.data(), static_cast<HighsInt>(index.size()), upper);
    others.swap(cuts_by_hash(pool));
    cuts_by_hash(pool).merge(others);
    if (number < 0) return;
    pool.increaseNumLps(number, workers);
    set.cutindices.push_back(number);
    set.cutpools.push_back(pool.index_);
    set.lower_.push_back(-kHighsInf);
    set.upper_.push_back(upper);
    set.ARindex_.insert(set.ARindex_.end(), index.begin(), index.end());
    set.ARvalue_.insert(set.ARvalue_.end(), value.begin(), value.end());
    set.ARstart_.push_back(static_cast<HighsInt>(set.ARindex_.size()));
}

// Pools the cuts, and adds them all to the LPs of the first `workers`.
// HighsCutPool::separate would pass over any whose cosine with a chosen one is above 0.1,
// and soon forget those that are not yet violated, which would undo most of a closure's bound.
// Returns the number of cuts added.
inline HighsInt add_cuts(HighsMipSolver &solver, const shim_rows &cuts, HighsInt workers) {
    HighsCutSet set;
    set.ARstart_.push_back(0);
    HighsInt added = 0;
    for (size_t cut = 0; cut < cuts.count; ++cut) {
        const int32_t first = cuts.start[cut], end = cuts.start[cut + 1];
        if (first < end) {
            pool_cut(solver, {cuts.index + first, cuts.index + end}, {cuts.value + first, cuts.value + end},
                     cuts.upper[cut], workers, set);
        } else if (cuts.upper[cut] < 0) {
            // This proves that nothing is left to search. The pool takes no empty cut, so two that contradict stand in.
            pool_cut(solver, {0}, {1}, 0, workers, set);
            pool_cut(solver, {0}, {-1}, -1, workers, set);
        } else {
            continue;
        }
        ++added;
    }
    // This is how the pool learns of the cuts that HiGHS's parallel workers have put into an LP.
    solver.mipdata_->getCutPool().performAging();
    for (HighsInt worker = 0; worker < workers; ++worker) {
        HighsCutSet own = set;
        solver.mipdata_->lps[worker].addCuts(own);
    }
    return added;
}

}  // namespace splitcut_shim
