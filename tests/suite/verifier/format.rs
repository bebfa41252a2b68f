//! Certificates as files: what opens, what is refused, and for which model.

use serde_json::json;
use splitcut::model::{Problem, Sense};
use splitcut::proof::{Fingerprint, FormatError};

use super::*;

fn written(certificate: &Certificate) -> std::io::Result<String> {
    let mut bytes = Vec::new();
    certificate.write_json(&mut bytes)?;
    Ok(String::from_utf8(bytes).unwrap())
}

fn refusal(old: &str, new: &str) -> FormatError {
    Certificate::from_json(&STORED.replacen(old, new, 1)).unwrap_err()
}

#[test]
fn the_stored_version_1_certificate_verifies() {
    let expected = json!({"valid": true, "cuts": 3, "cuts_assuming_bound": 1, "bound": 16.500000002,
        "bound_assumes_box": true, "assumed_bound": 1e7, "failures": []});
    assert_eq!(serde_json::to_value(after(|_| ())).unwrap(), expected);
}

#[test]
fn the_stored_certificates_of_versions_2_and_3_verify() {
    for version in [2, 3] {
        let path =
            Path::new(env!("CARGO_MANIFEST_DIR")).join(format!("tests/data/certificate-v{version}/certificate.json"));
        let certificate = Certificate::from_json(&std::fs::read_to_string(path).unwrap()).unwrap();
        let verdict = verify(&stored_model(), &certificate).unwrap();
        assert_valid(&verdict);
        assert_eq!(serde_json::to_value(&verdict).unwrap()["feasibility_tolerance"], 1e-6);
        assert_eq!(verdict.bound_as_given, version == 3);
        assert!(verdict.bound.is_some_and(|bound| 16.5 < bound && bound < 16.5001), "{verdict:?}");
    }
}

#[test]
fn a_certificate_is_written_in_the_earliest_version_that_holds_it() {
    for (feasibility_tolerance, version) in [(0.0, 1), (1e-6, 2)] {
        let certificate = Certificate { feasibility_tolerance, ..stored() };
        let text = written(&certificate).unwrap();
        assert!(text.contains(&format!(r#""version":{version},"#)));
        assert_eq!(Certificate::from_json(&text).unwrap(), certificate);
    }
}

#[test]
fn the_manual_shows_the_stored_certificate() {
    assert!(include_str!("../../../docs/certificate.md").contains(STORED));
}

#[test]
fn a_failure_in_json_names_the_cut_the_side_and_the_shortfall() {
    let expected = json!({"claim": "cut", "name": "split_1", "side": "up",
        "reason": "the proof falls short of the claim", "shortfall": 1.0});
    assert_eq!(serde_json::to_value(&after(|c| c.cuts[0].pi0 = 2.0).failures[0]).unwrap(), expected);
}

#[test]
fn a_certificate_of_nothing_but_cuts_verifies() {
    let cut = r#"{"name": "split_1", "alpha": {"x": -1, "y": -1.0}, "beta": -3, "pi": {"x": 1, "y": 1.0}, "pi0": 3,
        "down": {"split": 1, "rows": {}}, "up": {"split": 1, "rows": {"cap": -1}}}"#;
    for (cuts, count) in [(cut, 1), ("", 0)] {
        let text = format!(r#"{{"format": "splitcut-certificate", "version": 1, "cuts": [{cuts}]}}"#);
        let verdict = verify(&stored_model(), &Certificate::from_json(&text).unwrap()).unwrap();
        assert_eq!((verdict.valid, verdict.cuts, verdict.bound), (true, count, None));
    }
}

#[test]
fn every_double_and_every_name_reads_back_as_written() {
    let mut random = fastrand::Rng::with_seed(1);
    let doubles = (0..20_000).map(|_| f64::from_bits(random.u64(..))).filter(|value| value.is_finite());
    let numbers: Map = doubles.enumerate().map(|(k, value)| (format!("\"é\\\n{k}"), value)).collect();
    let mut certificate = stored();
    (certificate.cuts[0].alpha, certificate.cuts[0].pi) = (numbers.clone(), numbers);
    assert!(Certificate::from_json(&written(&certificate).unwrap()).unwrap() == certificate);
}

#[test]
fn a_number_that_is_not_finite_is_not_written() {
    for value in NOT_FINITE {
        let mut certificate = stored();
        certificate.cuts[0].pi0 = value;
        assert!(written(&certificate).unwrap_err().to_string().contains("not finite"));
    }
}

#[test]
fn a_later_version_is_refused_as_such_whatever_else_it_holds() {
    for later in [r#""version":4"#, r#""lemmas":[],"version":4"#] {
        assert_eq!(refusal(r#""version":1"#, later), FormatError::LaterVersion(4));
    }
}

#[test]
fn other_json_is_not_taken_for_a_certificate() {
    assert_eq!(refusal("splitcut-certificate", "other"), FormatError::OtherFormat);
    assert_eq!(Certificate::from_json(r#"{"status": "stalled"}"#), Err(FormatError::OtherFormat));
}

#[test]
fn a_malformed_certificate_is_refused_with_the_cause() {
    let deep = format!(r#""version":{}"#, "[".repeat(100_000));
    for (old, new, cause) in [
        (r#""version":1"#, r#""version":0"#, "not a positive integer"),
        (r#""version":1"#, r#""version":"1""#, "not a positive integer"),
        (r#""version":1"#, r#""version":2"#, "the version must be"),
        (r#""version":1"#, r#""version":1,"feasibility_tolerance":0"#, "the version must be"),
        (r#""version":1"#, r#""version":3"#, "the version must be"),
        (r#""bound":16"#, r#""as_given":true,"bound":16"#, "the version must be"),
        (r#""version":1"#, &deep, "recursion limit"),
        (r#""beta":-3.0"#, r#""beta":NaN"#, "at line 5"),
        (r#""beta":-3.0"#, r#""beta":-1e999"#, "out of range"),
        (r#""beta":-3.0"#, r#""beta":null"#, "invalid type"),
        (r#""beta":-3.0"#, r#""beta":"-3""#, "invalid type"),
        (r#""beta":-3.0,"#, "", "missing field `beta`"),
        (r#""beta":-3.0"#, r#""beta":-3.0,"beta":0"#, "duplicate field `beta`"),
        (r#""beta":-3.0"#, r#""beta":-3.0,"gamma":0"#, "unknown field `gamma`"),
        (r#""x":-1.0"#, r#""x":-1.0,"\u0078":-2.0"#, r#""x" appears twice"#),
        (r#""x":1"#, r#""x":1,"x":1"#, r#""x" appears twice"#),
        (r#""cap":-1.0"#, r#""cap":-1.0,"cap":0"#, r#""cap" appears twice"#),
        (r#""stock":-1.0"#, r#""stock":-1.0,"stock":0"#, r#""stock" appears twice"#),
        (r#""split_1":2.0"#, r#""split_1":2.0,"split_1":0"#, r#""split_1" appears twice"#),
        (r#""side":"upper""#, r#""side":"both""#, "unknown variant"),
        ("1.0}}}\n", "1.0}}}{}", "trailing characters"),
    ] {
        let message = refusal(old, new).to_string();
        assert!(message.starts_with("malformed certificate") && message.contains(cause), "{cause}: {message}");
    }
}

#[test]
fn every_truncation_is_refused() {
    for end in 0..STORED.trim_end().len() {
        assert!(matches!(Certificate::from_json(&STORED[..end]), Err(FormatError::Malformed(_))), "{end}");
    }
}

#[test]
fn no_mutation_panics_or_proves_a_bound_below_the_optimum() {
    // Attained at x = 2, y = t = 1, s = f = 0.5.
    const OPTIMUM: f64 = 16.5;
    let (model, mut random) = (stored_model(), fastrand::Rng::with_seed(1));
    let mut verdicts = [0, 0];
    for _ in 0..20_000 {
        let mut bytes = STORED.as_bytes().to_vec();
        let position = random.usize(..bytes.len());
        bytes.splice(position..position + random.usize(..2), random.choice(*b"0123456789-e.,\"{}[]xy"));
        let Ok(certificate) = Certificate::from_json(str::from_utf8(&bytes).unwrap()) else { continue };
        let Ok(verdict) = verify(&model, &certificate) else { continue };
        assert!(verdict.bound.is_none_or(|bound| bound >= OPTIMUM), "{certificate:?}");
        verdicts[usize::from(verdict.valid)] += 1;
    }
    assert!(verdicts.iter().all(|&count| count > 100), "{verdicts:?}");
}

#[test]
fn a_certificate_for_another_model_is_refused() {
    let mut strengthened = stored_model();
    strengthened.add_row("split_1", Bounds::at_most(3.0), vec![(Col::new(0), 1.0), (Col::new(1), 1.0)]).unwrap();
    let message = verify(&strengthened, &stored()).unwrap_err().to_string();
    assert!(message.starts_with("the certificate is for another model: 5 rows") && message.contains("has 6 rows"));
}

#[test]
fn the_fingerprint_follows_the_content_and_not_the_order() {
    let (x, z, sides) = (integer(0.0, 1.0), continuous(Bounds::FREE), Bounds::at_most(1.0));
    let (entries, other): (Entries, _) = (&[("x", 1.0), ("z", 2.0)], ("q", sides, &[][..]));
    let of =
        |x, name, sides, entries| Fingerprint::of(&model_of(&[("x", x), ("z", z)], &[(name, sides, entries), other]));
    let original = of(x, "r", sides, entries);
    let reordered = model_of(&[("z", z), ("x", integer(-0.0, 1.0))], &[other, ("r", sides, entries)]);
    assert_eq!(Fingerprint::of(&reordered), original);
    for changed in [
        of(Column { cost: 5e-324, ..x }, "r", sides, entries),
        of(Column { integer: false, ..x }, "r", sides, entries),
        of(integer(0.0, 1.5), "r", sides, entries),
        of(x, "s", sides, entries),
        of(x, "r", Bounds::exactly(1.0), entries),
        of(x, "r", sides, &[("x", 2.0), ("z", 1.0)]),
    ] {
        assert_ne!(changed, original);
    }
    let empty = |sense, constant| {
        Fingerprint::of(&Model { problem: Problem::new(sense, constant).unwrap(), ..Model::default() })
    };
    assert_ne!(empty(Sense::Minimize, 0.0), empty(Sense::Maximize, 0.0));
    assert_ne!(empty(Sense::Minimize, 0.0), empty(Sense::Minimize, 1.0));
}
