//! OR-Library's warehouse files.

use super::*;

#[test]
fn a_warehouse_file_gives_the_formulation_of_the_paper() {
    let formulation = r"\ Problem name: depots
        Minimize cost: 100 y_1 + 80 y_2 + 30.5 x_1_1 + 41 x_2_1 + 50 x_1_2 + 22.25 x_2_2 + 16 x_1_3 + 19 x_2_3
        Subject To
         demand_1: x_1_1 + x_2_1 = 1
         demand_2: x_1_2 + x_2_2 = 1
         demand_3: x_1_3 + x_2_3 = 1
         capacity_1: 10 x_1_1 + 12 x_1_2 + 8 x_1_3 - 20 y_1 <= 0
         capacity_2: 10 x_2_1 + 12 x_2_2 + 8 x_2_3 - 25 y_2 <= 0
        Bounds
         x_1_1 <= 1
         x_2_1 <= 1
         x_1_2 <= 1
         x_2_2 <= 1
         x_1_3 <= 1
         x_2_3 <= 1
        Binaries y_1 y_2
        End";
    let expected = read("depots.lp", formulation).unwrap();
    assert_eq!(read_with("depots.txt", DEPOTS, Some(20.0)).unwrap(), expected);
    assert_eq!(read_with("depots.txt.gz", gzip(DEPOTS.replace('\n', " ").as_bytes()), Some(20.0)).unwrap(), expected);
    assert_eq!(read_with("depots", edited(DEPOTS, "capacity", "20"), Some(99.0)).unwrap(), expected);
}

#[test]
fn the_placeholder_needs_a_positive_capacity() {
    assert_refused(read("depots.txt", DEPOTS), "line 2: the file does not state the warehouses' capacity");
    for capacity in [0.0, -1.0, f64::NAN, INF] {
        assert_refused(read_with("depots.txt", DEPOTS, Some(capacity)), "the capacity must be positive");
    }
}

#[test]
fn an_error_names_the_file_the_line_and_the_cause() {
    let cases = [
        ("16 19", "16", "line 9: the file has fewer numbers"),
        ("16 19", "16 19\n7", "line 10: '7' follows the last of the 3 customers"),
        ("30.5", "30,5", "line 5: '30,5' is not a number"),
        ("2 3", "2.5 3", "line 1: expected an OR-Library file's number of warehouses"),
        ("2 3", "2 0", "line 1: expected an OR-Library file's number of customers"),
    ];
    for (old, new, message) in cases {
        assert_refused(
            read_with("depots.txt", edited(DEPOTS, old, new), Some(20.0)),
            &format!("depots.txt, {message}"),
        );
    }
}
