//! The warnings, which tests outside the crate could only see by taking over the process's one logger.

use super::*;

const MPS: &str = include_str!("../../../tests/data/bakery.mps");
const LP: &str = include_str!("../../../tests/data/bakery.lp");
const DEPOTS: &str = include_str!("../../../tests/data/depots.txt");

fn warnings(text: &str) -> Vec<String> {
    let path = Path::new("model");
    parse(text, path, &ReadOptions { capacity: Some(25.0) }).unwrap().1.messages(path).collect()
}

#[test]
fn an_unambiguous_file_gives_no_warning() {
    for sample in [MPS, LP, DEPOTS] {
        assert_eq!(warnings(sample), [""; 0]);
    }
}

#[test]
fn each_point_on_which_readers_disagree_gives_one_warning_with_its_line() {
    let cases = [
        (MPS, "OBJSENSE\n    MAX", "*SENSE:Maximize", "line 3: maximising because of PuLP's comment"),
        (MPS, "OBJSENSE", "*SENSE:Minimize\nOBJSENSE", "line 3: OBJSENSE overrules a comment"),
        (MPS, "7.5", "-7.5", "line 26: a negative upper bound alone"),
        (MPS, " BV BND       ovens\n", "", "line 14: integer columns without bounds are binary"),
        (MPS, " L  flour", " N  a\n N  b\n N  c\n L  flour", "dropped, as in SCIP and HiGHS: 'a' and 2 more"),
        (MPS, "BOUNDS", " OTHER flour 1\nBOUNDS", "line 22: only the first vector"),
        (MPS, "BOUNDS", " RHS flour 1\nBOUNDS", "line 22: a row's side or range is given twice"),
        (MPS, "ENDATA", " UP BND loaves 9\nENDATA", "line 28: a bound is given twice"),
        (MPS, "staff     -0.5", "flour 1", "a row names a column twice"),
        (MPS, "staff     -0.5", "profit 1", "line 13: a column's cost is given twice"),
        (LP, "7.5", "-7.5", "line 11: a negative upper bound alone"),
        (LP, "stock free", "ovens <= 5", "line 12: a binary column's bounds are narrowed"),
        (LP, "stock free", "stok free", "line 12: a column is in no row and not in the objective"),
        (LP, "Bounds", "Bounds:\n stock >= -1\nBounds", "line 9: a keyword with a colon names a row"),
        (LP, "End", "End\nGenerals stock", "line 18: text after End is ignored"),
        (DEPOTS, "25 80", "26 80", "line 3: --capacity does not replace"),
    ];
    for (sample, old, new, expected) in cases {
        let found = warnings(&sample.replacen(old, new, 1));
        assert!(matches!(&found[..], [only] if only.contains(expected)), "{expected}: {found:?}");
    }
}
