// splitcut as a cut generator for Cbc 2.10, in C++17:
//
//     splitcut::include(model);
//     model.branchAndBound();
#ifndef SPLITCUT_CBC_HPP
#define SPLITCUT_CBC_HPP

#include <algorithm>
#include <functional>
#include <memory>
#include <utility>
#include <vector>

#include <CbcCutGenerator.hpp>
#include <CbcModel.hpp>
#include <CglCutGenerator.hpp>
#include <CoinPackedMatrix.hpp>

#include "splitcut.hpp"

namespace splitcut {

namespace detail {

// A copy of a solver's columns and of its first rows.
struct OsiCopy {
    std::vector<double> column_lower, column_upper, row_lower, row_upper, values;
    std::vector<char> is_integer;
    std::vector<int> starts{0}, indices;

    OsiCopy() = default;

    OsiCopy(const OsiSolverInterface &solver, int rows)
        : column_lower(solver.getColLower(), solver.getColLower() + solver.getNumCols()),
          column_upper(solver.getColUpper(), solver.getColUpper() + solver.getNumCols()),
          row_lower(solver.getRowLower(), solver.getRowLower() + rows),
          row_upper(solver.getRowUpper(), solver.getRowUpper() + rows) {
        for (int column = 0; column < solver.getNumCols(); ++column) is_integer.push_back(solver.isInteger(column));
        // The solver's matrix may have gaps between its rows.
        for (int row = 0; row < rows; ++row) {
            const CoinShallowPackedVector entries = solver.getMatrixByRow()->getVector(row);
            indices.insert(indices.end(), entries.getIndices(), entries.getIndices() + entries.getNumElements());
            values.insert(values.end(), entries.getElements(), entries.getElements() + entries.getNumElements());
            starts.push_back(static_cast<int>(indices.size()));
        }
    }

    // Whether `other` is this model with the same or tighter bounds, so that cuts for this model also hold for `other`.
    bool contains(const OsiCopy &other) const {
        const auto below = [](const std::vector<double> &left, const std::vector<double> &right) {
            return std::equal(left.begin(), left.end(), right.begin(), right.end(), std::less_equal<>());
        };
        return is_integer == other.is_integer && starts == other.starts && indices == other.indices &&
               values == other.values && below(row_lower, other.row_lower) && below(other.row_upper, row_upper) &&
               below(column_lower, other.column_lower) && below(other.column_upper, column_upper);
    }
};

inline Problem problem_of(const OsiSolverInterface &solver) {
    const OsiCopy copy(solver, solver.getNumRows());
    double offset = 0;
    solver.getDblParam(OsiObjOffset, offset);
    splitcut_arrays arrays{};
    arrays.maximize = solver.getObjSense() < 0;
    arrays.constant = -offset;
    arrays.columns = solver.getNumCols();
    arrays.cost = solver.getObjCoefficients();
    arrays.column_lower = copy.column_lower.data();
    arrays.column_upper = copy.column_upper.data();
    arrays.is_integer = copy.is_integer.data();
    arrays.rows = solver.getNumRows();
    arrays.row_lower = copy.row_lower.data();
    arrays.row_upper = copy.row_upper.data();
    arrays.nonzeros = copy.starts.back();
    arrays.starts = copy.starts.data();
    arrays.indices = copy.indices.data();
    arrays.values = copy.values.data();
    return Problem(arrays);
}

// Cbc accepts a solution that misses a row by up to 200 times its LP solver's tolerance.
inline double feasibility_tolerance(const OsiSolverInterface &solver) {
    double tolerance = 1e-7;
    solver.getDblParam(OsiPrimalTolerance, tolerance);
    return 200 * tolerance;
}

// A link from a generator to the CbcModel that it was included in. Cbc does not give a generator its model, and it clones
// generators into other models that may live longer. So only the generator that the model itself holds owns the link, and
// the link of each clone expires with the model.
class ModelLink {
public:
    ModelLink() = default;
    ModelLink(const ModelLink &other) : model_(other.model_) {}
    ModelLink &operator=(const ModelLink &other) {
        model_ = other.model_;
        return *this;
    }

    void own(const CbcModel &model) { model_ = owner_ = std::make_shared<const CbcModel *>(&model); }

    // Returns a function that tells whether a search that begins now has used its share of the model's remaining time.
    std::function<bool()> deadline() const {
        const auto link = model_.lock();
        if (!link) return [] { return false; };
        const CbcModel *model = *link;
        const double share = model->getMaximumNodes() <= 1 ? 0.8 : 0.25, now = model->getCurrentSeconds();
        // If a copy of the model is solving, this one's clock has not been started.
        const double spent = model->getDblParam(CbcModel::CbcStartSeconds) == 0 ? 0 : now;
        const double end = now + share * (model->getMaximumSeconds() - spent);
        return [model, end] { return model->getCurrentSeconds() >= end; };
    }

private:
    std::shared_ptr<const CbcModel *> owner_;
    std::weak_ptr<const CbcModel *> model_;
};

} // namespace detail

// Adds the generator to `model`, which keeps a copy of it. The generator takes at most a quarter of the time that is
// left of the model's limit, or four fifths if the model may process only the root.
inline void include(CbcModel &model, Options options = {});

// Globally valid split cuts of the model's own rows, at the root only.
//
// The whole search runs in the root's first pass. Cbc takes only cuts that its point violates, and not all of those,
// so each later pass offers the same cuts again. On failure, the options' log gets a warning and Cbc no cuts.
class CutGenerator : public CglCutGenerator {
public:
    explicit CutGenerator(Options options = {}) : options_(std::move(options)) { setGlobalCuts(true); }

    CglCutGenerator *clone() const override { return new CutGenerator(*this); }
    bool mayGenerateRowCutsInTree() const override { return false; }

    void generateCuts(const OsiSolverInterface &solver, OsiCuts &cuts, const CglTreeInfo info = {}) override {
        // Cbc also shows solutions to its generators, under a node's bounds and without saying so.
        if (!is_root(info) || solver.getFractionalIndices().empty()) return;
        const int rows = solver.getNumRows();
        const int model_rows = info.formulation_rows < 0 ? rows : std::min(info.formulation_rows, rows);
        detail::OsiCopy model(solver, model_rows);
        if (info.pass <= 0) {
            found_ = search(solver, model_rows);
            searched_ = std::move(model);
        } else if (!searched_.contains(model)) {
            return;
        }
        for (const Cut &cut : found_) {
            OsiRowCut row;
            row.setRow(static_cast<int>(cut.alpha.indices.size()), cut.alpha.indices.data(), cut.alpha.values.data());
            row.setLb(cut.beta);
            row.setUb(solver.getInfinity());
            row.setGloballyValid(true);
            if (row.violated(solver.getColSolution()) > 0) cuts.insert(row);
        }
    }

private:
    friend void include(CbcModel &, Options);

    // The root of the user's own search: not of a heuristic's, and not in preprocessing.
    static bool is_root(const CglTreeInfo &info) {
        constexpr int in_preprocessing = 64;
        return !info.inTree && info.level <= 0 && !info.hasParent && !(info.options & in_preprocessing);
    }

    std::vector<Cut> search(const OsiSolverInterface &solver, int model_rows) const {
        try {
            Options options = detail::Host::with_tolerance(options_, detail::feasibility_tolerance(solver));
            options.interrupt = [this, is_late = model_.deadline()] {
                return is_late() || (options_.interrupt && options_.interrupt());
            };
            return detail::problem_of(solver).strengthen_root(model_rows, options).cuts();
        } catch (const Error &error) {
            if (options_.log) options_.log(SPLITCUT_WARNING, error.what());
            return {};
        }
    }

    Options options_;
    detail::ModelLink model_;
    detail::OsiCopy searched_;
    std::vector<Cut> found_;
};

inline void include(CbcModel &model, Options options) {
    constexpr int root_only = -99;
    CutGenerator generator(std::move(options));
    model.addCutGenerator(&generator, root_only, "splitcut");
    const CbcCutGenerator *added = model.cutGenerator(model.numberCutGenerators() - 1);
    static_cast<CutGenerator *>(added->generator())->model_.own(model);
}

} // namespace splitcut

#endif
