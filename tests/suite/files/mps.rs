//! What the MPS reader makes of each part of the format.

use super::*;

fn read_edited(old: &str, new: &str) -> Result<Model, ReadError> {
    read("model.mps", edited(BAKERY_MPS, old, new))
}

#[test]
fn every_spelling_of_the_sense_is_understood() {
    let spellings = [
        "OBJSENSE MAX",
        "OBJSENSE\nMAX",
        "OBJSENSE    MAXIMIZE",
        "objsense\n  Maximise",
        "OBJSENSE: max",
        "OBJSENSE=MAX",
        "OBJSENS\n MAXIMUM",
        "MAXIMIZE",
        "*SENSE:Maximize",
        "* sense: max",
        "*SENSE:Minimize\nOBJSENSE\n MAX",
    ];
    for spelling in spellings {
        assert_eq!(read_edited("OBJSENSE\n    MAX", spelling).unwrap(), bakery(), "{spelling}");
        let minimising = spelling.replace("MAX", "MIN").replace("Max", "Min").replace("max", "min");
        assert_eq!(read_edited("OBJSENSE\n    MAX", &minimising).unwrap().problem.sense(), Sense::Minimize);
    }
    let without = edited(BAKERY_MPS, "OBJSENSE\n    MAX\n", "");
    for header in ["NAME", "ENDATA"] {
        let moved = edited(&without, header, &format!("OBJSENSE\n MAX\n{header}"));
        assert_eq!(read("model.mps", moved).unwrap(), bakery());
    }
}

#[test]
fn fixed_format_lets_names_hold_blanks() {
    let text = BAKERY_MPS.replace("flour", "a b c").replace("stock", "x 1 2").replace("BND", "B 1");
    let model = read("model.mps", text).unwrap();
    assert_eq!(model.problem, bakery().problem);
    assert_eq!((model.row_names.raw[0].as_str(), model.column_names.raw[3].as_str()), ("a b c", "x 1 2"));
}

#[test]
fn vector_names_quotes_and_fortran_exponents_are_optional() {
    let text = BAKERY_MPS.replace("    RHS ", " ").replace("BND", "").replace('\'', "").replace("90.5", "9.05D+01");
    assert_eq!(read("model.mps", text).unwrap(), bakery());
}

#[test]
fn a_comment_may_be_indented_in_any_section() {
    for comment in ["  * see below", " *note", "\t* these are the limits"] {
        assert_eq!(read("model.mps", BAKERY_MPS.replace('\n', &format!("\n{comment}\n"))).unwrap(), bakery());
    }
    assert_eq!(read("model.mps", BAKERY_MPS.replace("stock", "*x")).unwrap().column_names.raw[3], "*x");
}

#[test]
fn a_range_extends_a_row_as_the_standard_says() {
    let cases = [
        ("flour", 4.0, 86.5, 90.5),
        ("flour", -4.0, 86.5, 90.5),
        ("staff", -4.0, -3.0, 1.0),
        ("balance", 4.0, 2.0, 6.0),
        ("balance", -4.0, -2.0, 2.0),
        ("balance", 1e30, 2.0, INF),
    ];
    for (row, range, lower, upper) in cases {
        let model = read_edited("BOUNDS", &format!("RANGES\n RNG {row} {range:e}\nBOUNDS")).unwrap();
        let sides = model.problem.sides()[model.row_names.position(|name| name == row).unwrap()];
        assert_eq!(sides, Bounds::new(lower, upper), "{row} {range}");
    }
}

#[test]
fn each_type_of_bound_means_what_it_does_in_scip() {
    let cases = [
        ("UP B stock -2", 0.0, -2.0, false),
        ("UP B stock -2\n MI B stock", -INF, -2.0, false),
        ("MI B stock", -INF, INF, false),
        ("PL B stock", 0.0, INF, false),
        ("FX B stock 3", 3.0, 3.0, false),
        ("LI B stock -3", -3.0, INF, true),
        ("UI B stock 3", 0.0, 3.0, true),
        ("BV B stock 1", 0.0, 1.0, true),
        ("LO B stock -1e20\n UP B stock Infinity", -INF, INF, false),
    ];
    for (lines, lower, upper, integer) in cases {
        let model = read_edited("FR BND       stock", &lines.replace(" B ", " BND ")).unwrap();
        assert_eq!(
            column(&model, "stock"),
            Column { cost: 0.0, bounds: Bounds::new(lower, upper), integer },
            "{lines}"
        );
    }
}

#[test]
fn a_column_that_has_only_a_bound_is_added() {
    let cases =
        [("UP BND spare 4", 0.0, 4.0, false), ("BV BND spare", 0.0, 1.0, true), ("LI BND spare 2", 2.0, INF, true)];
    for (line, lower, upper, integer) in cases {
        let model = read_edited("ENDATA", &format!(" {line}\nENDATA")).unwrap();
        assert_eq!(column(&model, "spare"), Column { cost: 0.0, bounds: Bounds::new(lower, upper), integer }, "{line}");
    }
}

#[test]
fn a_marked_integer_is_binary_only_if_it_has_no_bound() {
    assert_eq!(read_edited(" BV BND       ovens\n", "").unwrap(), bakery());
    let bounded_below = read_edited(" UP BND       loaves    40\n", "").unwrap();
    assert_eq!(column(&bounded_below, "loaves").bounds, Bounds::at_least(1.0));
}

#[test]
fn further_objectives_and_vectors_are_left_out() {
    assert_eq!(read_edited(" L  flour", " N  spare\n L  flour").unwrap(), bakery());
    assert_eq!(read_edited("ROWS", "OBJNAME profit\nROWS\n N  spare").unwrap(), bakery());
    assert_eq!(read_edited("BOUNDS", "    OTHER     flour     1\nBOUNDS").unwrap(), bakery());
}

#[test]
fn an_error_names_the_file_the_line_and_the_cause() {
    let cases = [
        ("loaves    staff", "loaves    stuff", "line 13: unknown row 'stuff'"),
        ("RHS       staff", "RHS       stuff", "line 21: unknown row 'stuff'"),
        ("BOUNDS", "RANGES\n R stuff 1\nBOUNDS", "line 23: unknown row 'stuff'"),
        ("COLUMNS", "BOUNDS\n UP BND early 1\nCOLUMNS", "line 14: COLUMNS must come before the bound on 'early'"),
        (" G  staff", " G  flour", "line 8: duplicate row name 'flour'"),
        (" G  staff", " G  profit", "line 8: duplicate row name 'profit'"),
        ("stock     balance", "loaves    balance", "line 18: duplicate column name 'loaves'"),
        ("2.5", "2,5", "line 12: '2,5' is not a number: write a decimal point"),
        ("90.5", "9o.5", "line 20: '9o.5' is not a number"),
        ("7.5", "NaN", "line 26: 'NaN' is not a number"),
        ("-0.5", "1e30", "line 13: '1e30' is too large"),
        ("-0.5", "", "line 13: expected a column's name"),
        (" G  staff", " X  staff", "line 8: unknown row type 'X'"),
        (" BV ", " XX ", "line 25: unknown bound type 'XX'"),
        ("    MAX", "    MOST", "line 4: expected MIN or MAX, not 'MOST'"),
        ("BOUNDS", "BOUNDZ", "line 22: unknown section 'BOUNDZ'"),
        ("ENDATA\n", "", "line 27: the file ends without ENDATA"),
    ];
    for (old, new, message) in cases {
        assert!(!assert_refused(read_edited(old, new), &format!("model.mps, {message}")).is_unsupported_feature());
    }
}

#[test]
fn what_a_linear_model_cannot_hold_is_refused_by_name() {
    let cases = [
        ("ENDATA", "SOS\n S1 SOS s 1\n loaves 1\nENDATA", "SOS"),
        ("'INTORG'", "'SOSORG'", "SOS"),
        ("ENDATA", "INDICATORS\n IF flour ovens 1\nENDATA", "indicator"),
        ("ENDATA", "QUADOBJ\n stock stock 2\nENDATA", "quadratic"),
        ("ENDATA", "QCMATRIX   flour\n stock stock 2\nENDATA", "quadratic"),
        ("ENDATA", "ENDATA\nNAME bakery\nQMATRIX\n stock stock 2\nENDATA", "quadratic"),
        ("ENDATA", "CSECTION      cone      0.0       QUAD\n stock\nENDATA", "conic"),
        (" UP BND       crème", " SC BND       crème", "semi-continuous"),
        ("COLUMNS", "LAZYCONS\n L  late\nCOLUMNS", "lazy"),
        (" N  profit", " N  profit 2 1 0 0", "multiple objectives"),
    ];
    for (old, new, feature) in cases {
        assert!(assert_refused(read_edited(old, new), feature).is_unsupported_feature(), "{new}");
    }
}
