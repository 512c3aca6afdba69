//! Keeping a folder in step with the report, without touching anyone else's files.
//!
//! The folder has a manifest of what was written there, in the format of `sha256sum`. A file is
//! replaced only if the manifest names it, and deleted only if it also still has its checksum.

use std::collections::BTreeMap;
use std::io::ErrorKind;
use std::path::Path;
use std::{fmt, fs};

use sha2::{Digest, Sha256};

use crate::staging::{Staging, cause_and_mend};
use crate::{Error, Result};

const MANIFEST: &str = "deferlab.sha256";

/// No file of a report is this large, so a larger one is not read.
const MOST_BYTES: u64 = 1 << 24;

/// How a file of a folder differs from the report.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Staleness {
    /// The report has it, and the folder does not.
    Missing,
    /// Its contents are not the report's.
    Changed,
    /// An earlier report wrote it, and this one would delete it.
    Obsolete,
}

impl fmt::Display for Staleness {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Missing => "missing",
            Self::Changed => "changed",
            Self::Obsolete => "obsolete",
        })
    }
}

/// Each file's name within the folder, with `/` between its parts, and its contents.
#[derive(Clone, Debug)]
pub(super) struct Files(Vec<(String, String)>);

impl Files {
    /// Sorts the files, and puts their manifest last.
    pub fn new(mut files: Vec<(String, String)>) -> Self {
        files.sort();
        let lines = files
            .iter()
            .map(|(name, text)| format!("{}  {name}\n", checksum(text.as_bytes())));
        files.push((MANIFEST.into(), lines.collect()));
        Self(files)
    }

    pub fn iter(&self) -> impl Iterator<Item = (&str, &str)> {
        self.0
            .iter()
            .map(|(name, text)| (name.as_str(), text.as_str()))
    }

    pub fn compare(&self, folder: &Path) -> Result<Vec<(String, Staleness)>> {
        self.differences(folder, &manifest(folder)?)
    }

    fn differences(
        &self,
        folder: &Path,
        earlier: &BTreeMap<String, String>,
    ) -> Result<Vec<(String, Staleness)>> {
        let mut stale = Vec::new();
        for (name, text) in self.iter() {
            match read(&folder.join(name))? {
                None => stale.push((name.into(), Staleness::Missing)),
                Some(bytes) if bytes != text.as_bytes() => {
                    stale.push((name.into(), Staleness::Changed))
                }
                Some(_) => {}
            }
        }
        for (name, sum) in earlier {
            let dropped = is_inside(folder, name) && !self.writes_to(folder, name);
            if dropped && read(&folder.join(name))?.is_some_and(|bytes| checksum(&bytes) == *sum) {
                stale.push((name.clone(), Staleness::Obsolete));
            }
        }
        Ok(stale)
    }

    /// Whether one of the files is `name`, or is a link to it.
    fn writes_to(&self, folder: &Path, name: &str) -> bool {
        let place = |name: &str| folder.join(name).canonicalize().ok();
        self.iter().any(|(kept, _)| kept == name)
            || self.iter().any(|(kept, _)| place(kept) == place(name))
    }

    pub fn write(&self, folder: &Path) -> Result<()> {
        let earlier = manifest(folder)?;
        let stale = self.differences(folder, &earlier)?;
        let with = |wanted: Staleness| {
            stale
                .iter()
                .filter(move |(_, found)| *found == wanted)
                .map(|(name, _)| name)
        };
        if let Some(foreign) =
            with(Staleness::Changed).find(|name| *name != MANIFEST && !earlier.contains_key(*name))
        {
            return Err(Error::File(format!(
                "{} is in the way, and {MANIFEST} does not list it as part of an earlier report; \
                 move it, or choose another folder. No file was changed",
                folder.join(foreign).display()
            )));
        }
        let mut staging = Staging::default();
        for (name, text) in self.iter() {
            staging.add(&folder.join(name), text)?;
        }
        staging.commit()?;
        with(Staleness::Obsolete).try_for_each(|name| {
            let path = folder.join(name);
            fs::remove_file(&path).map_err(|error| {
                Error::File(format!(
                    "the report is written, but its earlier file {} cannot be deleted: {error}",
                    path.display()
                ))
            })
        })
    }
}

fn checksum(bytes: &[u8]) -> String {
    Sha256::digest(bytes)
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

/// The checksum of each file that the folder's manifest names.
fn manifest(folder: &Path) -> Result<BTreeMap<String, String>> {
    let bytes = read(&folder.join(MANIFEST))?.unwrap_or_default();
    let text = String::from_utf8_lossy(&bytes);
    let entries = text.lines().filter_map(|line| line.split_once("  "));
    Ok(entries
        .map(|(sum, name)| (name.into(), sum.into()))
        .collect())
}

/// Whether `name` stays within `folder`, links followed.
fn is_inside(folder: &Path, name: &str) -> bool {
    match (folder.canonicalize(), folder.join(name).canonicalize()) {
        (Ok(folder), Ok(path)) => path.starts_with(folder),
        _ => false,
    }
}

/// The contents of a file, or `None` if there is none. Anything that cannot be a file of a report,
/// such as a pipe or a huge file, reads as empty.
fn read(path: &Path) -> Result<Option<Vec<u8>>> {
    let contents = fs::metadata(path).and_then(|about| {
        if about.is_file() && about.len() <= MOST_BYTES {
            fs::read(path)
        } else {
            Ok(Vec::new())
        }
    });
    match contents {
        Ok(bytes) => Ok(Some(bytes)),
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            Ok(None)
        }
        Err(error) => Err(Error::File(format!(
            "cannot read {}: {}",
            path.display(),
            cause_and_mend(&error)
        ))),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn files(pairs: &[(&str, &str)]) -> Files {
        Files::new(
            pairs
                .iter()
                .map(|&(name, text)| (name.into(), text.into()))
                .collect(),
        )
    }

    /// Every file and folder under `folder`, with the contents of the files.
    fn listing(folder: &Path) -> BTreeMap<String, String> {
        let mut found = BTreeMap::new();
        for entry in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap()) {
            let name = entry.file_name().into_string().unwrap();
            if entry.path().is_dir() {
                found.extend(
                    listing(&entry.path())
                        .into_iter()
                        .map(|(inner, text)| (format!("{name}/{inner}"), text)),
                );
            }
            found.insert(name, fs::read_to_string(entry.path()).unwrap_or_default());
        }
        found
    }

    #[test]
    fn only_its_own_unchanged_files_are_deleted() {
        let place = tempfile::tempdir().unwrap();
        let folder = place.path();
        files(&[("kept", "1"), ("in/old", "2"), ("in/edited", "3")])
            .write(folder)
            .unwrap();
        fs::write(folder.join("in/edited"), "mine now").unwrap();
        fs::write(folder.join("in/notes"), "mine").unwrap();

        let next = files(&[("kept", "4"), ("new", "5")]);
        let stale: Vec<_> = next
            .compare(folder)
            .unwrap()
            .iter()
            .map(|(name, how)| format!("{name} {how}"))
            .collect();
        assert_eq!(
            stale,
            [
                "kept changed",
                "new missing",
                "deferlab.sha256 changed",
                "in/old obsolete"
            ]
        );
        next.write(folder).unwrap();
        assert_eq!(next.compare(folder).unwrap(), []);
        let left = listing(folder);
        assert_eq!(
            left.keys().collect::<Vec<_>>(),
            [MANIFEST, "in", "in/edited", "in/notes", "kept", "new"]
        );
        assert_eq!(left["in/edited"], "mine now");
    }

    #[test]
    fn a_file_that_it_did_not_write_is_not_replaced() {
        let place = tempfile::tempdir().unwrap();
        fs::write(place.path().join("README.md"), "mine").unwrap();
        let before = listing(place.path());
        let error = files(&[("a", "1"), ("README.md", "2")])
            .write(place.path())
            .unwrap_err();
        assert!(
            error.to_string().contains("README.md is in the way"),
            "{error}"
        );
        assert_eq!(listing(place.path()), before);
    }

    #[test]
    fn a_manifest_reaches_nothing_outside_its_folder() {
        let place = tempfile::tempdir().unwrap();
        let (folder, outside) = (place.path().join("out"), place.path().join("outside"));
        fs::create_dir(&folder).unwrap();
        fs::write(&outside, "mine").unwrap();
        #[cfg(unix)]
        std::os::unix::fs::symlink(place.path(), folder.join("link")).unwrap();
        let names = ["../outside", "link/outside", outside.to_str().unwrap()];
        let lines = names.map(|name| format!("{}  {name}\n", checksum(b"mine")));
        fs::write(folder.join(MANIFEST), lines.concat()).unwrap();
        files(&[("a", "1")]).write(&folder).unwrap();
        assert!(outside.exists());
    }

    #[cfg(unix)]
    #[test]
    fn links_within_the_folder_lose_no_file() {
        let place = tempfile::tempdir().unwrap();
        let folder = place.path();
        files(&[("a", "1"), ("old", "1")]).write(folder).unwrap();
        fs::remove_file(folder.join("a")).unwrap();
        std::os::unix::fs::symlink("old", folder.join("a")).unwrap();

        let before = listing(folder);
        let error = files(&[("a", "2"), ("old", "3")])
            .write(folder)
            .unwrap_err();
        assert!(error.to_string().contains("the same file"), "{error}");
        assert_eq!(listing(folder), before);

        files(&[("a", "2")]).write(folder).unwrap();
        assert_eq!(listing(folder)["a"], "2");
    }

    #[test]
    fn a_failure_midway_changes_nothing_and_leaves_nothing() {
        let place = tempfile::tempdir().unwrap();
        files(&[("a", "old")]).write(place.path()).unwrap();
        fs::write(place.path().join("z"), "a file").unwrap();
        let before = listing(place.path());
        let error = files(&[("a", "new"), ("b/c/d", "new"), ("z/y", "new")])
            .write(place.path())
            .unwrap_err();
        assert!(
            error
                .to_string()
                .contains("a file is where a folder should be"),
            "{error}"
        );
        assert_eq!(listing(place.path()), before);
    }

    #[test]
    fn the_manifest_is_that_of_sha256sum() {
        assert_eq!(
            files(&[("in/a", "abc")]).iter().last().unwrap(),
            (
                MANIFEST,
                "ba7816bf8f01cfea414140de5dae2223b00361a396177a9cb410ff61f20015ad  in/a\n"
            )
        );
    }
}
