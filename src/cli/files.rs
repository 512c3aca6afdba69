//! Opening the file that a command reads, and making sure that no output overwrites it.

use std::fs::File;
use std::io::{IsTerminal, Read};
use std::path::{Path, PathBuf};

use super::output::progress;
use super::refusal::Refusal;

/// Opens a file, or for `-` the standard input. `what` is what it should hold.
pub fn open(path: &Path, what: &str) -> Result<Box<dyn Read>, Refusal> {
    if path == Path::new("-") {
        let stdin = std::io::stdin();
        if stdin.is_terminal() {
            return Err(Refusal(format!(
                "no {what} was given; name a file, or pipe one in"
            )));
        }
        return Ok(Box::new(stdin.lock()));
    }
    let refuse = |why: String| Refusal(format!("cannot read {}: {why}", path.display()));
    let file = File::open(path).map_err(|error| refuse(format!("{error}; check its name")))?;
    Ok(match file.metadata() {
        Ok(about) if about.is_dir() => return Err(refuse("it is a folder; name a file".into())),
        Ok(about) => Box::new(progress(about.len(), "bytes").wrap_read(file)),
        Err(_) => Box::new(file),
    })
}

/// One name for the file behind `path`, even if that is a link to a file that does not exist yet.
fn destination(path: &Path) -> Option<PathBuf> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    // A longer chain of links need not be followed, as writing the file will refuse it.
    let chain = std::iter::successors(std::path::absolute(path).ok(), follow).take(64);
    let path = chain.last()?;
    let folder = path.parent()?.canonicalize();
    Some(folder.map_or(path.clone(), |folder| {
        folder.join(path.file_name().unwrap_or_default())
    }))
}

/// Refuses two `paths` that lead to one file. `names` says what they are for.
pub fn check_distinct(paths: &[Option<&PathBuf>], names: &str) -> Result<(), Refusal> {
    let paths: Vec<_> = paths
        .iter()
        .flatten()
        .filter_map(|path| destination(path))
        .collect();
    match paths
        .iter()
        .enumerate()
        .find(|(index, path)| paths[..*index].contains(path))
    {
        Some((_, path)) => Err(Refusal(format!(
            "{} would be overwritten; give {names} each a file of its own",
            path.display()
        ))),
        None => Ok(()),
    }
}
