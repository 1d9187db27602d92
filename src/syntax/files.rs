//! All of the reader's access to the file system.

use std::fs::File;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::{Path, PathBuf};

use crate::limits::{Stop, Watch};
use crate::pool::Pool;

/// Offsets in a source have 32 bits.
pub(super) const MAX_BYTES: u64 = u32::MAX as u64;
/// The limits are checked after this many bytes.
const CHUNK: u64 = 1 << 22;
/// The bytes that take as long to read as one turn of a join.
const BYTES_PER_TURN: u64 = 8;

pub(super) enum ReadError {
    Io(io::Error),
    TooLarge,
    Stopped(Stop),
}

pub(super) fn is_standard_input(path: &Path) -> bool {
    path == Path::new("-")
}

/// The same for all paths to one file.
pub(super) fn identity(path: &Path) -> PathBuf {
    if is_standard_input(path) { path.to_owned() } else { path.canonicalize().unwrap_or_else(|_| path.to_owned()) }
}

/// Looks in the working directory, then next to the including file, then in `CLINGOPATH`.
pub(super) fn locate(target: &Path, including: Option<&Path>) -> Option<PathBuf> {
    if is_standard_input(target) || target.exists() {
        return Some(target.to_owned());
    }
    let search_path = std::env::var_os("CLINGOPATH").unwrap_or_default();
    let beside = including.and_then(Path::parent).map(Path::to_owned);
    let directories = beside.into_iter().chain(std::env::split_paths(&search_path));
    directories.map(|directory| directory.join(target)).find(|path| path.exists())
}

pub(super) fn read(path: &Path, watch: &Watch, pool: Option<&Pool>) -> Result<Vec<u8>, ReadError> {
    if is_standard_input(path) {
        return read_rest(io::stdin().lock(), Vec::new(), watch);
    }
    let mut file = File::open(path).map_err(ReadError::Io)?;
    let size = file.metadata().ok().filter(|data| data.is_file()).map_or(0, |data| data.len());
    if size > MAX_BYTES {
        return Err(ReadError::TooLarge);
    }
    watch.reserve(size as usize).map_err(ReadError::Stopped)?;
    let mut bytes = Vec::new();
    bytes.try_reserve_exact(size as usize).map_err(|error| ReadError::Io(error.into()))?;
    if let Some(pool) = pool.filter(|pool| pool.shares(size / BYTES_PER_TURN)) {
        drop(bytes);
        bytes = read_shared(&file, size as usize, watch, pool).unwrap_or_default();
        file.seek(SeekFrom::Start(bytes.len() as u64)).map_err(ReadError::Io)?;
    }
    read_rest(file, bytes, watch)
}

/// Reads the first bytes of a file on all threads. After any failure, a plain read tells what it is.
#[cfg(unix)]
fn read_shared(file: &File, size: usize, watch: &Watch, pool: &Pool) -> Option<Vec<u8>> {
    use std::os::unix::fs::FileExt;
    use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

    let (mut bytes, has_failed) = (vec![0; size], AtomicBool::new(false));
    let length = (4 * pool.task_work() * BYTES_PER_TURN) as usize;
    let pieces = (0..).step_by(length).zip(bytes.chunks_mut(length)).map(|piece| (piece, pool.task_work()));
    pool.for_each(pieces.collect(), |(start, piece)| {
        if watch.check().is_err() || file.read_exact_at(piece, start).is_err() {
            has_failed.store(true, Relaxed);
        }
    });
    (!has_failed.into_inner()).then_some(bytes)
}

#[cfg(not(unix))]
fn read_shared(_: &File, _: usize, _: &Watch, _: &Pool) -> Option<Vec<u8>> {
    None
}

fn read_rest(mut input: impl Read, mut bytes: Vec<u8>, watch: &Watch) -> Result<Vec<u8>, ReadError> {
    while input.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(ReadError::Io)? as u64 == CHUNK {
        watch.check().map_err(ReadError::Stopped)?;
        if bytes.len() as u64 > MAX_BYTES {
            return Err(ReadError::TooLarge);
        }
    }
    Ok(bytes)
}
