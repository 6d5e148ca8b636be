//! Replaces a file whole or leaves it alone.

use std::fs::{self, OpenOptions};
use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};

use flate2::Compression;
use flate2::write::GzEncoder;

use crate::error::{Error, Result};

/// What I/O errors call a stream that has no name. [`replace_file`] puts the path in its place.
pub(super) const UNNAMED_OUTPUT: &str = "the output";

/// Makes what `fill` writes the content of `path`.
///
/// The bytes go to a temporary file beside the target, which takes the target's permissions and
/// place only if `fill` succeeds. Symbolic links stay, and devices and pipes are written directly.
/// A name that ends in `.gz` gets gzip.
pub(crate) fn replace_file<T>(path: &Path, fill: impl FnOnce(&mut dyn Write) -> Result<T>) -> Result<T> {
    let failed = |error: io::Error| Error::io(path.display(), error);
    let packed = |out: &mut dyn Write| {
        if !path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("gz")) {
            return fill(out);
        }
        let mut encoder = GzEncoder::new(out, Compression::fast());
        let filled = fill(&mut encoder)?;
        encoder.try_finish().map(|()| filled).map_err(failed)
    };
    let fill = |out: &mut dyn Write| match packed(out) {
        Err(Error::Io { path, source }) if path == UNNAMED_OUTPUT => Err(failed(source)),
        other => other,
    };
    let Some(target) = regular_target(path).map_err(failed)? else {
        return fill(&mut OpenOptions::new().append(true).open(path).map_err(failed)?);
    };
    // Renaming would also replace a file that its owner has protected against writing.
    let old = match OpenOptions::new().write(true).open(&target).and_then(|file| file.metadata()) {
        Err(error) if error.kind() == ErrorKind::NotFound => None,
        old => Some(old.map_err(failed)?),
    };
    let folder = target.parent().filter(|folder| *folder != "").unwrap_or(Path::new("."));
    let create = |path: &Path| OpenOptions::new().write(true).create_new(true).open(path);
    let mut temporary =
        tempfile::Builder::new().prefix(".lazyfa-").make_in(folder, create).map_err(failed)?;
    if let Some(old) = &old {
        temporary.as_file().set_permissions(old.permissions()).map_err(failed)?;
    }
    let filled = fill(temporary.as_file_mut())?;
    if old.is_some() {
        // Some file systems report a full disk only now, while the old content can still be kept.
        temporary.as_file().sync_data().map_err(failed)?;
    }
    temporary.persist(&target).map(|_| filled).map_err(|error| failed(error.error))
}

/// The file at the end of the links from `path`, if it is a regular one or does not exist yet.
fn regular_target(path: &Path) -> io::Result<Option<PathBuf>> {
    const MAX_LINKS: usize = 40;
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let kind = match fs::symlink_metadata(&path) {
            Err(error) if error.kind() == ErrorKind::NotFound => return Ok(Some(path)),
            metadata => metadata?.file_type(),
        };
        let folder = path.parent().unwrap_or(Path::new(""));
        // `/dev/stdout` may lead to a regular file, but one that somebody holds open.
        let is_descriptor =
            folder.canonicalize().is_ok_and(|real| real.starts_with("/proc") || real == Path::new("/dev/fd"));
        if is_descriptor || !kind.is_symlink() {
            return Ok((kind.is_file() && !is_descriptor).then_some(path));
        }
        path = folder.join(fs::read_link(&path)?);
    }
    Err(io::Error::other("too many levels of symbolic links"))
}

#[cfg(all(test, unix))]
mod tests {
    use std::os::fd::AsRawFd;
    use std::os::unix::fs::{PermissionsExt, symlink};

    use super::*;
    use crate::error::Limit;

    fn fill(out: &mut dyn Write) -> Result<()> {
        out.write_all(b"new").map_err(|error| Error::io(UNNAMED_OUTPUT, error))
    }

    #[test]
    fn a_failure_leaves_the_old_file_and_nothing_else() {
        let folder = tempfile::tempdir().unwrap();
        fs::write(folder.path().join("old"), "old").unwrap();
        for name in ["old", "absent"] {
            let give_up = |out: &mut dyn Write| fill(out).and(Err::<(), _>(Error::GaveUp(Limit::Cancelled)));
            assert!(matches!(replace_file(&folder.path().join(name), give_up), Err(Error::GaveUp(_))));
        }
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 1);
        assert_eq!(fs::read(folder.path().join("old")).unwrap(), b"old");
    }

    #[test]
    fn links_and_permissions_stay() {
        let folder = tempfile::tempdir().unwrap();
        let (file, link) = (folder.path().join("file"), folder.path().join("link"));
        symlink("file", &link).unwrap();
        replace_file(&link, |_| Ok(())).unwrap();
        fs::set_permissions(&file, fs::Permissions::from_mode(0o640)).unwrap();
        replace_file(&link, fill).unwrap();
        assert!(link.is_symlink());
        assert_eq!(fs::read(&file).unwrap(), b"new");
        assert_eq!(file.metadata().unwrap().permissions().mode() & 0o777, 0o640);
    }

    #[test]
    fn an_open_descriptor_is_written_to_and_not_replaced() {
        let mut file = tempfile::NamedTempFile::new().unwrap();
        file.write_all(b"old ").unwrap();
        replace_file(Path::new(&format!("/dev/fd/{}", file.as_raw_fd())), fill).unwrap();
        assert_eq!(fs::read(&file).unwrap(), b"old new");
    }

    #[test]
    fn errors_name_the_file() {
        let folder = tempfile::tempdir().unwrap();
        let full = |_: &mut dyn Write| Err::<(), _>(Error::io(UNNAMED_OUTPUT, ErrorKind::StorageFull.into()));
        for path in [folder.path().join("file"), folder.path().join("absent/file"), folder.path().to_owned()]
        {
            let error = replace_file(&path, full).unwrap_err().to_string();
            assert!(
                error.starts_with(&format!("{}: ", path.display())) && !error.contains(".lazyfa"),
                "{error}"
            );
        }
    }
}
