//! A signal leaves the old output and nothing else, and then ends the process.

use crate::{Folder, RDFROG};
use std::io::Write;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::process::{Child, ChildStdin, Command, Stdio};

const STREAM: [&str; 6] = [
    "materialize",
    "--stream",
    "--regime",
    "simple",
    "-o",
    "old.nt",
];

fn with_old_file() -> Folder {
    let folder = Folder::with(&[]);
    folder.write("old.nt", "old");
    folder
}

/// A pipe holds far less than this writes, so the run is well under way when it returns.
fn start(command: &mut Command, folder: &Folder) -> (Child, ChildStdin) {
    command
        .current_dir(&folder.0)
        .stdin(Stdio::piped())
        .stderr(Stdio::null());
    let mut child = command.spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    let line = format!("<a:s> <a:p> \"{}\" .\n", "x".repeat(1000));
    stdin.write_all(line.repeat(2000).as_bytes()).unwrap();
    (child, stdin)
}

/// The tests may run where signals are ignored, as in a background job.
fn heeding_signals() -> Command {
    let mut command = Command::new(RDFROG);
    // SAFETY: `signal` may be called between fork and exec.
    unsafe {
        command.pre_exec(|| {
            libc::signal(libc::SIGINT, libc::SIG_DFL);
            libc::signal(libc::SIGHUP, libc::SIG_DFL);
            Ok(())
        })
    };
    command
}

fn send(signal: i32, child: &Child) {
    // SAFETY: the call takes no pointers.
    assert_eq!(unsafe { libc::kill(child.id() as i32, signal) }, 0);
}

#[track_caller]
fn assert_untouched(folder: &Folder) {
    assert_eq!(folder.read("old.nt"), "old");
    assert_eq!(folder.count_files(), 1);
}

#[test]
fn a_run_that_waits_for_input_ends_by_the_signal() {
    for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
        let folder = with_old_file();
        let (mut child, _stdin) = start(heeding_signals().args(STREAM), &folder);
        send(signal, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(signal));
        assert_untouched(&folder);
    }
}

/// The run is stopped meanwhile, so it meets the signal and the end of its input at the same moment.
#[test]
fn an_input_that_ends_with_the_signal_replaces_nothing() {
    for last_bytes in ["", "<a:s> <a:cut"] {
        let folder = with_old_file();
        let (mut child, mut stdin) = start(heeding_signals().args(STREAM), &folder);
        stdin.write_all(last_bytes.as_bytes()).unwrap();
        send(libc::SIGSTOP, &child);
        send(libc::SIGINT, &child);
        drop(stdin);
        send(libc::SIGCONT, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(libc::SIGINT));
        assert_untouched(&folder);
    }
}

#[test]
fn an_ignored_signal_stays_ignored() {
    let folder = with_old_file();
    let mut nohup = Command::new("nohup");
    nohup.arg(RDFROG).args(STREAM).stdout(Stdio::null());
    let (mut child, stdin) = start(&mut nohup, &folder);
    send(libc::SIGHUP, &child);
    drop(stdin);
    assert!(child.wait().unwrap().success());
    assert!(folder.read("old.nt").starts_with("<a:s>"));
}
