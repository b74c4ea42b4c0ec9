//! What `-o` does to its file.

use crate::{Folder, PETS};
use std::fs::{Permissions, metadata, set_permissions};
use std::os::unix::fs::{MetadataExt, PermissionsExt, chown};

fn pets() -> Folder {
    Folder::with(&[("pets.ttl", PETS)])
}

#[test]
fn a_replaced_file_keeps_its_mode_and_owner() {
    let folder = pets();
    let path = folder.path("old.nt");
    folder.write("old.nt", "old");
    // Only root can give the file away. For others it keeps the owner that it has.
    let _ = chown(&path, Some(1234), Some(5678));
    set_permissions(&path, Permissions::from_mode(0o640)).unwrap();
    let identity = || {
        metadata(&path)
            .map(|file| [file.uid(), file.gid(), file.mode()])
            .unwrap()
    };
    let before = identity();
    folder.output("rdfrog materialize pets.ttl -o old.nt");
    assert_eq!(identity(), before);
    assert_eq!(folder.read("old.nt").lines().count(), 3);
    assert_eq!(folder.count_files(), 2);
}

#[test]
fn stdout_by_any_name_is_shared_with_the_shell() {
    for name in ["/dev/stdout", "/dev/fd/1", "link"] {
        let folder = pets();
        folder.output(&format!(
            "ln -s /dev/stdout link; {{ echo first; rdfrog materialize pets.ttl -o {name}; echo last; }} > all"
        ));
        let closure = folder.output("rdfrog materialize pets.ttl");
        assert_eq!(
            folder.read("all"),
            format!("first\n{closure}last\n"),
            "{name}"
        );
    }
}

#[test]
fn an_unknown_extension_gets_a_warning() {
    let folder = pets();
    for (output, is_warned) in [
        ("out.tll", true),
        ("out.tll.gz", true),
        ("out.tll --to ttl", false),
        ("out.TTL", false),
        ("out.gz", false),
        ("out", false),
        ("/dev/null", false),
    ] {
        let run = folder.run(&format!("rdfrog materialize pets.ttl -o {output}"));
        assert_eq!(run.code, 0);
        assert_eq!(run.err.contains("N-Quads"), is_warned, "{output}: {run:?}");
    }
}

#[test]
fn an_output_that_a_folder_brings_in_gets_a_warning() {
    let folder = pets();
    let is_warned = |arguments: &str| {
        let run = folder.run(&format!("rdfrog materialize {arguments}"));
        run.err.contains("also an input")
    };
    assert!(!is_warned(". -o all.nt.gz"), "it is not there yet");
    assert!(is_warned(". -o all.nt.gz"));
    assert!(is_warned("pets.ttl --schema . -o ./all.nt.gz"));
    assert!(!is_warned("pets.ttl -o all.nt.gz"));
    assert!(!is_warned("pets.ttl -o pets.ttl"), "that is no surprise");
}
