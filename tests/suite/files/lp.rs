//! What the LP reader makes of each part of the format.

use super::*;

fn read_edited(old: &str, new: &str) -> Result<Model, ReadError> {
    read("model.lp", edited(BAKERY_LP, old, new))
}

#[test]
fn every_spelling_of_a_keyword_or_an_operator_is_understood() {
    let cases: &[(&str, &[&str])] = &[
        ("Maximize", &["max", "MAXIMISE", "Maximum", "Maximize:"]),
        ("Subject To", &["st", "s.t.", "ST.", "such that", "subject   to:", "st:"]),
        ("Bounds", &["bound"]),
        ("Generals", &["gen", "General", "Integers", "int"]),
        ("Binaries", &["bin", "Binary", "semi-continuous\nBinaries"]),
        ("End", &["semi\nend", "SOS\nEnd", "End\nnotes"]),
        ("<= 90.5", &["<90.5", "=< +90.5", "≤ 9.05e1", "<=\n 905E-1 \\ kilograms"]),
        (">= -3", &["> - 3", "=> -3.", "≥ −3"]),
        ("= 2", &["== 2"]),
        ("4 loaves + 1.5 crème", &["4loaves+1.5crème", "4 * loaves\n - -1.5\n crème", "1.5 crème + 3 loaves + loaves"]),
        ("2.5 loaves", &["60 + 2 loaves + .5 loaves - 60"]),
        ("1 <= loaves <= 40", &["40 >= loaves >= 1", "1 <= loaves\n loaves <= 40"]),
        ("stock free", &["stock FREE", "-inf <= stock <= +Infinity", "stock >= -1e30"]),
        ("\n staff:", &[" staff :"]),
    ];
    for (old, spellings) in cases {
        for new in *spellings {
            assert_eq!(read_edited(old, new).unwrap(), bakery(), "{new}");
        }
    }
}

#[test]
fn a_row_may_have_two_sides_or_no_columns() {
    let model =
        read("model.lp", "min\nst\n -2 <= x - y <= 5\n 3 >= 2 x >= 1\n 0 >= -1\n x >= 1\n r: <= 4\nend").unwrap();
    let sides = [(-2.0, 5.0), (1.0, 3.0), (-1.0, INF), (1.0, INF), (-INF, 4.0)];
    assert_eq!(model.problem.sides().raw, sides.map(|(lower, upper)| Bounds::new(lower, upper)));
    assert_eq!(model.problem.matrix().iter().map(|(_, row)| row.len()).collect::<Vec<_>>(), [2, 1, 0, 1, 0]);
}

#[test]
fn invented_names_avoid_those_of_the_file() {
    let model = read("model.lp", "min obj: x\nst\n x >= 1\n c1: x <= 3\n obj: x <= 4\nend").unwrap();
    assert_eq!(model.row_names.raw, ["c1_1", "c1", "obj"]);
    assert_eq!(model.objective_name, "obj_1");
}

#[test]
fn names_may_hold_subscripts_and_look_like_keywords_or_numbers() {
    for name in ["x[1,-2]", "x(a,b)", "e1", "info", "...1", "free", "end", "max", "bound", "semi", "subject"] {
        let model = read("model.lp", BAKERY_LP.replace("crème", name)).unwrap();
        assert_eq!((&model.problem, model.column_names.raw[2].as_str()), (&bakery().problem, name));
    }
    for name in ["12", "bounds", "end", "r[1]"] {
        assert_eq!(read_edited("staff", name).unwrap().row_names.raw[1], name);
    }
}

#[test]
fn a_column_that_could_be_a_keyword_is_refused_rather_than_guessed() {
    let text = BAKERY_LP.replace("loaves", "bin");
    assert_refused(read("model.lp", text), "line 14: 'bin' could be a column or a section's keyword");
}

#[test]
fn bounds_mean_what_they_do_in_scip() {
    let bounds = |line: &str, name| column(&read_edited("stock free", line).unwrap(), name).bounds;
    assert_eq!(bounds("stock <= -2", "stock"), Bounds::new(0.0, -2.0));
    assert_eq!(bounds("stock = 3", "stock"), Bounds::exactly(3.0));
    assert_eq!(bounds("-4 <= ovens <= 9", "ovens"), Bounds::new(0.0, 1.0));
    assert_eq!(bounds("ovens = 1", "ovens"), Bounds::exactly(1.0));
    assert_eq!(bounds("unused <= 5", "unused"), Bounds::new(0.0, 5.0));
}

#[test]
fn a_column_that_is_only_declared_is_added() {
    for (section, upper) in [("Generals", INF), ("Binaries", 1.0)] {
        let model = read_edited(section, &format!("{section}\n spare")).unwrap();
        assert_eq!(column(&model, "spare"), Column { cost: 0.0, bounds: Bounds::new(0.0, upper), integer: true });
    }
}

#[test]
fn an_error_names_the_file_the_line_and_the_cause() {
    let cases = [
        ("2.5", "2,5", "line 4: '2,5' is not a number: write a decimal point"),
        ("90.5", "90,5", "line 6: '90,5' is not a number: write a decimal point"),
        ("90.5", "9.0.5", "line 6: '9.0.5' is not a number"),
        ("90.5", "4x7", "line 6: expected the line to end after the right-hand side"),
        ("90.5", "2 stock", "line 6: expected the line to end after the right-hand side"),
        ("90.5", "stock", "line 6: expected a number, not 'stock'"),
        ("7.5", "nan", "line 11: 'nan' is not a number"),
        ("12 ovens", "1e30 ovens", "line 7: '1e30' is too large"),
        ("+ 12 ovens", "12 ovens", "line 7: expected +, -, <=, >= or =, not '12'"),
        ("12 ovens", "1/2 ovens", "line 7: expected +, -, <=, >= or =, not '/'"),
        ("12 ovens", "12", "line 7: a row has a constant among its terms"),
        (" >= -3", "", "line 8: expected +, -, <=, >= or =, not 'balance'"),
        ("1 <= loaves", "1 >= loaves", "line 10: the two relations of a range"),
        ("Subject To", "Subjekt To", "line 5: expected +, - or a section such as Subject To"),
        ("Generals", "Generalz", "line 14: expected <=, >=, = or free after 'Generalz'"),
        ("End", "Minimize\n stock\nEnd", "line 17: there must be one objective"),
        ("End", "", "line 16: the file ends without End"),
    ];
    for (old, new, message) in cases {
        assert!(!assert_refused(read_edited(old, new), &format!("model.lp, {message}")).is_unsupported_feature());
    }
}

#[test]
fn the_other_format_called_lp_is_recognised() {
    for start in ["", "/* a plan */\n"] {
        assert_refused(read("model.lp", format!("{start}max: 3x + 2y;\nc1: x + y <= 4;\nint x;\n")), "lp_solve");
    }
}

#[test]
fn what_a_linear_model_cannot_hold_is_refused_by_name() {
    let cases = [
        ("End", "SOS\n s1: S1:: loaves:1 stock:2\nEnd", "SOS"),
        ("Bounds", " s1: S1:: loaves:1 stock:2\nBounds", "SOS"),
        ("Bounds", " S2:: loaves:1 stock:2\nBounds", "SOS"),
        ("flour:", "flour: ovens = 1 ->", "indicator"),
        ("flour:", "flour: ovens = 0 <->", "indicator"),
        ("+ 100", "+ [ stock ^ 2 ] / 2", "quadratic"),
        ("flour:", "flour: [ stock * loaves ] +", "quadratic"),
        ("12 ovens", "ovens * stock", "quadratic"),
        ("12 ovens", "ovens^2", "quadratic"),
        ("End", "Semi-Continuous\n crème\nEnd", "semi-continuous"),
        ("End", "semis\n crème\nEnd", "semi-continuous"),
        ("Bounds", "Lazy Constraints\n late: stock <= 1\nBounds", "lazy"),
        ("Bounds", "User Cuts\n cut: stock <= 1\nBounds", "user cuts"),
        ("End", "General Constraints\n g: stock = MAX ( loaves , ovens )\nEnd", "general constraints"),
        ("Maximize", "Maximize multi-objectives", "multiple objectives"),
    ];
    for (old, new, feature) in cases {
        assert!(assert_refused(read_edited(old, new), feature).is_unsupported_feature(), "{new}");
    }
}

const GUROBI: &str = "\\ Model m\n\\ LP format - for model browsing. Use MPS format to capture full model detail.\n";

fn columns_of(text: &str) -> Vec<String> {
    read("model.lp", text).unwrap().column_names.raw
}

#[test]
fn a_label_may_hold_operators_start_with_a_digit_and_come_again() {
    for label in ["2030-demand", "open-link", "a*b", "1st", "a+b", "-x", "a<=b", "cap[1,2]-x", "3e-4"] {
        let model = read_edited("staff", label).unwrap();
        assert_eq!((&model.problem, &model.row_names.raw[1][..]), (&bakery().problem, label));
    }
    let model = read("model.lp", "min x\nst\n r: x >= 1\n r: x <= 3\n r#3: x <= 4\n r: x <= 5\nend").unwrap();
    assert_eq!(model.row_names.raw, ["r", "r#2", "r#3", "r#4"]);
}

#[test]
fn in_gurobis_file_all_between_two_blanks_is_one_name() {
    for name in ["ship_north-east", "open-north", "a+b", "a*b", "2030_cap", "a->b", "x[1]-y", "plant-2", "open^2x"] {
        let text = format!("{GUROBI}Minimize\n 2 {name} + 7 open\nSubject To\n c: {name} - 10 open <= 0\nEnd\n");
        assert_eq!(columns_of(&text), [name, "open"]);
    }
}

#[test]
fn a_name_with_a_hyphen_among_the_bounds_or_integers_shows_that_the_file_has_such_names() {
    for section in ["Bounds\n a-b <= 4", "Generals\n a-b"] {
        assert_eq!(columns_of(&format!("min a-b + c-d\nst\n a-b + c-d >= 1\n{section}\nend")), ["a-b", "c-d"]);
    }
}

#[test]
fn typed_by_hand_a_hyphen_is_a_minus() {
    for text in ["min x + y\nst\n x-y >= 1", "min x\nst\n x-y>=1", "min x+y\nst\n x-y >= 1", "min 2x\nst\n x-y >= 1"] {
        let model = read("model.lp", format!("{text}\nend")).unwrap();
        assert_eq!(model.problem.matrix().iter().next().unwrap().1, [(Col::new(0), 1.0), (Col::new(1), -1.0)]);
    }
    assert_eq!(columns_of(&format!("{GUROBI}min x + y\nst\n x-y>=1\nend")), ["x", "y"]);
}

#[test]
fn a_hyphen_that_could_be_either_is_refused_and_not_left_to_scip() {
    for text in [
        "min 2 north-east + open\nst\n north-east - open <= 0\nend",
        "min open + open-north\nst\n open-north >= 1\nend",
        "min x + y\nst\n x-y >= 1\nBounds\n x-y <= 4\nend",
        "min a-b\nst\n a-b + [ c ^ 2 ] >= 1\nend",
        &format!("{GUROBI}min x + y\nst\n x-y >= 1\nend"),
    ] {
        assert!(!assert_refused(read("model.lp", text), "could be one column's name").is_unsupported_feature());
    }
    let quadratic = format!("{GUROBI}min a-b\nst\n a-b + [ c ^2 ] >= 1\nend");
    assert!(!assert_refused(read("model.lp", quadratic), "quadratic").is_unsupported_feature());
}
