//! Signals that are held back, so that any thread can ask whether one has been sent.
//!
//! Ctrl-C goes to a whole pipeline. The producer dies, our input ends, and a handler on another thread may not have run
//! by the time that we would replace the output with a part of the result. So there is no handler. The signals are
//! blocked in every thread and stay pending in the kernel, from the moment they are sent until the process ends by one.
//!
//! The standard library has none of these calls. Each `unsafe` block passes pointers to its own locals, or null.

use libc::{c_int, sigset_t};
use std::ptr::{null, null_mut};
use std::sync::OnceLock;

/// What terminals, `kill`, `timeout`, `ulimit -t` and batch schedulers end a job with.
const ENDING: [c_int; 8] = [
    libc::SIGINT,
    libc::SIGTERM,
    libc::SIGHUP,
    libc::SIGQUIT,
    libc::SIGALRM,
    libc::SIGXCPU,
    libc::SIGUSR1,
    libc::SIGUSR2,
];

static HELD: OnceLock<Vec<c_int>> = OnceLock::new();

/// Holds the signals back in this thread and in all that it starts. One that is ignored, as under `nohup`, stays so.
pub fn hold() {
    let heeded = || ENDING.into_iter().filter(|signal| !is_ignored(*signal));
    mask(libc::SIG_BLOCK, HELD.get_or_init(|| heeded().collect()));
    // A limit on the size of files is then an error like a full disk, and not a silent death.
    mask(libc::SIG_BLOCK, &[libc::SIGXFSZ]);
}

/// Lets the signals end the process at once.
pub fn release() {
    mask(libc::SIG_UNBLOCK, &ENDING);
}

/// A signal that has reached this process.
pub fn pending() -> Option<c_int> {
    let mut pending = set_of(&[]);
    // SAFETY: `pending` is a valid set.
    unsafe { libc::sigpending(&mut pending) };
    // SAFETY: it still is.
    let is_pending = |signal: &c_int| unsafe { libc::sigismember(&pending, *signal) } == 1;
    HELD.get()?.iter().copied().find(is_pending)
}

/// As [`pending`], but waits for a signal that is on its way through the process group.
///
/// Linux signals the members one by one, so the producer can be dead before it is our turn. It holds its list of tasks
/// for reading meanwhile, and `setpgid` must lock that list for writing, even to change nothing.
pub fn sent() -> Option<c_int> {
    // SAFETY: these calls take no pointers.
    #[cfg(target_os = "linux")]
    unsafe {
        libc::setpgid(0, libc::getpgrp());
    }
    pending()
}

/// Dies of `signal`, which tells a shell to stop its loop or script too.
pub fn end_by(signal: c_int) -> ! {
    // SAFETY: this sets no handler, and removes the one that a host such as Python may have set.
    unsafe { libc::signal(signal, libc::SIG_DFL) };
    mask(libc::SIG_UNBLOCK, &[signal]);
    // SAFETY: these calls take no pointers.
    unsafe {
        libc::raise(signal);
        // The first process of a container does not die of signals.
        libc::_exit(128 + signal)
    }
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros are a valid `sigaction`, and with a null action the call only fills it in.
    unsafe {
        let mut current: libc::sigaction = std::mem::zeroed();
        libc::sigaction(signal, null(), &mut current);
        current.sa_sigaction == libc::SIG_IGN
    }
}

fn mask(how: c_int, signals: &[c_int]) {
    // SAFETY: the set is valid, and the old mask is not asked for.
    unsafe { libc::pthread_sigmask(how, &set_of(signals), null_mut()) };
}

fn set_of(signals: &[c_int]) -> sigset_t {
    // SAFETY: a set is plain integers, and `sigemptyset` makes it valid.
    unsafe {
        let mut set = std::mem::zeroed();
        libc::sigemptyset(&mut set);
        for signal in signals {
            libc::sigaddset(&mut set, *signal);
        }
        set
    }
}
