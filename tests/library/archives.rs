//! Folders, archives and `with_encoding`: every input is read once and right, and the other files are counted.

use crate::support::{canonical, collect, expected, read, seeded};
use proptest::prelude::*;
use rdfrog::{Event, Input, Reasoner, Regime};
use std::io::{Cursor, Write};
use std::sync::mpsc;

type Files<'a> = [(&'a str, Vec<u8>)];

fn line(number: usize) -> Vec<u8> {
    format!("<a:s> <a:p> \"{number}\" .\n").into()
}

fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), Default::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn tar(files: &Files<'_>) -> Vec<u8> {
    let mut archive = tar::Builder::new(Vec::new());
    for (name, bytes) in files {
        let mut header = tar::Header::new_gnu();
        header.set_size(bytes.len() as u64);
        archive.append_data(&mut header, name, &bytes[..]).unwrap();
    }
    archive.into_inner().unwrap()
}

fn zip_as(files: &Files<'_>, is_64_bit: bool) -> Vec<u8> {
    let mut archive = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let options = zip::write::SimpleFileOptions::default().large_file(is_64_bit);
    for (name, bytes) in files {
        archive.start_file(*name, options).unwrap();
        archive.write_all(bytes).unwrap();
    }
    archive.finish().unwrap().into_inner()
}

fn zip(files: &Files<'_>) -> Vec<u8> {
    zip_as(files, false)
}

fn folder(files: &Files<'_>) -> tempfile::TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, bytes) in files {
        let path = folder.path().join(name);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, bytes).unwrap();
    }
    folder
}

fn piped(bytes: Vec<u8>) -> Input<'static> {
    Input::reader("piped", Cursor::new(bytes))
}

/// The number of triples, and all that is said on the way.
fn count(input: Input<'_>) -> rdfrog::Result<(usize, String)> {
    let (sender, messages) = mpsc::channel();
    let listener = move |event| match event {
        Event::Progress(_) => {}
        other => sender.send(format!("{other:?}")).unwrap(),
    };
    let reasoner = Reasoner::builder(Regime::Simple)
        .on_event(listener)
        .build()?;
    let dataset = collect(|output| reasoner.materialize(input, output))?;
    Ok((dataset.len(), messages.try_iter().collect()))
}

/// The outcome for the files as a folder and in each kind of archive.
fn in_each_container(files: &Files<'_>) -> [rdfrog::Result<(usize, String)>; 5] {
    [
        count(Input::path(folder(files).path())),
        count(piped(zip(files))),
        count(piped(zip_as(files, true))),
        count(piped(tar(files))),
        count(piped(gzip(&tar(files)))),
    ]
}

#[test]
fn inputs_are_read_and_the_other_files_are_counted() {
    let long_name = format!("{0}/{0}.nt", "long".repeat(40));
    let files = [
        ("README.md", b"Prose.".into()),
        ("a.nt", line(1)),
        (".b.nt", line(2)),
        ("pom.xml", b"<project/>".into()),
        ("sub/c.NT.gz", gzip(&line(3))),
        ("sub/d.json", br#"{"@id": "a:s", "a:p": "4"}"#.into()),
        ("sub/e.tgz", gzip(&tar(&[("e.nt", line(5))]))),
        ("sub/f.zip", zip(&[("f.nt", line(6))])),
        ("sub/photos.zip", zip(&[("g.png", vec![1, 2, 3])])),
        (&long_name, line(7)),
    ];
    for outcome in in_each_container(&files) {
        let (triples, said) = outcome.unwrap();
        assert_eq!(triples, 6);
        assert!(
            said.contains("left out 3 files") && said.contains("g.png"),
            "{said}"
        );
    }
}

#[test]
fn a_damaged_file_that_may_be_input_is_an_error() {
    let packed = gzip(&b"<r:RDF xmlns:r='http://www.w3.org/1999/02/22-rdf-syntax-ns#'/>".repeat(9));
    for (name, bytes) in [
        ("b.xml.gz", packed[..40].to_vec()),
        ("b.json.gz", vec![7; 100]),
        ("b.nt.gz", packed[..40].to_vec()),
        ("b.zip", zip(&[("c.nt", line(2))])[..60].to_vec()),
        ("b.tar", tar(&[("c.nt", line(2))])[..1024].to_vec()),
    ] {
        for outcome in in_each_container(&[("a.nt", line(1)), (name, bytes)]) {
            let error = outcome.expect_err(name);
            assert!(error.place().unwrap().file().contains(name), "{error}");
        }
    }
}

#[test]
fn without_any_input_it_is_an_error() {
    let prose = || ("a.md", b"Prose.".to_vec());
    let sources = ("src.tar", tar(&[prose(), ("b.c", b"int i;".into())]));
    for outcome in in_each_container(&[prose(), sources]) {
        assert!(outcome.unwrap_err().message().contains("no RDF file"));
    }
}

#[test]
fn a_member_that_is_alone_needs_no_extension() {
    for pack in [zip, tar] {
        assert_eq!(
            count(piped(pack(&[("dump", line(1))]))).unwrap(),
            (1, String::new())
        );
        let (triples, said) = count(piped(pack(&[("dump", line(1)), ("a.nt", line(2))]))).unwrap();
        assert!(triples == 1 && said.contains("dump"), "{said}");
    }
}

#[cfg(unix)]
#[test]
fn a_dangling_link_is_an_error_only_if_it_is_called_like_an_input() {
    let folder = folder(&[("a.nt", line(1))]);
    let link = |name| std::os::unix::fs::symlink("gone", folder.path().join(name)).unwrap();
    ["latest", ".#a.nt", "commands.json"]
        .into_iter()
        .for_each(link);
    let (triples, said) = count(Input::path(folder.path())).unwrap();
    assert!(triples == 1 && said.contains("left out 3 files"), "{said}");
    link("b.ttl");
    assert!(
        count(Input::path(folder.path()))
            .unwrap_err()
            .to_string()
            .contains("b.ttl")
    );
}

#[test]
fn joined_archives_lose_nothing() {
    let both = |pack: fn(&Files<'_>) -> Vec<u8>| {
        [1, 2]
            .map(|number| pack(&[("a.nt", line(number))]))
            .concat()
    };
    assert_eq!(count(piped(both(tar))).unwrap().0, 2);
    assert!(count(piped(both(zip))).is_err());
}

#[test]
fn zeros_may_follow_compressed_data_and_nothing_else_may() {
    let bzip2 = |bytes: &[u8]| {
        let mut encoder = bzip2::write::BzEncoder::new(Vec::new(), Default::default());
        encoder.write_all(bytes).unwrap();
        encoder.finish().unwrap()
    };
    let zstd = |bytes: &[u8]| zstd::encode_all(bytes, 0).unwrap();
    let xz = |bytes: &[u8]| liblzma::encode_all(bytes, 0).unwrap();
    for compress in [gzip, bzip2, zstd, xz] {
        let padded = |number| [compress(&line(number)), vec![0; 100_000]].concat();
        assert_eq!(count(piped([padded(1), padded(2)].concat())).unwrap().0, 2);
        assert!(count(piped([padded(1), line(2)].concat())).is_err());
    }
}

#[test]
fn a_named_encoding_leaves_good_text_alone() {
    let ascii = "# Nothing tells yet.\n".repeat(9000);
    let text = format!("{ascii}<a:s> <a:p> 'é' .");
    let utf_16 = |text: &str| {
        text.encode_utf16()
            .flat_map(u16::to_le_bytes)
            .collect::<Vec<_>>()
    };
    let latin1 = |text: &str| text.chars().map(|c| c as u8).collect::<Vec<_>>();
    let seems_utf_8 = format!("<a:s> <a:p> 'Ã©' .\n{text}");
    for (encoding, bytes, objects) in [
        ("latin1", text.clone().into(), "'é'"),
        ("latin1", latin1(&text), "'é'"),
        ("latin1", latin1(&seems_utf_8), "'Ã©', 'é'"),
        ("latin1", utf_16(&text), "'é'"),
        ("shift_jis", format!("\u{FEFF}{text}").into(), "'é'"),
        ("shift_jis", b"<a:s> <a:p> '\x82\xA0' .".into(), "'あ'"),
        (
            "iso-2022-jp",
            b"<a:s> <a:p> '\x1B$B$\"\x1B(B' .".into(),
            "'あ'",
        ),
        ("utf-16", utf_16("<a:s> <a:p> 'e' ."), "'e'"),
    ] {
        let files = folder(&[("a.ttl", bytes.clone())]);
        for input in [piped(bytes), Input::path(files.path())] {
            let dataset = read(input.with_encoding(encoding)).unwrap();
            assert_eq!(
                canonical(dataset),
                expected(&format!("<a:s> <a:p> {objects} ."))
            );
        }
    }
}

proptest! {
    #![proptest_config(seeded(400))]

    /// Plain tar has no checksum over its content, so that is compressed.
    #[test]
    fn damage_is_never_silent(kind in 0..3, at: prop::sample::Index, byte: u8, is_cut: bool) {
        let files = [("a.nt", line(1)), ("b.nt", line(2)), ("c.nt", line(3))];
        let mut bytes = match kind {
            0 => zip(&files),
            1 => zip_as(&files, true),
            _ => gzip(&tar(&files)),
        };
        let at = 4 + at.index(bytes.len() - 4);
        if is_cut {
            bytes.truncate(at);
        } else {
            bytes[at] = byte;
        }
        if let Ok((triples, said)) = count(piped(bytes)) {
            prop_assert!(triples == 3 || said.contains("left out"), "{triples}");
        }
    }

    /// The checksum is mended, so that the odd fields are believed.
    #[test]
    fn an_odd_tar_header_gives_no_panic_and_no_empty_result(
        kind in prop::sample::select(b"0125xgLKS".to_vec()),
        changes in prop::collection::vec((100..512_usize, any::<u8>()), 0..4),
        size in prop::sample::select(vec![0, 1, 19, 512, 1 << 40, u64::MAX]),
    ) {
        let mut bytes = tar(&[("a.nt", line(1)), ("b.nt", line(2))]);
        let mut header = tar::Header::from_byte_slice(&bytes[..512]).clone();
        header.set_size(size);
        header.set_entry_type(tar::EntryType::new(kind));
        for (at, byte) in changes {
            header.as_mut_bytes()[at] = byte;
        }
        header.set_cksum();
        bytes[..512].copy_from_slice(header.as_bytes());
        if let Ok((triples, said)) = count(piped(bytes)) {
            prop_assert!(triples > 0, "{said}");
        }
    }
}
