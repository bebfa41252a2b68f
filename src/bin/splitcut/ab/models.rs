//! The models that the arguments name: their files, their names and their hashes.

use std::collections::{BTreeMap, HashSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use sha2::{Digest, Sha256};

use crate::failure::Failure;

pub struct ModelEntry {
    /// The file's stem, or its path where two files share a stem.
    pub name: String,
    pub path: PathBuf,
    /// `None` if the file cannot be read, which its runs will report.
    pub sha256: Option<String>,
}

/// The models in the order of their names, so that shards agree however a shell sorts its arguments.
pub fn find(arguments: &[PathBuf]) -> Result<Vec<ModelEntry>, Failure> {
    let mut by_stem: BTreeMap<String, Vec<PathBuf>> = BTreeMap::new();
    let mut seen = HashSet::new();
    for argument in arguments {
        let files = files_of(argument).map_err(|cause| Failure::input(format_args!("{}: {cause}", argument.display())));
        for path in files? {
            let stem = stem(&path);
            if seen.insert((stem.clone(), path.canonicalize().unwrap_or_else(|_| path.clone()))) {
                by_stem.entry(stem).or_default().push(path);
            }
        }
    }
    let mut models = Vec::new();
    for (stem, mut paths) in by_stem {
        paths.sort();
        let is_shared = paths.len() > 1;
        models.extend(paths.into_iter().map(|path| ModelEntry {
            name: if is_shared { path.display().to_string() } else { stem.clone() },
            sha256: hash_file(&path).ok(),
            path,
        }));
    }
    Ok(models)
}

/// A file itself, or a folder's MPS and LP files, or else its text files, as OR-Library names its models.
fn files_of(path: &Path) -> io::Result<Vec<PathBuf>> {
    let kind = fs::metadata(path)?;
    if kind.is_file() {
        return Ok(vec![path.to_owned()]);
    } else if !kind.is_dir() {
        return Err(io::Error::other("each run reads the model again, so it must be a regular file"));
    }
    let entries = fs::read_dir(path)?.map(|entry| Ok(entry?.path())).collect::<io::Result<Vec<_>>>()?;
    let ending_in = |extensions: &[&str]| {
        let is_model = |file: &&PathBuf| {
            let (stem, extension) = split_name(file);
            !stem.starts_with('.') && extensions.contains(&extension.as_str()) && (file.is_file() || !file.exists())
        };
        Some(entries.iter().filter(is_model).cloned().collect::<Vec<_>>()).filter(|files| !files.is_empty())
    };
    ending_in(&["mps", "lp"])
        .or_else(|| ending_in(&["txt"]))
        .ok_or(io::Error::other("the folder holds no .mps or .lp file"))
}

/// The name under which a `.solu` file lists a model: `p0033` for `miplib/p0033.mps.gz`.
pub fn stem(path: &Path) -> String {
    split_name(path).0
}

/// The stem, and the extension in lower case, both without the extension of a compressed file.
fn split_name(path: &Path) -> (String, String) {
    let extension = path.extension().unwrap_or_default().to_string_lossy().to_lowercase();
    let stem = path.file_stem().unwrap_or_default();
    if ["gz", "bz2"].contains(&extension.as_str()) {
        split_name(Path::new(stem))
    } else {
        (stem.to_string_lossy().into(), extension)
    }
}

pub fn hash_file(path: &Path) -> io::Result<String> {
    let (mut file, mut hasher) = (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
    while !file.fill_buf()?.is_empty() {
        hasher.update(file.buffer());
        file.consume(file.buffer().len());
    }
    Ok(hex(&hasher.finalize()))
}

pub fn hex(bytes: &[u8]) -> String {
    bytes.iter().map(|byte| format!("{byte:02x}")).collect()
}
