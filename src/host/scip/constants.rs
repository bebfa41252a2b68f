//! SCIP's constants, by their names without the prefix. A test compares them with the headers of each supported version.

use std::ffi::c_int;

/// The values in SCIP 9 and in SCIP 10.
pub type ByVersion<T> = [T; 2];

pub const OKAY: c_int = 1;
pub const PARAMETERWRONGVAL: c_int = -14;

pub const DIDNOTRUN: c_int = 1;
pub const DIDNOTFIND: c_int = 3;
pub const CUTOFF: c_int = 7;
pub const SEPARATED: c_int = 8;

pub const STAGE_PROBLEM: c_int = 1;
pub const STAGE_TRANSFORMED: c_int = 3;
pub const STAGE_SOLVING: c_int = 9;
pub const STAGE_FREETRANS: c_int = 12;
pub const LPSOLSTAT_OPTIMAL: c_int = 1;
pub const VERBLEVEL_HIGH: c_int = 4;
pub const OBJSENSE_MINIMIZE: c_int = 1;
pub const OBJSENSE_MAXIMIZE: c_int = -1;

pub const VARSTATUS_COLUMN: c_int = 2;
pub const VARTYPE_BINARY: c_int = 0;
pub const VARTYPE_INTEGER: c_int = 1;
pub const VARTYPE_CONTINUOUS: c_int = 3;

pub const BASESTAT_LOWER: c_int = 0;
pub const BASESTAT_BASIC: c_int = 1;
pub const BASESTAT_UPPER: c_int = 2;

pub const PARAMTYPE_BOOL: c_int = 0;
pub const PARAMTYPE_INT: c_int = 1;
pub const PARAMTYPE_LONGINT: c_int = 2;
pub const PARAMTYPE_REAL: c_int = 3;
pub const PARAMTYPE_CHAR: c_int = 4;

pub const PARAMSETTING_DEFAULT: c_int = 0;
pub const PARAMSETTING_AGGRESSIVE: c_int = 1;
pub const PARAMSETTING_FAST: c_int = 2;
pub const PARAMSETTING_OFF: c_int = 3;

pub const EVENTTYPE_NODEFOCUSED: ByVersion<u64> = [0x4_0000, 0x8_0000];
pub const EVENTTYPE_NODESOLVED: ByVersion<u64> = [0x38_0000, 0x70_0000];
pub const EVENTTYPE_NODEDELETE: ByVersion<u64> = [0x40_0000, 0x80_0000];
pub const EVENTTYPE_LPEVENT: ByVersion<u64> = [0x180_0000, 0x600_0000];
pub const EVENTTYPE_BESTSOLFOUND: ByVersion<u64> = [0x400_0000, 0x1000_0000];

pub const STATUS_UNKNOWN: c_int = 0;
const STATUS_OPTIMAL: ByVersion<c_int> = [11, 1];
const STATUS_INFEASIBLE: ByVersion<c_int> = [12, 2];
const STATUS_UNBOUNDED: ByVersion<c_int> = [13, 3];
const STATUS_INFORUNBD: ByVersion<c_int> = [14, 4];
const STATUS_USERINTERRUPT: ByVersion<c_int> = [1, 10];
const STATUS_TERMINATE: ByVersion<c_int> = [15, 11];
const STATUS_NODELIMIT: ByVersion<c_int> = [2, 20];
const STATUS_TOTALNODELIMIT: ByVersion<c_int> = [3, 21];
const STATUS_STALLNODELIMIT: ByVersion<c_int> = [4, 22];
const STATUS_TIMELIMIT: ByVersion<c_int> = [5, 23];
const STATUS_MEMLIMIT: ByVersion<c_int> = [6, 24];
const STATUS_GAPLIMIT: ByVersion<c_int> = [7, 25];
const STATUS_PRIMALLIMIT: ByVersion<c_int> = [16, 26];
const STATUS_DUALLIMIT: ByVersion<c_int> = [17, 27];
const STATUS_SOLLIMIT: ByVersion<c_int> = [8, 28];
const STATUS_BESTSOLLIMIT: ByVersion<c_int> = [9, 29];
const STATUS_RESTARTLIMIT: ByVersion<c_int> = [10, 30];

/// The names that every host reports.
pub const STATUS_NAMES: [(ByVersion<c_int>, &str); 17] = [
    (STATUS_OPTIMAL, "optimal"),
    (STATUS_INFEASIBLE, "infeasible"),
    (STATUS_UNBOUNDED, "unbounded"),
    (STATUS_INFORUNBD, "infeasible_or_unbounded"),
    (STATUS_USERINTERRUPT, "interrupted"),
    (STATUS_TERMINATE, "interrupted"),
    (STATUS_NODELIMIT, "node_limit"),
    (STATUS_TOTALNODELIMIT, "node_limit"),
    (STATUS_STALLNODELIMIT, "node_limit"),
    (STATUS_TIMELIMIT, "time_limit"),
    (STATUS_MEMLIMIT, "memory_limit"),
    (STATUS_GAPLIMIT, "gap_limit"),
    (STATUS_PRIMALLIMIT, "objective_limit"),
    (STATUS_DUALLIMIT, "objective_limit"),
    (STATUS_SOLLIMIT, "solution_limit"),
    (STATUS_BESTSOLLIMIT, "solution_limit"),
    (STATUS_RESTARTLIMIT, "restart_limit"),
];
