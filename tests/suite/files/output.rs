//! Writing: names that a format cannot hold, and files that must not be harmed.

use std::os::unix::fs::{PermissionsExt, symlink};

use super::*;

fn names_in(folder: &Path) -> Vec<String> {
    fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect()
}

#[test]
fn the_extension_chooses_the_format_and_the_compression() {
    for (name, start) in
        [("a.mps", &b"NAME"[..]), ("a.LP", b"\\ Problem"), ("a.MPS.GZ", b"\x1f\x8b"), ("a.lp.gz", b"\x1f")]
    {
        let bytes = written(&bakery(), name);
        assert!(bytes.starts_with(start), "{name}");
        assert_eq!(bytes, written(&bakery(), &format!("other.{name}")));
        assert_eq!(read("model", bytes).unwrap(), bakery());
    }
}

#[test]
fn a_path_that_cannot_be_written_is_refused_ahead_of_the_run() {
    let folder = tempdir().unwrap();
    fs::create_dir(folder.path().join("folder.mps")).unwrap();
    let cases = [
        ("out.txt", "must end in .mps, .lp"),
        ("out.gz", "must end in .mps, .lp"),
        ("out.mps.bz2", "must end in .mps, .lp"),
        ("absent/out.mps", "its folder does not exist"),
        ("folder.mps", "it is a folder"),
    ];
    for (name, cause) in cases {
        let path = folder.path().join(name);
        for error in [model::check_output_path(&path).unwrap_err(), model::write(&bakery(), &path).unwrap_err()] {
            assert!(error.to_string().contains(cause), "{error}");
        }
    }
    model::check_output_path(&folder.path().join("out.lp")).unwrap();
    assert_eq!(names_in(folder.path()), ["folder.mps"]);
}

#[test]
fn an_output_that_is_the_input_is_refused_under_any_name() {
    let folder = tempdir().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::write(path("in.mps"), BAKERY_MPS).unwrap();
    fs::write(path("copy.mps"), BAKERY_MPS).unwrap();
    fs::hard_link(path("in.mps"), path("hard.mps")).unwrap();
    symlink("in.mps", path("soft.mps")).unwrap();
    symlink(".", path("here")).unwrap();
    for name in ["in.mps", "./in.mps", "hard.mps", "soft.mps", "here/in.mps"] {
        assert!(model::check_distinct(&path(name), &path("in.mps")).unwrap_err().to_string().contains("same file"));
        assert!(model::check_distinct(&path("in.mps"), &path(name)).is_err());
    }
    assert!(model::check_distinct(&path("new.mps"), &path("here/new.mps")).is_err());
    model::check_distinct(&path("copy.mps"), &path("in.mps")).unwrap();
    model::check_distinct(&path("new.mps"), &path("in.mps")).unwrap();
}

#[test]
fn a_replaced_file_keeps_its_link_and_its_permissions() {
    let folder = tempdir().unwrap();
    let (file, link) = (folder.path().join("file.mps"), folder.path().join("link.mps"));
    fs::write(&file, "old").unwrap();
    fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
    symlink("file.mps", &link).unwrap();
    model::write(&bakery(), &link).unwrap();
    assert!(link.is_symlink());
    assert_eq!(fs::metadata(&file).unwrap().permissions().mode() & 0o777, 0o640);
    assert_eq!(model::read(&file, &ReadOptions::default()).unwrap(), bakery());
}

/// A limit on the size of files makes writes fail as a full disk does.
#[test]
fn a_full_disk_leaves_the_old_file_and_no_other() {
    if let Some(folder) = child_folder() {
        for name in ["out.mps", "new.lp", "new.mps.gz"] {
            assert!(model::write(&bakery(), &folder.join(name)).unwrap_err().to_string().contains("File too large"));
        }
        return;
    }
    let folder = tempdir().unwrap();
    fs::write(folder.path().join("out.mps"), "old").unwrap();
    let output = run_child("trap '' XFSZ && ulimit -f 0", folder.path());
    assert!(output.status.success(), "{output:?}");
    assert_eq!(names_in(folder.path()), ["out.mps"]);
    assert_eq!(fs::read(folder.path().join("out.mps")).unwrap(), b"old");
}

#[test]
fn a_new_file_is_as_readable_as_any_other() {
    let folder = tempdir().unwrap();
    let [ours, other] = ["ours.mps", "other"].map(|name| folder.path().join(name));
    model::write(&bakery(), &ours).unwrap();
    fs::write(&other, "").unwrap();
    assert_eq!(fs::metadata(ours).unwrap().permissions(), fs::metadata(other).unwrap().permissions());
}

#[test]
fn only_names_that_the_format_cannot_hold_are_changed_and_they_stay_distinct() {
    let mut model = bakery();
    model.column_names.raw = ["a b", "a_b", "1x", "$x[1]"].map(String::from).to_vec();
    model.row_names.raw = ["12", "End", "r\nENDATA"].map(String::from).to_vec();
    let mps = read("model", written(&model, "out.mps")).unwrap();
    assert_eq!(mps.column_names.raw, ["a_b_1", "a_b", "1x", "_$x[1]"]);
    assert_eq!(mps.row_names.raw, ["12", "End", "r_ENDATA"]);
    let lp = read("model", written(&model, "out.lp")).unwrap();
    assert_eq!(lp.column_names.raw, ["a_b_1", "a_b", "_1x", "$x_1_"]);
    assert_eq!(lp.row_names.raw, ["12", "_End", "r_ENDATA"]);
    assert!(mps.problem == model.problem && lp.problem == model.problem);
}

#[test]
fn a_ranged_row_becomes_two_in_an_lp_file() {
    let mut model = bakery();
    for name in ["band", "span", "upper_span"] {
        model.add_row(name, Bounds::new(1.0, 4.0), vec![(Col::new(0), 1.0)]).unwrap();
    }
    let back = read("model", written(&model, "out.lp")).unwrap();
    assert_eq!(back.row_names.raw[3..], ["band", "upper_band", "span", "upper5", "upper_span", "upper_upper_span"]);
    assert_eq!(back.problem.sides().raw[3..], [Bounds::at_least(1.0), Bounds::at_most(4.0)].repeat(3));
}

#[test]
fn a_row_whose_sides_cross_is_refused_for_mps_only() {
    let mut model = bakery();
    model.add_row("odd", Bounds::new(2.0, 1.0), vec![]).unwrap();
    assert!(model::check_writable(&model, Path::new("out.mps")).unwrap_err().to_string().contains("'odd' is above"));
    model::check_writable(&model, Path::new("out.lp")).unwrap();
}
