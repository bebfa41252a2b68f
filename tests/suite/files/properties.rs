//! Seeded random models and files. `PROPTEST_CASES` and `PROPTEST_RNG_SEED` make the run longer or different.

use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::{Index, select};
use proptest::test_runner::RngSeed;

use super::*;

/// Words with a meaning in some format, as names and as debris.
const WORDS: &[&str] = &[
    "NAME",
    "OBJSENSE",
    "MAX",
    "ROWS",
    "COLUMNS",
    "RHS",
    "RANGES",
    "RNG",
    "BOUNDS",
    "BND",
    "ENDATA",
    "MARKER",
    "'MARKER'",
    "'INTORG'",
    "N",
    "FR",
    "SOS",
    "obj",
    "st",
    "subject",
    "to",
    "free",
    "bin",
    "semi",
    "end",
    "inf",
    "nan",
    "1",
    "12",
    "1e400",
    "-1e20",
    "e1",
    ".",
    ".5",
    "$",
    "*",
    "\\",
    "/",
    ":",
    "[",
    "]",
    "<=",
    "=",
    "-",
    "->",
    "é",
    "−",
    "\u{a0}",
    "\u{feff}",
    "\n",
    " ",
    "",
    "x",
    "_x",
    "x_1",
    "capacity",
    "99999999999",
];

fn config() -> ProptestConfig {
    let default = ProptestConfig::default();
    let rng_seed = if default.rng_seed == RngSeed::Random { RngSeed::Fixed(2005) } else { default.rng_seed };
    ProptestConfig { rng_seed, failure_persistence: None, ..default }
}

fn number() -> impl Strategy<Value = f64> + Clone {
    prop_oneof![
        (-3..4).prop_map(f64::from),
        (-99_999..99_999).prop_map(|cents| f64::from(cents) / 100.0),
        (-1.0..1.0, -30..19).prop_map(|(digits, exponent): (f64, _)| digits * 10_f64.powi(exponent)),
        select(&[5e-324, f64::MIN_POSITIVE, 1e-4, 1e15, 0.1 + 0.2][..]),
    ]
}

fn one_sided() -> impl Strategy<Value = Bounds> {
    let bounded = [Bounds::at_least, Bounds::at_most, Bounds::exactly, |_| Bounds::FREE];
    (0..bounded.len(), number()).prop_map(move |(kind, value)| bounded[kind](value))
}

fn two_sided() -> impl Strategy<Value = Bounds> {
    (number(), number()).prop_map(|(lower, upper)| Bounds::new(lower, upper))
}

/// A model with plain names and no ranged row, which both formats hold exactly.
fn models() -> impl Strategy<Value = Model> {
    let column = (number(), prop_oneof![one_sided(), two_sided(), Just(Bounds::new(0.0, 1.0))], any::<bool>());
    let row = (one_sided(), vec(proptest::option::of(number()), 12));
    (any::<bool>(), number(), vec(column, 0..12), vec(row, 0..6)).prop_map(|(maximise, constant, columns, rows)| {
        let problem = Problem::new(if maximise { Sense::Maximize } else { Sense::Minimize }, constant).unwrap();
        let mut model = Model { name: "a b".into(), objective_name: "goal".into(), problem, ..Model::default() };
        for (j, (cost, bounds, integer)) in columns.into_iter().enumerate() {
            model.column_names.push("x".repeat(j + 1));
            model.problem.add_column(Column { cost, bounds, integer }).unwrap();
        }
        for (i, (sides, values)) in rows.into_iter().enumerate() {
            let entries = model.column_names.indices().zip(values).filter_map(|(col, value)| Some((col, value?)));
            let entries = entries.collect();
            model.add_row("r".repeat(2 * i + 1), sides, entries).unwrap();
        }
        model
    })
}

fn odd_name() -> impl Strategy<Value = String> {
    (vec(select(WORDS), 1..3), select(&[1, 1, 1, 1, 200][..])).prop_map(|(words, times)| words.concat().repeat(times))
}

fn files() -> impl Strategy<Value = Vec<u8>> {
    let samples = select(&[BAKERY_MPS, BAKERY_LP, DEPOTS][..]).prop_map(|sample| sample.as_bytes().to_vec());
    prop_oneof![samples, (models(), select(&["a.mps", "a.lp"][..])).prop_map(|(model, name)| written(&model, name))]
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_written_model_reads_back_exactly(model in models()) {
        for name in ["a.mps", "a.lp", "a.lp.gz"] {
            prop_assert_eq!(&read("model", written(&model, name)).unwrap(), &model);
        }
    }

    #[test]
    fn no_name_changes_the_numbers(mut model in models(), names in vec(odd_name(), 20)) {
        let slots = model.column_names.iter_mut().chain(&mut model.row_names);
        slots.chain([&mut model.name, &mut model.objective_name]).zip(names).for_each(|(slot, name)| *slot = name);
        for name in ["a.mps", "a.lp"] {
            prop_assert_eq!(&read("model", written(&model, name)).unwrap().problem, &model.problem);
        }
    }

    #[test]
    fn a_range_is_never_narrowed_and_one_that_was_read_is_kept_exactly(one in number(), other in number()) {
        let (lower, upper) = (one.min(other), one.max(other));
        let mut model = bakery();
        let row = model.add_row("band", Bounds::new(lower, upper), vec![]).unwrap();
        let back = read("model", written(&model, "a.mps")).unwrap();
        let (sides, error) = (back.problem.sides()[row], 4.0 * f64::EPSILON * one.abs().max(other.abs()));
        prop_assert!((lower - error..=lower).contains(&sides.lower) && (upper..=upper + error).contains(&sides.upper));

        let text = format!("ROWS\n L a\n G b\nRHS\n a {one:e} b {one:e}\nRANGES\n a {other:e} b {other:e}\nENDATA");
        let model = read("model", text).unwrap();
        prop_assert_eq!(read("model", written(&model, "a.mps")).unwrap(), model);
    }

    #[test]
    fn a_damaged_file_gives_a_model_that_can_be_written_or_an_error_of_one_line(
        mut bytes in files(),
        edits in vec((any::<Index>(), 0..12_usize, select(WORDS), proptest::option::weighted(0.2, any::<u8>())), 1..4),
    ) {
        for (place, length, word, byte) in edits {
            let start = place.index(bytes.len() + 1);
            bytes.splice(start..bytes.len().min(start + length), word.bytes().chain(byte));
        }
        match read_with("damaged", bytes, Some(20.0)) {
            Ok(model) => {
                let back = read("model", written(&model, "a.lp")).unwrap();
                prop_assert_eq!(back.problem.columns(), model.problem.columns());
            }
            Err(error) => {
                let message = error.to_string();
                prop_assert!(message.contains("damaged") && !message.contains(char::is_control), "{}", message);
            }
        }
    }
}
