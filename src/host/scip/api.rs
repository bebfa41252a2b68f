//! The part of SCIP's C interface that splitcut uses, as one table of functions.
//!
//! Every signature is the same in SCIP 9 and 10. A test reads this file, and compares each with SCIP's headers.

#![allow(non_snake_case)]

use std::ffi::{CStr, c_char, c_int, c_uint, c_void};

use super::constants::{self, ByVersion};
use crate::c_string::c_string;
use crate::host::HostError;

macro_rules! opaque {
    ($($name:ident),*) => {$(
        /// One of SCIP's structs, of which we only hold pointers.
        #[repr(C)]
        pub struct $name([u8; 0]);
    )*};
}
opaque!(
    RawScip,
    Node,
    Heuristic,
    Sepa,
    EventHandler,
    Param,
    Var,
    Column,
    Row,
    Cons,
    ConsHandler,
    Solution,
    SyncStore,
    MessageHandler
);

pub type Scip = *mut RawScip;
pub type Bool = c_uint;

/// `SCIP_RETCODE`.
#[repr(transparent)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[must_use]
pub struct Code(c_int);

impl Code {
    pub const OKAY: Self = Self(constants::OKAY);
    pub const PARAMETER_WRONG_VALUE: Self = Self(constants::PARAMETERWRONGVAL);

    /// `action` completes "SCIP failed to".
    pub fn or_fail(self, action: &str) -> Result<(), HostError> {
        if self == Self::OKAY {
            Ok(())
        } else {
            Err(HostError::Failed(format!("SCIP failed to {action} (error {})", self.0)))
        }
    }
}

pub type SepaCallback = unsafe extern "C" fn(Scip, *mut Sepa) -> Code;
pub type ExecLp = unsafe extern "C" fn(Scip, *mut Sepa, *mut c_int, Bool, c_int) -> Code;
pub type EventExec = unsafe extern "C" fn(Scip, *mut EventHandler, *mut c_void, *mut c_void) -> Code;
pub type ParamChanged = unsafe extern "C" fn(Scip, *mut Param) -> Code;
pub type ErrorPrinter = unsafe extern "C" fn(*mut c_void, *mut libc::FILE, Text);
pub type Printer = unsafe extern "C" fn(*mut MessageHandler, *mut libc::FILE, Text);
type Text = *const c_char;

macro_rules! functions {
    ($($(#[$only:meta])? $name:ident: fn $arguments:tt $(-> $result:ty)?;)*) => {
        /// SCIP's functions, by their names without the prefix.
        #[derive(Clone, Copy, Debug)]
        pub struct Api {
            $($(#[$only])? pub $name: unsafe extern "C" fn $arguments $(-> $result)?,)*
        }

        impl Api {
            /// Fails with the name of the first function that `lookup` does not find.
            ///
            /// # Safety
            /// `lookup` returns null or the function of that name in a supported SCIP.
            pub unsafe fn bind(lookup: impl Fn(&str) -> *mut c_void) -> Result<Self, &'static str> {
                let find = |name: &'static str| Some(lookup(name)).filter(|address| !address.is_null()).ok_or(name);
                Ok(Self {
                    // SAFETY: the function has this signature in every supported version.
                    $($(#[$only])? $name: unsafe {
                        let address = find(concat!("SCIP", stringify!($name)))?;
                        std::mem::transmute::<*mut c_void, unsafe extern "C" fn $arguments $(-> $result)?>(address)
                    },)*
                })
            }
        }
    };
}

functions! {
    majorVersion: fn() -> c_int;
    minorVersion: fn() -> c_int;
    techVersion: fn() -> c_int;
    getStage: fn(Scip) -> c_int;
    getStatus: fn(Scip) -> c_int;
    infinity: fn(Scip) -> f64;
    epsilon: fn(Scip) -> f64;
    feastol: fn(Scip) -> f64;
    isStopped: fn(Scip) -> Bool;
    interruptSolve: fn(Scip) -> Code;
    isInRestart: fn(Scip) -> Bool;
    restartSolve: fn(Scip) -> Code;
    getNRuns: fn(Scip) -> c_int;
    isNLPConstructed: fn(Scip) -> Bool;
    getTreesizeEstimation: fn(Scip) -> f64;
    getSyncstore: fn(Scip) -> *mut SyncStore;
    syncstoreIsInitialized: fn(*mut SyncStore) -> Bool;
    getMemTotal: fn(Scip) -> i64;
    getMemExternEstim: fn(Scip) -> i64;
    getSolvingTime: fn(Scip) -> f64;
    verbMessage: fn(Scip, c_int, *mut libc::FILE, Text, ...);
    warningMessage: fn(Scip, Text, ...);

    getSepas: fn(Scip) -> *mut *mut Sepa;
    getNSepas: fn(Scip) -> c_int;
    findSepa: fn(Scip, Text) -> *mut Sepa;
    includeSepaBasic: fn(Scip, *mut *mut Sepa, Text, Text, c_int, c_int, f64, Bool, Bool, ExecLp, *const c_void, *mut c_void) -> Code;
    setSepaFree: fn(Scip, *mut Sepa, SepaCallback) -> Code;
    setSepaInit: fn(Scip, *mut Sepa, SepaCallback) -> Code;
    setSepaExit: fn(Scip, *mut Sepa, SepaCallback) -> Code;
    setSepaInitsol: fn(Scip, *mut Sepa, SepaCallback) -> Code;
    setSepaExitsol: fn(Scip, *mut Sepa, SepaCallback) -> Code;
    sepaGetFreq: fn(*mut Sepa) -> c_int;
    sepaGetNCutsApplied: fn(*mut Sepa) -> i64;
    includeEventhdlrBasic: fn(Scip, *mut *mut EventHandler, Text, Text, EventExec, *mut c_void) -> Code;
    catchEvent: fn(Scip, u64, *mut EventHandler, *mut c_void, *mut c_int) -> Code;
    eventGetType: fn(*mut c_void) -> u64;
    dropEvent: fn(Scip, u64, *mut EventHandler, *mut c_void, c_int) -> Code;

    addRealParam: fn(Scip, Text, Text, *mut f64, Bool, f64, f64, f64, ParamChanged, *mut c_void) -> Code;
    addIntParam: fn(Scip, Text, Text, *mut c_int, Bool, c_int, c_int, c_int, ParamChanged, *mut c_void) -> Code;
    addStringParam: fn(Scip, Text, Text, *mut *mut c_char, Bool, Text, ParamChanged, *mut c_void) -> Code;
    getParam: fn(Scip, Text) -> *mut Param;
    paramGetType: fn(*mut Param) -> c_int;
    paramGetBool: fn(*mut Param) -> Bool;
    paramGetLongint: fn(*mut Param) -> i64;
    paramGetReal: fn(*mut Param) -> f64;
    paramGetInt: fn(*mut Param) -> c_int;
    paramGetChar: fn(*mut Param) -> c_char;
    paramGetString: fn(*mut Param) -> Text;
    setBoolParam: fn(Scip, Text, Bool) -> Code;
    setIntParam: fn(Scip, Text, c_int) -> Code;
    setLongintParam: fn(Scip, Text, i64) -> Code;
    setRealParam: fn(Scip, Text, f64) -> Code;
    setCharParam: fn(Scip, Text, c_char) -> Code;
    setStringParam: fn(Scip, Text, Text) -> Code;

    getNActivePricers: fn(Scip) -> c_int;
    getNActiveBenders: fn(Scip) -> c_int;
    getNLPs: fn(Scip) -> i64;
    getNLPIterations: fn(Scip) -> i64;
    getNStrongbranchs: fn(Scip) -> i64;
    getNStrongbranchLPIterations: fn(Scip) -> i64;
    getNSepaRounds: fn(Scip) -> c_int;
    getNNodes: fn(Scip) -> i64;
    getNNodesLeft: fn(Scip) -> c_int;
    getDepth: fn(Scip) -> c_int;
    getLowerbound: fn(Scip) -> f64;
    getUpperbound: fn(Scip) -> f64;
    isReoptEnabled: fn(Scip) -> Bool;
    getLPSolstat: fn(Scip) -> c_int;
    allColsInLP: fn(Scip) -> Bool;
    isLPSolBasic: fn(Scip) -> Bool;
    getNLPBranchCands: fn(Scip) -> c_int;
    getLPObjval: fn(Scip) -> f64;
    getLPLooseObjval: fn(Scip) -> f64;
    getNLPCols: fn(Scip) -> c_int;
    getFirstLPLowerboundRoot: fn(Scip) -> f64;
    retransformObj: fn(Scip, f64) -> f64;
    getLPColsData: fn(Scip, *mut *const *mut Column, *mut c_int) -> Code;
    getLPRowsData: fn(Scip, *mut *const *mut Row, *mut c_int) -> Code;
    colGetVar: fn(*mut Column) -> *mut Var;
    colGetObj: fn(*mut Column) -> f64;
    colGetLPPos: fn(*mut Column) -> c_int;
    colIsIntegral: fn(*mut Column) -> Bool;
    colGetBasisStatus: fn(*mut Column) -> c_int;
    varGetLbGlobal: fn(*mut Var) -> f64;
    varGetUbGlobal: fn(*mut Var) -> f64;
    varGetName: fn(*mut Var) -> Text;
    varGetType: fn(*mut Var) -> c_int;
    varGetStatus: fn(*mut Var) -> c_int;
    varIsRelaxationOnly: fn(*mut Var) -> Bool;
    varGetCol: fn(*mut Var) -> *mut Column;
    getProbvarSum: fn(Scip, *mut *mut Var, *mut f64, *mut f64) -> Code;
    rowGetName: fn(*mut Row) -> Text;
    rowGetCols: fn(*mut Row) -> *const *mut Column;
    rowGetVals: fn(*mut Row) -> *const f64;
    rowGetNNonz: fn(*mut Row) -> c_int;
    rowGetLhs: fn(*mut Row) -> f64;
    rowGetRhs: fn(*mut Row) -> f64;
    rowGetConstant: fn(*mut Row) -> f64;
    rowGetRank: fn(*mut Row) -> c_int;
    rowIsLocal: fn(*mut Row) -> Bool;
    rowIsModifiable: fn(*mut Row) -> Bool;
    rowGetBasisStatus: fn(*mut Row) -> c_int;
    rowGetOriginCons: fn(*mut Row) -> *mut Cons;
    rowGetOriginConshdlr: fn(*mut Row) -> *mut ConsHandler;
    consGetRow: fn(Scip, *mut Cons) -> *mut Row;
    consIsChecked: fn(*mut Cons) -> Bool;
    consIsEnforced: fn(*mut Cons) -> Bool;
    consIsLocal: fn(*mut Cons) -> Bool;
    findConshdlr: fn(Scip, Text) -> *mut ConsHandler;
    conshdlrGetName: fn(*mut ConsHandler) -> Text;
    conshdlrGetConss: fn(*mut ConsHandler) -> *const *mut Cons;
    conshdlrGetNActiveConss: fn(*mut ConsHandler) -> c_int;
    getResultantAnd: fn(Scip, *mut Cons) -> *mut Var;
    getVarsAnd: fn(Scip, *mut Cons) -> *const *mut Var;
    getNVarsAnd: fn(Scip, *mut Cons) -> c_int;

    createEmptyRowSepa: fn(Scip, *mut *mut Row, *mut Sepa, Text, f64, f64, Bool, Bool, Bool) -> Code;
    addVarsToRow: fn(Scip, *mut Row, c_int, *const *mut Var, *const f64) -> Code;
    rowChgRank: fn(*mut Row, c_int);
    addPoolCut: fn(Scip, *mut Row) -> Code;
    addRow: fn(Scip, *mut Row, Bool, *mut Bool) -> Code;
    releaseRow: fn(Scip, *mut *mut Row) -> Code;

    transformObj: fn(Scip, f64) -> f64;
    getTransObjscale: fn(Scip) -> f64;
    getCutoffbound: fn(Scip) -> f64;
    getHeurs: fn(Scip) -> *const *mut Heuristic;
    getNHeurs: fn(Scip) -> c_int;
    heurGetFreq: fn(*mut Heuristic) -> c_int;
    createSol: fn(Scip, *mut *mut Solution, *mut Heuristic) -> Code;
    trySolFree: fn(Scip, *mut *mut Solution, Bool, Bool, Bool, Bool, Bool, *mut Bool) -> Code;
    getFocusNode: fn(Scip) -> *mut Node;
    getRootNode: fn(Scip) -> *mut Node;
    getNLeaves: fn(Scip) -> c_int;
    cutoffNode: fn(Scip, *mut Node) -> Code;
    getOpenNodesData: fn(Scip, *mut *const *mut Node, *mut *const *mut Node, *mut *const *mut Node, *mut c_int, *mut c_int, *mut c_int) -> Code;
    updateNodeLowerbound: fn(Scip, *mut Node, f64) -> Code;

    create: fn(*mut Scip) -> Code;
    free: fn(*mut Scip) -> Code;
    includeDefaultPlugins: fn(Scip) -> Code;
    processShellArguments: fn(Scip, c_int, *const Text, Text) -> Code;
    messagehdlrCreate: fn(*mut *mut MessageHandler, Bool, Text, Bool, Printer, Printer, Printer, *const c_void, *mut c_void) -> Code;
    messagehdlrRelease: fn(*mut *mut MessageHandler) -> Code;
    setMessagehdlr: fn(Scip, *mut MessageHandler) -> Code;
    setMessagehdlrQuiet: fn(Scip, Bool);
    #[cfg(test)]
    setMessagehdlrLogfile: fn(Scip, Text);
    messageSetErrorPrinting: fn(Option<ErrorPrinter>, *mut c_void);
    messageSetErrorPrintingDefault: fn();
    setHeuristics: fn(Scip, c_int, Bool) -> Code;
    setSeparating: fn(Scip, c_int, Bool) -> Code;
    setPresolving: fn(Scip, c_int, Bool) -> Code;
    readParams: fn(Scip, Text) -> Code;
    readProb: fn(Scip, Text, Text) -> Code;
    createProbBasic: fn(Scip, Text) -> Code;
    setObjsense: fn(Scip, c_int) -> Code;
    addOrigObjoffset: fn(Scip, f64) -> Code;
    createVarBasic: fn(Scip, *mut *mut Var, Text, f64, f64, f64, c_int) -> Code;
    addVar: fn(Scip, *mut Var) -> Code;
    releaseVar: fn(Scip, *mut *mut Var) -> Code;
    createConsLinear: fn(Scip, *mut *mut Cons, Text, c_int, *const *mut Var, *const f64, f64, f64, Bool, Bool, Bool, Bool, Bool, Bool, Bool, Bool, Bool, Bool) -> Code;
    addCons: fn(Scip, *mut Cons) -> Code;
    releaseCons: fn(Scip, *mut *mut Cons) -> Code;
    transformProb: fn(Scip) -> Code;
    solve: fn(Scip) -> Code;
    printStatistics: fn(Scip, *mut libc::FILE) -> Code;
    getObjsense: fn(Scip) -> c_int;
    getFirstLPDualboundRoot: fn(Scip) -> f64;
    getDualbound: fn(Scip) -> f64;
    getNLimSolsFound: fn(Scip) -> i64;
    getPrimalbound: fn(Scip) -> f64;
    getNTotalNodes: fn(Scip) -> i64;
    getNChildren: fn(Scip) -> c_int;
    getOrigVars: fn(Scip) -> *const *mut Var;
    getNOrigVars: fn(Scip) -> c_int;
    getBestSol: fn(Scip) -> *mut Solution;
    solGetNodenum: fn(*mut Solution) -> i64;
    solGetRunnum: fn(*mut Solution) -> c_int;
    getSolVal: fn(Scip, *mut Solution, *mut Var) -> f64;
    createOrigSol: fn(Scip, *mut *mut Solution, *mut c_void) -> Code;
    setSolVal: fn(Scip, *mut Solution, *mut Var, f64) -> Code;
    checkSolOrig: fn(Scip, *mut Solution, *mut Bool, Bool, Bool) -> Code;
    freeSol: fn(Scip, *mut *mut Solution) -> Code;
}

impl Api {
    fn major(&self) -> c_int {
        // SAFETY: takes no arguments.
        unsafe { (self.majorVersion)() }
    }

    pub fn version(&self) -> String {
        // SAFETY: these take no arguments.
        unsafe { format!("{}.{}.{}", self.major(), (self.minorVersion)(), (self.techVersion)()) }
    }

    fn own<T: Copy>(&self, [in_9, in_10]: ByVersion<T>) -> T {
        if self.major() >= 10 { in_10 } else { in_9 }
    }

    pub fn node_focused(&self) -> u64 {
        self.own(constants::EVENTTYPE_NODEFOCUSED)
    }

    pub fn node_solved(&self) -> u64 {
        self.own(constants::EVENTTYPE_NODESOLVED)
    }

    /// A root that is cut off just as a restart is due is only deleted.
    pub fn node_ended(&self) -> u64 {
        self.node_solved() | self.own(constants::EVENTTYPE_NODEDELETE)
    }

    /// A node's first LP is solved, or its cut loop has ended.
    pub fn lp_solved(&self) -> u64 {
        self.own(constants::EVENTTYPE_LPEVENT)
    }

    pub fn best_solution_found(&self) -> u64 {
        self.own(constants::EVENTTYPE_BESTSOLFOUND)
    }

    fn status_name(&self, status: c_int) -> &'static str {
        constants::STATUS_NAMES.iter().find(|entry| self.own(entry.0) == status).map_or("unknown", |entry| entry.1)
    }
}

/// A live SCIP with the functions of the library that made it. Both outlive this, and it stays on one thread.
#[derive(Clone, Copy, Debug)]
pub struct Instance<'a> {
    pub api: &'a Api,
    pub raw: Scip,
}

impl Instance<'_> {
    pub fn log(self, line: &str) {
        // SAFETY: a live SCIP, and the format takes the one terminated string.
        unsafe {
            (self.api.verbMessage)(
                self.raw,
                constants::VERBLEVEL_HIGH,
                std::ptr::null_mut(),
                c"%s\n".as_ptr(),
                c_string(line).as_ptr(),
            )
        }
    }

    pub fn warn(self, line: &str) {
        // SAFETY: as in `log`.
        unsafe { (self.api.warningMessage)(self.raw, c"splitcut: %s\n".as_ptr(), c_string(line).as_ptr()) }
    }

    pub fn infinity(self) -> f64 {
        // SAFETY: a live SCIP.
        unsafe { (self.api.infinity)(self.raw) }
    }

    /// SCIP takes values this close for the same.
    pub fn epsilon(self) -> f64 {
        // SAFETY: a live SCIP.
        unsafe { (self.api.epsilon)(self.raw) }
    }

    pub fn is_solving(self) -> bool {
        // SAFETY: a live SCIP.
        unsafe { (self.api.getStage)(self.raw) == constants::STAGE_SOLVING }
    }

    /// Whether its focus node is the root.
    pub fn is_at_root(self) -> bool {
        // SAFETY: a live SCIP with a transformed problem.
        unsafe { (self.api.getDepth)(self.raw) == 0 }
    }

    pub fn is_in_restart(self) -> bool {
        // SAFETY: a live SCIP.
        unsafe { (self.api.isInRestart)(self.raw) != 0 }
    }

    /// The tolerance with which SCIP checks a solution.
    pub fn feasibility_tolerance(self) -> f64 {
        // SAFETY: a live SCIP.
        unsafe { (self.api.feastol)(self.raw) }
    }

    /// One of SCIP's values, with its infinity as ours.
    pub fn widen(self, value: f64) -> f64 {
        if value.abs() >= self.infinity() { f64::INFINITY.copysign(value) } else { value }
    }

    pub fn status(self) -> &'static str {
        // SAFETY: a live SCIP.
        self.api.status_name(unsafe { (self.api.getStatus)(self.raw) })
    }

    pub fn param(self, name: &CStr) -> Option<*mut Param> {
        // SAFETY: a live SCIP and a terminated string.
        Some(unsafe { (self.api.getParam)(self.raw, name.as_ptr()) }).filter(|param| !param.is_null())
    }
}

/// One of SCIP's arrays, which may be null when empty.
///
/// # Safety
/// Unless `count` is zero, `start` points to that many values, which stay unchanged for `'a`.
pub unsafe fn array<'a, T>(start: *const T, count: c_int) -> &'a [T] {
    // SAFETY: as the caller promises.
    if count > 0 { unsafe { std::slice::from_raw_parts(start, count as usize) } } else { &[] }
}
