//! Files as people save them: encodings, line ends, letter case, compression and file names.

use super::*;

const SAMPLES: [&str; 2] = [BAKERY_MPS, BAKERY_LP];

#[test]
fn the_content_tells_the_format_whatever_the_extension() {
    for sample in SAMPLES {
        for name in ["model.mps", "MODEL.MPS", "model.lp", "model.Lp.GZ", "model.txt", "model"] {
            assert_eq!(read(name, sample).unwrap(), bakery(), "{name}");
        }
    }
}

#[test]
fn utf_8_utf_16_and_latin_1_give_the_same_names() {
    for sample in SAMPLES {
        let marked = format!("\u{feff}{sample}");
        let encodings: [Vec<u8>; 4] = [
            marked.bytes().collect(),
            marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            sample.chars().map(|c| u8::try_from(c).unwrap()).collect(),
        ];
        for bytes in encodings {
            assert_eq!(read("model", gzip(&bytes)).unwrap(), bakery());
            assert_eq!(read("model", bytes).unwrap(), bakery());
        }
        let unmarked: Vec<u8> = sample.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_refused(read("model", unmarked), "UTF-16 with a byte-order mark");
    }
}

#[test]
fn a_stray_byte_in_a_comment_changes_no_name() {
    for (comment, sample) in [(b"* cr\xe8me\n", BAKERY_MPS), (b"\\ cr\xe8me\n", BAKERY_LP)] {
        assert_eq!(read("model", [comment, sample.as_bytes()].concat()).unwrap(), bakery());
    }
}

#[test]
fn names_whose_bytes_differ_stay_different() {
    let model = read("model.lp", b"min x\xe8 + x\xe9 + x\xc3\xa9 + x\xef\xbf\xbd + x\x81\nend").unwrap();
    assert_eq!((model.column_names.len(), &model.column_names.raw[2][..]), (5, "xé"));
}

#[test]
fn names_in_the_windows_code_page_keep_their_characters() {
    let model = read("model.lp", b"min \x80\x85\x9f + y\nend").unwrap();
    assert_eq!(model.column_names.raw, ["€…Ÿ", "y"]);
}

#[test]
fn line_ends_blanks_and_padding_change_nothing() {
    for sample in SAMPLES {
        let mut variants =
            ["\r\n", "\r", "\r\r\n", "\n\n", " \t\n", "\n  "].map(|end| sample.replace('\n', end)).to_vec();
        variants.extend([sample.trim_end().into(), format!("\n\n{sample}\x1a"), format!("{sample}\0\0\0")]);
        variants.extend([sample.replace("  ", "\t"), sample.replace("\n ", "\n")]);
        for text in variants {
            assert_eq!(read("model", &text).unwrap(), bakery(), "{text:?}");
        }
    }
}

#[test]
fn keywords_may_have_any_letter_case() {
    for sample in SAMPLES {
        assert_eq!(read("model", sample.to_lowercase()).unwrap(), bakery());
        assert_eq!(read("model", sample.to_uppercase()).unwrap().problem, bakery().problem);
    }
}

#[test]
fn the_content_tells_the_compression_even_in_several_members() {
    for sample in SAMPLES.map(str::as_bytes) {
        for compress in [gzip, bzip2] {
            assert_eq!(read("model.mps", compress(sample)).unwrap(), bakery());
            let members = [compress(&sample[..99]), compress(&sample[99..])].concat();
            assert_eq!(read("model.mps", members).unwrap(), bakery());
            let whole = compress(sample);
            assert_refused(read("model.mps", &whole[..whole.len() - 5]), "damaged or cut short");
        }
    }
}

#[test]
fn a_file_cut_short_anywhere_is_refused() {
    for sample in SAMPLES {
        for length in 0..sample.trim_end().len() {
            assert!(read("model", &sample.as_bytes()[..length]).is_err(), "{length} bytes");
        }
    }
}

#[test]
fn what_is_no_model_is_refused_with_the_cause() {
    assert_refused(read("model.mps", " \n"), "model.mps: the file is empty");
    assert_refused(read("model.mps", b"PK\x03\x04"), "packed with zip");
    assert_refused(read("model.mps", b"\x7fELF\x02\0\0\x01"), "not a text file");
    assert_refused(read("model.mps", "<html>"), "line 1: expected a section such as NAME or ROWS, not '<html>'");
    assert_refused(read("model.lp", "<html>"), "line 1: expected Minimize or Maximize");
    assert_refused(model::read(Path::new("absent.mps"), &ReadOptions::default()), "absent.mps: No such file");
    assert_refused(model::read(Path::new("."), &ReadOptions::default()), "directory");
}

#[test]
fn a_message_repeats_neither_control_characters_nor_a_whole_long_name() {
    let text = edited(BAKERY_MPS, "loaves    staff", &format!("loaves \x1b[2J{}", "x".repeat(9999)));
    let message = read("model.mps", text).unwrap_err().to_string();
    assert!(message.contains(r"unknown row '\u{1b}[2Jxx") && message.len() < 200, "{message}");
}

#[test]
fn each_saved_input_gives_the_clean_model_or_the_expected_error() {
    let Some(folder) = data().map(|data| data.join("inputs")) else { return };
    let read = |name: &str| model::read(&folder.join(name), &ReadOptions::default());
    let table = fs::read_to_string(folder.join("expected.csv")).unwrap();
    assert!(table.lines().count() > 10);
    for line in table.lines().skip(1) {
        let [name, exit, _, rest] = line.splitn(4, ',').collect::<Vec<_>>()[..] else { panic!("{line}") };
        if exit == "0" {
            assert_eq!(read(name).unwrap().problem, read("clean.mps").unwrap().problem, "{name}");
        } else {
            let cause = rest.rsplit_once(',').unwrap().0.trim_matches('"');
            assert!(assert_refused(read(name), cause).to_string().contains(name));
        }
    }
}
