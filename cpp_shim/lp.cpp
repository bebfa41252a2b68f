#include "lp.h"

#include "Highs.h"

namespace {

// An explicit instantiation may name private members, and its friends pass them on.
using Simplex = HEkk Highs::*;
using Btran = void (HSimplexNla::*)(HVector &, double, HighsTimerClock *) const;
Simplex simplex_member();
Btran scaled_btran();

template <Simplex simplex, Btran btran> struct Exposed {
    friend Simplex simplex_member() { return simplex; }
    friend Btran scaled_btran() { return btran; }
};

template struct Exposed<&Highs::ekk_instance_, &HSimplexNla::btranInScaledSpace>;

}  // namespace

lp_density splitcut_lp_density(const void *highs) {
    const HighsSimplexStats &stats = static_cast<const Highs *>(highs)->getSimplexStats();
    if (!stats.valid) return {};
    return {static_cast<double>(stats.last_invert_num_el), stats.col_aq_density, stats.row_ep_density,
            stats.row_ap_density};
}

bool splitcut_lp_edge_weights(const void *instance, double *columns, double *rows) {
    const Highs &highs = *static_cast<const Highs *>(instance);
    const double *weights = highs.getDualEdgeWeights();
    if (!weights || !highs.hasInvert()) return false;
    const HighsInt *basic = highs.getBasicVariablesArray(), width = highs.getNumCol();
    for (HighsInt at = 0; at < highs.getNumRow(); ++at)
        (basic[at] < width ? columns[basic[at]] : rows[basic[at] - width]) = weights[at];
    return true;
}

bool splitcut_lp_set_edge_weights(void *instance, const double *columns, const double *rows) try {
    Highs &highs = *static_cast<Highs *>(instance);
    HEkk &simplex = highs.*simplex_member();
    if (simplex.status_.has_dual_steepest_edge_weights) return true;
    const HighsInt width = highs.getNumCol(), height = highs.getNumRow();
    std::vector<HighsInt> basic(height);
    if (!highs.getBasis().valid || highs.getBasicVariables(basic.data()) != HighsStatus::kOk || !highs.hasInvert())
        return false;

    simplex.dual_edge_weight_.resize(height);
    simplex.scattered_dual_edge_weight_.resize(width + height);
    HVector row;
    row.setup(height);
    for (HighsInt at = 0; at < height; ++at) {
        double &weight = simplex.dual_edge_weight_[at];
        weight = basic[at] >= 0 ? columns[basic[at]] : rows[-1 - basic[at]];
        if (weight > 0) continue;
        row.clear();
        row.index[row.count++] = at;
        row.array[at] = 1;
        (simplex.simplex_nla_.*scaled_btran())(row, 0.1, nullptr);
        weight = row.norm2();
    }
    simplex.status_.has_dual_steepest_edge_weights = true;
    return true;
} catch (...) {
    return false;
}

int splitcut_lp_run(void *instance, bool (*is_stopped)(const void *), const void *data) {
    Highs &highs = *static_cast<Highs *>(instance);
    highs.setCallback([=](int, const std::string &, const HighsCallbackOutput *, HighsCallbackInput *answer, void *) {
        if (answer) answer->user_interrupt = is_stopped(data);
    });
    highs.startCallback(kCallbackSimplexInterrupt);
    highs.startCallback(kCallbackIpmInterrupt);
    const HighsStatus status = highs.run();
    highs.setCallback(HighsCallbackFunctionType());
    return static_cast<int>(status);
}
