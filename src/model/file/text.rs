//! The one place where a file becomes text: decompression, limits, encodings and line ends.

use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use encoding_rs::{UTF_8, WINDOWS_1252};

use super::message::{Fault, ReadError, refuse};

/// The most bytes in a file, before or after decompression: room for some 50 million non-zeros.
const MAX_BYTES: usize = 2 << 30;

/// The most bytes in a line of a model. Some programs write a whole objective on one line of an LP file.
const MAX_LINE_BYTES: usize = 64 << 20;

/// Past [`FREE_EXPANSION_BYTES`], the most that data may grow by decompression. Models grow 5 to 50 times, and this
/// refuses a small file of endless repetition long before [`MAX_BYTES`] would.
const MAX_EXPANSION: usize = 250;
const FREE_EXPANSION_BYTES: usize = 128 << 20;

/// Decompressed data beyond this size is measured before it is stored, so that refusing it costs no memory.
const UNMEASURED_BYTES: usize = 32 << 20;

/// Reads a text file, plain or compressed with gzip or bzip2, in UTF-8 or, with a byte-order mark, UTF-16.
/// The result has no byte-order mark, and its lines end in `\n`.
pub fn read_text(path: &Path) -> Result<String, ReadError> {
    load(path, MAX_BYTES).map_err(|fault| fault.in_file(path))
}

/// As [`read_text`], for a format whose lines have a limit.
pub(super) fn read_lines(path: &Path) -> Result<String, Fault> {
    load(path, MAX_LINE_BYTES)
}

fn load(path: &Path, max_line: usize) -> Result<String, Fault> {
    let mut file = File::open(path)?;
    if file.metadata()?.len() > MAX_BYTES as u64 {
        return Err(too_large().into());
    }
    let mut stored = Meter::new(max_line, MAX_BYTES, MAX_BYTES);
    io::copy(&mut file, &mut stored)?;
    let mut text = decode(&decompress(stored.kept, max_line)?);
    if text.contains('\r') {
        text = text.replace("\r\r\n", "\n").replace("\r\n", "\n").replace('\r', "\n");
    }
    // DOS programs end a file with Ctrl-Z, and tape formats pad it with zeros.
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    text.drain(..text.len() - text.trim_start_matches('\u{feff}').len());
    if text.contains('\0') {
        refuse!("this is not a text file in UTF-8, or in UTF-16 with a byte-order mark");
    }
    if text.trim().is_empty() {
        refuse!("the file is empty");
    }
    Ok(text)
}

fn decode(bytes: &[u8]) -> String {
    match UTF_8.decode(bytes) {
        (_, encoding, true) if encoding == UTF_8 => with_stray_bytes(bytes),
        (text, ..) => text.into_owned(),
    }
}

/// One replacement character for all would make two names one. So a stray byte is its letter in Windows-1252, which is
/// how certificates name a Latin-1 model's columns; or, where UTF-8 may spell that letter too, a private-use character.
fn with_stray_bytes(bytes: &[u8]) -> String {
    let bytes = bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(bytes);
    if bytes.utf8_chunks().all(|chunk| chunk.valid().is_ascii()) {
        return WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned();
    }
    let private = |&byte: &u8| char::from_u32(0xf700 + u32::from(byte));
    bytes
        .utf8_chunks()
        .flat_map(|chunk| chunk.valid().chars().chain(chunk.invalid().iter().filter_map(private)))
        .collect()
}

fn decompress(bytes: Vec<u8>, max_line: usize) -> Result<Vec<u8>, Fault> {
    let max_total = bytes.len().saturating_mul(MAX_EXPANSION).clamp(FREE_EXPANSION_BYTES, MAX_BYTES);
    let mut plain = Meter::new(max_line, max_total, UNMEASURED_BYTES);
    let Some(copied) = decompressor(&bytes)?.map(|mut stream| io::copy(&mut stream, &mut plain)) else {
        return Ok(bytes);
    };
    copied.map_err(explain_damage)?;
    if plain.total > plain.kept.len()
        && let Some(mut stream) = decompressor(&bytes)?
    {
        plain.kept.clear();
        plain.kept.try_reserve_exact(plain.total).map_err(io::Error::from)?;
        stream.read_to_end(&mut plain.kept)?;
    }
    Ok(plain.kept)
}

/// The decompressed stream, or `None` if `bytes` are not compressed.
fn decompressor(bytes: &[u8]) -> Result<Option<Box<dyn Read + '_>>, Fault> {
    let other = match bytes {
        [0x1f, 0x8b, ..] => return Ok(Some(Box::new(flate2::bufread::MultiGzDecoder::new(bytes)))),
        [b'B', b'Z', b'h', b'1'..=b'9', ..] => return Ok(Some(Box::new(bzip2::bufread::MultiBzDecoder::new(bytes)))),
        [b'P', b'K', 3, 4, ..] => "zip",
        [0xfd, b'7', b'z', b'X', b'Z', ..] => "xz",
        [0x28, 0xb5, 0x2f, 0xfd, ..] => "zstd",
        _ => return Ok(None),
    };
    refuse!("the file is packed with {other}: unpack it, or use gzip or bzip2")
}

fn explain_damage(error: io::Error) -> Fault {
    match error.kind() {
        io::ErrorKind::FileTooLarge | io::ErrorKind::OutOfMemory => error.into(),
        _ => Fault::new(format_args!("the compressed data is damaged or cut short ({error})")),
    }
}

fn too_large() -> io::Error {
    io::Error::new(
        io::ErrorKind::FileTooLarge,
        format!("the file holds more than the limit of {} GiB", MAX_BYTES >> 30),
    )
}

/// A sink that enforces the limits, and keeps what it is given up to `max_kept` bytes.
struct Meter {
    max_line: usize,
    max_total: usize,
    max_kept: usize,
    total: usize,
    line_ends: usize,
    open_line: usize,
    kept: Vec<u8>,
}

impl Meter {
    fn new(max_line: usize, max_total: usize, max_kept: usize) -> Self {
        Self { max_line, max_total, max_kept, total: 0, line_ends: 0, open_line: 0, kept: Vec::new() }
    }
}

impl Write for Meter {
    fn write(&mut self, chunk: &[u8]) -> io::Result<usize> {
        self.total += chunk.len();
        if self.total > MAX_BYTES {
            return Err(too_large());
        }
        if self.total > self.max_total {
            let cause = format!("the data expands past the limit of {MAX_EXPANSION} times its compressed size");
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
        }
        // Chunks are far shorter than the limit, so only a line that spans them can pass it.
        let is_line_end = |byte: &u8| matches!(byte, b'\n' | b'\r');
        self.open_line += chunk.iter().position(is_line_end).unwrap_or(chunk.len());
        if self.open_line > self.max_line {
            let cause = format!("line {} is longer than the limit of {} MiB", self.line_ends + 1, self.max_line >> 20);
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
        }
        self.open_line = chunk.iter().rev().position(is_line_end).unwrap_or(self.open_line);
        self.line_ends += chunk.iter().filter(|&&byte| byte == b'\n').count();
        if self.total <= self.max_kept {
            self.kept.try_reserve(chunk.len())?;
            self.kept.extend_from_slice(chunk);
        }
        Ok(chunk.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
