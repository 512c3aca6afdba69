//! Replacing files only once all their new contents are safely on disk.
//!
//! A symbolic link stays, and the file that it names is replaced. A replaced file keeps its mode.

use std::fs;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

type Writer<'a> = BufWriter<&'a fs::File>;

/// The longest chain of symbolic links that is followed, which is the limit of Linux too.
const MOST_LINKS: usize = 40;

/// New contents for some files, each held in a temporary file beside its destination. Dropping this
/// without committing removes the temporary files, and any folders that were made for them.
#[derive(Default)]
pub(crate) struct Staging {
    files: Vec<(TempPath, PathBuf)>,
    new_folders: Vec<PathBuf>,
}

impl Staging {
    pub fn add(&mut self, path: &Path, text: &str) -> Result<()> {
        self.add_with(path, |file| file.write_all(text.as_bytes()))
    }

    /// As [`add`](Self::add), for contents that `write` produces bit by bit.
    pub fn add_with(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut Writer) -> io::Result<()>,
    ) -> Result<()> {
        let staged = self.write_beside(path, write).map_err(|error| {
            Error::File(format!(
                "cannot write {}: {}. No file was changed",
                path.display(),
                cause_and_mend(&error)
            ))
        })?;
        self.files.push(staged);
        Ok(())
    }

    /// The temporary file, and the file that it is to replace.
    fn write_beside(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut Writer) -> io::Result<()>,
    ) -> io::Result<(TempPath, PathBuf)> {
        if path.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        // Moving a file onto a device or a pipe would remove it.
        if path.exists() && !path.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let path = behind_links(path)?;
        let folder = path
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        let missing = folder
            .ancestors()
            .take_while(|folder| *folder != Path::new("") && !folder.exists());
        for folder in missing.collect::<Vec<_>>().into_iter().rev() {
            // A path such as `new/..` exists as soon as `new` has been created.
            if !folder.exists() {
                fs::create_dir(folder)?;
                self.new_folders.push(folder.into());
            }
        }
        let name = path
            .file_name()
            .filter(|_| !path.to_string_lossy().ends_with(std::path::is_separator))
            .ok_or(ErrorKind::IsADirectory)?;
        let target = folder.canonicalize()?.join(name);
        if self.files.iter().any(|(_, other)| *other == target) {
            return Err(io::Error::other(
                "a link makes it the same file as another that is being written",
            ));
        }
        let old = fs::metadata(&target).ok();
        let file = tempfile::Builder::new()
            .prefix(".deferlab-")
            .make_in(folder, |path| create_like(path, old.as_ref()))?;
        let mut writer = BufWriter::new(file.as_file());
        write(&mut writer)?;
        writer
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?;
        // An error from a full disk may not be reported before this.
        file.as_file().sync_all()?;
        Ok((file.into_temp_path(), target))
    }

    /// Moves the files into place, in the order in which they were added. Each move is atomic.
    pub fn commit(mut self) -> Result<()> {
        for (file, path) in std::mem::take(&mut self.files) {
            file.persist(&path).map_err(|failure| {
                Error::File(format!(
                    "cannot replace {}: {}. Every file is whole, old or new",
                    path.display(),
                    cause_and_mend(&failure.error)
                ))
            })?;
        }
        self.new_folders.clear();
        Ok(())
    }
}

impl Drop for Staging {
    fn drop(&mut self) {
        self.files.clear();
        for folder in self.new_folders.iter().rev() {
            // Removing a folder fails if something else has been put in it, and then it should
            // stay.
            let _ = fs::remove_dir(folder);
        }
    }
}

/// The path at the end of a chain of symbolic links. No file need be there yet.
fn behind_links(path: &Path) -> io::Result<PathBuf> {
    let mut path = path.to_path_buf();
    for _ in 0..=MOST_LINKS {
        if !path.is_symlink() {
            return Ok(path);
        }
        let named = fs::read_link(&path)?;
        path.pop();
        path.push(named);
    }
    Err(io::Error::other(format!(
        "its symbolic links form a loop, or a chain of more than {MOST_LINKS}"
    )))
}

/// Creates a file with the permissions of `old`, or with the usual ones if there is no old file.
/// At no moment can it be opened by someone who could not open the old one.
fn create_like(path: &Path, old: Option<&fs::Metadata>) -> io::Result<fs::File> {
    let Some(old) = old else {
        return fs::File::create_new(path);
    };
    let mut options = fs::File::options();
    #[cfg(unix)]
    std::os::unix::fs::OpenOptionsExt::mode(&mut options, 0o600);
    let file = options.write(true).create_new(true).open(path)?;
    let kept = keep_owner(&file, old).and_then(|()| file.set_permissions(old.permissions()));
    if kept.is_err() {
        let _ = fs::remove_file(path);
    }
    kept.map(|()| file)
}

/// Only the administrator may change a file's owner, so the owner is kept only where that is
/// allowed. The group must be kept if the mode gives it rights of its own, or those rights would
/// pass to another group.
#[cfg(unix)]
fn keep_owner(file: &fs::File, old: &fs::Metadata) -> io::Result<()> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let group_matters = (old.mode() >> 3) & 0o7 != old.mode() & 0o7;
    if file.metadata()?.gid() != old.gid()
        && fchown(file, None, Some(old.gid())).is_err()
        && group_matters
    {
        return Err(io::Error::other(
            "it belongs to a group that you are not in, which a new file could not keep",
        ));
    }
    let _ = fchown(file, Some(old.uid()), None);
    Ok(())
}

#[cfg(not(unix))]
fn keep_owner(_: &fs::File, _: &fs::Metadata) -> io::Result<()> {
    Ok(())
}

pub(crate) fn cause_and_mend(error: &io::Error) -> String {
    match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded => {
            "the disk is full; free some space, or choose another place".into()
        }
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => {
            "permission is denied, or the place is read-only; change that, or choose another place"
                .into()
        }
        ErrorKind::IsADirectory => {
            "a folder has that name; move it, or choose another place".into()
        }
        ErrorKind::NotADirectory => {
            "a file is where a folder should be; move it, or choose another place".into()
        }
        _ => format!("{error}; choose another place"),
    }
}
