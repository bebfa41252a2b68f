#include "lp.h"

#include "Highs.h"

lp_density splitcut_lp_density(const void *highs) {
    const HighsSimplexStats &stats = static_cast<const Highs *>(highs)->getSimplexStats();
    if (!stats.valid) return {};
    return {static_cast<double>(stats.last_invert_num_el), stats.col_aq_density, stats.row_ep_density,
            stats.row_ap_density};
}
