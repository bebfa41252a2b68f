//! The limits of size, in a process whose memory could not hold what they refuse.

use super::*;

const MIB: usize = 1 << 20;

/// Each file's name, and what reading it must say.
const EXPECTED: [(&str, &str); 9] = [
    ("huge.mps", "more than the limit of 2 GiB"),
    ("long_line.mps.gz", "line 2 is longer than the limit of 64 MiB"),
    ("endless.mps", "line 1 is longer than the limit of 64 MiB"),
    ("repetition.mps.gz", "the limit of 250 times its compressed size"),
    ("repetition.mps.bz2", "the limit of 250 times its compressed size"),
    ("claims_too_much.txt", "exceed the limit of 10000000"),
    ("claims_an_overflow.txt", "exceed the limit of 10000000"),
    ("claims_the_limit.txt", "fewer numbers than its OR-Library header announces"),
    ("beyond_memory.mps.gz", "out of memory"),
];

fn make_files(folder: &Path) {
    let write = |name: &str, bytes: &[u8]| fs::write(folder.join(name), bytes).unwrap();
    fs::File::create(folder.join("huge.mps")).unwrap().set_len(3 << 30).unwrap();
    write("long_line.mps.gz", &[gzip(b"NAME\n"), gzip(&vec![b'x'; MIB]).repeat(1000)].concat());
    std::os::unix::fs::symlink("/dev/zero", folder.join("endless.mps")).unwrap();
    write("repetition.mps.gz", &gzip(&b"*\n".repeat(MIB / 2)).repeat(1000));
    write("repetition.mps.bz2", &bzip2(&vec![b'\n'; MIB]).repeat(5000));
    write("claims_too_much.txt", b"100000 100000\n");
    write("claims_an_overflow.txt", b"4294967296 4294967296\n");
    write("claims_the_limit.txt", b"10000000 1\n5 5\n");
    // Within all limits, thanks to some noise that does not compress.
    let mut random = fastrand::Rng::with_seed(1);
    let noisy: Vec<u8> = (0..MIB).map(|k| if k < 10_000 { random.u8(b'!'..=b'~') } else { b'\n' }).collect();
    write("beyond_memory.mps.gz", &gzip(&noisy).repeat(300));
}

#[test]
fn files_past_a_limit_are_refused_within_256_mib_of_memory() {
    if let Some(folder) = child_folder() {
        for (name, message) in EXPECTED {
            assert_refused(model::read(&folder.join(name), &ReadOptions::default()), message);
        }
        assert_eq!(read("model.mps", BAKERY_MPS).unwrap(), bakery());
        return;
    }
    let folder = tempdir().unwrap();
    make_files(folder.path());
    let output = run_child("ulimit -v 262144", folder.path());
    assert!(output.status.success(), "{output:?}");
}

#[test]
fn a_large_file_with_a_long_line_is_read_within_the_limits() {
    let comment = [gzip(b"*"), gzip(&vec![b'x'; MIB]).repeat(40), gzip(b"\n")].concat();
    assert_eq!(read("model.mps.gz", [comment, gzip(BAKERY_MPS.as_bytes())].concat()).unwrap(), bakery());
}
