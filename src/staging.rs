//! Replacing files only once all their new contents are safely on disk.

use std::fs;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use tempfile::TempPath;

use crate::{Error, Result};

type Writer<'a> = BufWriter<&'a fs::File>;

/// New contents, each in a temporary file beside its place. Dropping it removes every trace.
#[derive(Default)]
pub(crate) struct Staging {
    files: Vec<(TempPath, PathBuf)>,
    new_folders: Vec<PathBuf>,
}

impl Staging {
    pub fn add(&mut self, path: &Path, text: &str) -> Result<()> {
        self.add_with(path, |file| file.write_all(text.as_bytes()))
    }

    /// The same, for contents that `write` gives as it goes.
    pub fn add_with(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut Writer) -> io::Result<()>,
    ) -> Result<()> {
        let file = self.write_beside(path, write).map_err(|error| {
            Error::File(format!(
                "cannot write {}: {}. No file was changed",
                path.display(),
                cause_and_mend(&error)
            ))
        })?;
        self.files.push((file, path.into()));
        Ok(())
    }

    fn write_beside(
        &mut self,
        path: &Path,
        write: impl FnOnce(&mut Writer) -> io::Result<()>,
    ) -> io::Result<TempPath> {
        if path.is_dir() {
            return Err(ErrorKind::IsADirectory.into());
        }
        // Moving a file onto a device or a pipe would remove it.
        if path.exists() && !path.is_file() {
            return Err(io::Error::other("it is not an ordinary file"));
        }
        let folder = path
            .parent()
            .filter(|folder| *folder != Path::new(""))
            .unwrap_or(Path::new("."));
        let missing = folder
            .ancestors()
            .take_while(|folder| *folder != Path::new("") && !folder.exists());
        for folder in missing.collect::<Vec<_>>().into_iter().rev() {
            // A path such as new/.. exists as soon as its start does.
            if !folder.exists() {
                fs::create_dir(folder)?;
                self.new_folders.push(folder.into());
            }
        }
        // Made as any other file is, so that it gets the usual permissions.
        let file = tempfile::Builder::new()
            .prefix(".deferlab-")
            .make_in(folder, |path| fs::File::create_new(path))?;
        let mut writer = BufWriter::new(file.as_file());
        write(&mut writer)?;
        writer
            .into_inner()
            .map_err(io::IntoInnerError::into_error)?;
        // A full disk may show only now.
        file.as_file().sync_all()?;
        Ok(file.into_temp_path())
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
            // This fails if something else is in it by now, and then it should stay.
            let _ = fs::remove_dir(folder);
        }
    }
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
