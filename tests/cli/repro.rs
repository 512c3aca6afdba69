//! `repro`.

use std::fs;

use serde_json::{Value, json};

use crate::{command, parsed};

#[test]
fn one_thread_writes_the_committed_report_and_a_stale_one_is_found_and_mended() {
    let place = tempfile::tempdir().unwrap();
    let folder = place.path().join("paper-repro");
    let repro = |arguments: &str, threads: &str| {
        let output = command(arguments)
            .current_dir(&place)
            .env("RAYON_NUM_THREADS", threads)
            .output()
            .unwrap();
        (
            output.status.code().unwrap(),
            serde_json::from_slice::<Value>(&output.stdout).unwrap(),
        )
    };
    let is_committed = |name: &str| {
        fs::read(folder.join(name)).unwrap() == fs::read(format!("paper-repro/{name}")).unwrap()
    };
    let (status, written) = repro("repro --format json", "1");
    assert_eq!(status, 0);
    for name in written["files"].as_array().unwrap() {
        assert!(is_committed(name.as_str().unwrap()), "{name}");
    }

    fs::write(folder.join("tables/costs.csv"), "edited").unwrap();
    fs::remove_file(folder.join("index.html")).unwrap();
    fs::write(folder.join("notes.txt"), "mine").unwrap();
    let (status, checked) = repro("repro --check --format json", "5");
    let stale = json!([
        {"file": "index.html", "problem": "missing"},
        {"file": "tables/costs.csv", "problem": "changed"},
    ]);
    assert_eq!((status, &checked["stale"]), (1, &stale));
    assert!(!folder.join("index.html").exists());

    // With a cap on the size of files, the disk is as good as full when the page's turn comes.
    #[cfg(unix)]
    {
        fs::write(folder.join("README.md"), "edited").unwrap();
        let capped = std::process::Command::new("sh")
            .args([
                "-c",
                "trap '' XFSZ; ulimit -f 300; exec \"$0\" repro",
                env!("CARGO_BIN_EXE_deferlab"),
            ])
            .current_dir(&place)
            .output()
            .unwrap();
        let message = String::from_utf8(capped.stderr).unwrap();
        assert_eq!(capped.status.code(), Some(2));
        assert!(
            message.contains("index.html") && message.contains("No file was changed"),
            "{message}"
        );
        assert_eq!(
            fs::read_to_string(folder.join("README.md")).unwrap(),
            "edited"
        );
        assert_eq!(fs::read_dir(&folder).unwrap().count(), 6);
    }

    assert_eq!(repro("repro --format json", "2").0, 0);
    assert!(is_committed("tables/costs.csv") && is_committed("index.html"));
    assert_eq!(
        fs::read_to_string(folder.join("notes.txt")).unwrap(),
        "mine"
    );
}

#[test]
fn the_committed_report_passes_the_check() {
    let checked = parsed("repro --check");
    assert_eq!(
        (&checked["stale"], &checked["surprises"]),
        (&json!([]), &json!([]))
    );
}
