//! Writing a file so that its name holds either the old contents or all of the new ones.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use flate2::{Compression, write::GzEncoder};
use tempfile::NamedTempFile;

/// Linux's own limit on a chain of symbolic links.
const MAX_LINKS: usize = 40;

/// Writes `contents` to a temporary file beside `path`, syncs it and renames it. On failure nothing is left behind.
///
/// A name that ends in `.gz` is compressed. A symbolic link is followed, and a file that is replaced keeps its
/// permissions. What cannot be replaced, such as a pipe, `/dev/null` or `/dev/stdout`, is written directly.
pub fn write_atomically(path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let Some(target) = file_to_replace(path)? else {
        return fill(&File::options().append(true).open(path)?, path, contents);
    };
    let temporary = temporary_beside(&target)?;
    if let Ok(old) = fs::metadata(&target) {
        temporary.as_file().set_permissions(old.permissions())?;
    }
    fill(temporary.as_file(), path, contents)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&target).map(drop).map_err(|failure| failure.error)
}

/// Checks, ahead of a long run, that [`write_atomically`] will be able to make its file.
pub(super) fn check_destination(path: &Path) -> io::Result<()> {
    file_to_replace(path)?.map_or(Ok(()), |target| temporary_beside(&target).map(drop))
}

/// Whether `path` is written directly, and not replaced.
pub(super) fn is_stream(path: &Path) -> bool {
    matches!(file_to_replace(path), Ok(None))
}

/// Whether the two paths lead to one regular file, present or not.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    match (fs::metadata(one), fs::metadata(other)) {
        (Ok(one), Ok(other)) => one.is_file() && (one.dev(), one.ino()) == (other.dev(), other.ino()),
        _ => {
            let resolved = |path| {
                let target = file_to_replace(path).ok()??;
                Some(folder_of(&target).ok()?.join(target.file_name()?))
            };
            resolved(one).is_some_and(|target| Some(target) == resolved(other))
        }
    }
}

fn fill(file: &File, path: &Path, contents: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> io::Result<()> {
    let buffered = |sink: &mut dyn Write| {
        let mut buffer = BufWriter::new(sink);
        contents(&mut buffer)?;
        buffer.into_inner().map(drop).map_err(io::IntoInnerError::into_error)
    };
    if path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
        // This header has neither a name nor a time, so equal contents give equal bytes.
        let mut encoder = GzEncoder::new(file, Compression::default());
        buffered(&mut encoder)?;
        encoder.try_finish()
    } else {
        buffered(&mut &*file)
    }
}

/// The regular file, present or not, to which `path` leads; `None` if it leads to a stream.
fn file_to_replace(path: &Path) -> io::Result<Option<PathBuf>> {
    let mut target = path.to_path_buf();
    for _ in 0..MAX_LINKS {
        let folder = folder_of(&target)?;
        // The links in these folders stand for open descriptors, which a rename would leave behind.
        if folder.starts_with("/proc") || folder == Path::new("/dev/fd") {
            return Ok(None);
        }
        match fs::symlink_metadata(&target) {
            Ok(found) if found.is_symlink() => target = folder.join(fs::read_link(&target)?),
            Ok(found) if found.is_dir() => return Err(io::Error::new(ErrorKind::IsADirectory, "it is a folder")),
            Ok(found) if !found.is_file() => return Ok(None),
            Ok(found) if found.permissions().readonly() => {
                return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
            }
            Err(error) if error.kind() != ErrorKind::NotFound => return Err(error),
            _ => return Ok(Some(target)),
        }
    }
    Err(io::Error::other("its symbolic links form a loop"))
}

fn folder_of(path: &Path) -> io::Result<PathBuf> {
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    folder.canonicalize().map_err(|error| match error.kind() {
        ErrorKind::NotFound => io::Error::new(ErrorKind::NotFound, "its folder does not exist"),
        _ => error,
    })
}

/// It has the permissions of any new file, under the umask. By default tempfile would hide it from all but its owner.
fn temporary_beside(target: &Path) -> io::Result<NamedTempFile> {
    let permissions = fs::Permissions::from_mode(0o666);
    tempfile::Builder::new()
        .prefix(".splitcut-")
        .suffix(".tmp")
        .permissions(permissions)
        .tempfile_in(folder_of(target)?)
}
