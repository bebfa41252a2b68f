"""Arguments for each public method of `Highs`, on a model with at least four columns and two rows."""

import math

import numpy as np

INF = math.inf


def arguments(name, highs, core, folder):
    """A method that is not listed takes none. If a new one does, calling it raises TypeError and the test fails."""
    columns, rows = highs.getNumCol(), highs.getNumRow()
    pair, ones, kinds = np.array([0, 1], dtype=np.int32), np.ones(2), core.HighsVarType
    first = pair[:1]

    def solution():
        point = core.HighsSolution()
        point.col_value = [0.0] * columns
        return point

    def objective():
        linear = core.HighsLinearObjective()
        linear.weight, linear.coefficients = 1.0, [math.sqrt(j + 2) for j in range(columns)]
        return linear

    def options():
        changed = highs.getOptions()
        changed.random_seed = 3
        return changed

    def file(name, text):
        (folder / name).write_text(text)
        return str(folder / name)

    def solution_file():
        values = "".join(f"x{j} 0\n" for j in range(columns))
        head = "Model status\nUnknown\n\n# Primal solution values\nFeasible\nObjective 0\n"
        return file("in.sol", f"{head}# Columns {columns}\n{values}")

    def variable(index=1):
        return highs.getVariables()[index]

    def row():
        return highs.getConstrs()[0]

    def expression():
        return 1.3 * variable(0) + 2.1 * variable()

    table = {
        "addCol": lambda: (1.7, 0, 1, 2, pair, ones),
        "addCols": lambda: (1, [1.7], [0], [1], 2, first, pair, ones),
        "addLinearObjective": lambda: (objective(),),
        "addRow": lambda: (-INF, 1, 2, pair, ones),
        "addRows": lambda: (1, [-INF], [1], 2, first, pair, ones),
        "addVar": lambda: (0, 0),
        "addVars": lambda: (1, [0], [0]),
        "basisStatusToString": lambda: (core.HighsBasisStatus.kBasic,),
        "changeCoeff": lambda: (0, 1, 2.0),
        "changeColBounds changeRowBounds": lambda: (1, 0, 1),
        "changeColsBounds changeRowsBounds": lambda: (2, pair, 0 * ones, 2 * ones),
        "changeColCost": lambda: (1, 2.345),
        "changeColsCost": lambda: (2, pair, [1.234, 2.345]),
        "changeColIntegrality": lambda: (1, kinds.kContinuous),
        "changeColsIntegrality": lambda: (2, pair, np.zeros(2, dtype=np.uint8)),
        "changeObjectiveOffset": lambda: (5.0,),
        "changeObjectiveSense": lambda: (core.ObjSense.kMinimize,),
        "crossover postsolve setSolution": lambda: (solution(),),
        "deleteCols deleteRows deleteVars": lambda: (1, first),
        "feasibilityRelaxation": lambda: (3.0, 3.0, 1.0),
        "getBasisSolve getBasisSolveSparse getBasisTransposeSolve getBasisTransposeSolveSparse": lambda: (
            np.ones(rows),
        ),
        "getBasisInverseCol getBasisInverseColSparse getBasisInverseRow getBasisInverseRowSparse getCol getColEntries "
        "getColIntegrality getColName getReducedColumn getReducedColumnSparse getReducedRow getReducedRowSparse getRow "
        "getRowEntries getRowName getLinearObjective basisValidityToString solutionStatusToString": lambda: (0,),
        "getCols getColsEntries getRows getRowsEntries": lambda: (2, pair),
        "getColByName getRowByName": lambda: ("x1",),
        "getInfoType getInfoValue": lambda: ("objective_function_value",),
        "getOptionType getOptionValue": lambda: ("time_limit",),
        "getDualObjectiveValue": lambda: (0.0,) if "arg0" in highs.getDualObjectiveValue.__doc__ else (),
        "getIis": lambda: (core.HighsIis(),) if "arg0" in core._Highs.getIis.__doc__ else (),
        "modelStatusToString": lambda: (highs.getModelStatus(),),
        "passColName passRowName": lambda: (1, "renamed"),
        "passHessian": lambda: (core.HighsHessian(),),
        "passModel": lambda: (highs.getLp(),),
        "passOptions": lambda: (options(),),
        "readBasis": lambda: (file("in.bas", "HiGHS v1\nNone\n"),),
        "readModel": lambda: (str(folder.parent / "optimal.lp"),),
        "readOptions": lambda: (file("in.txt", "random_seed = 2\n"),),
        "readSolution": lambda: (solution_file(), 0),
        "resetGlobalScheduler resetThreadScheduler": lambda: (True,),
        "setCallback": lambda: (lambda *_: None, None),
        "setOptionValue": lambda: ("solve_relaxation", True),
        "startCallback stopCallback": lambda: (core.cb.HighsCallbackType.kCallbackMipSolution,),
        "startCallbackInt stopCallbackInt": lambda: (3,),
        "writeBasis writeInfo writeOptions": lambda: (str(folder / "out.txt"),),
        "writeModel writePresolvedModel writeIisModel": lambda: (str(folder / "out.lp"),),
        "writeSolution": lambda: (str(folder / "out.sol"), 0),
        "addVariable addIntegral": lambda: (0, 0),
        "addBinary": lambda: (1.9,),
        "addVariables addIntegrals addBinaries": lambda: (0,),
        "addConstr": lambda: (expression() <= 2.5,),
        "addConstrs": lambda: ([expression() <= 2.5],),
        "chgCoeff": lambda: (row(), variable(), 2.0),
        "constrDual constrValue getExpr removeConstr": lambda: (row(),),
        "constrDuals constrValues": lambda: ([row()],),
        "deleteVariable idx setContinuous setInteger val variableDual variableName variableValue": lambda: (
            variable(),
        ),
        "qsum vals variableDuals variableNames variableValues": lambda: ([variable()],),
        "internal_get_value": lambda: ([1.0, 2.0], 1),
        "setObjective": lambda: (highs.qsum(math.sqrt(j + 2) * x for j, x in enumerate(highs.getVariables())),),
    }
    return next((make() for names, make in table.items() if name in names.split()), ())
