//! `measure COMMAND...` passes on the command's exit code, and ends stderr with its seconds, CPU seconds and peak
//! bytes.
//!
//! A child's peak memory starts from that of the process that spawned it, so that process has to be a small one.

use std::os::unix::process::ExitStatusExt;
use std::process::{Command, ExitCode};
use std::time::Instant;

const CANNOT_RUN: i32 = 127;
const SIGNAL_BASE: i32 = 128;
const BYTES_PER_RSS_UNIT: libc::c_long = if cfg!(target_os = "macos") { 1 } else { 1024 };

fn main() -> ExitCode {
    let mut arguments = std::env::args_os().skip(1);
    let start = Instant::now();
    let status = Command::new(arguments.next().unwrap_or_default())
        .args(arguments)
        .status();
    let seconds = start.elapsed().as_secs_f64();
    let code = match status {
        Ok(status) => status
            .code()
            .unwrap_or(SIGNAL_BASE + status.signal().unwrap_or_default()),
        Err(error) => {
            eprintln!("{error}");
            CANNOT_RUN
        }
    };
    let usage = usage_of_children();
    let cpu_seconds = in_seconds(usage.ru_utime) + in_seconds(usage.ru_stime);
    let peak_bytes = usage.ru_maxrss * BYTES_PER_RSS_UNIT;
    eprintln!("\n{seconds} {cpu_seconds} {peak_bytes}");
    ExitCode::from(code as u8)
}

fn in_seconds(time: libc::timeval) -> f64 {
    time.tv_sec as f64 + time.tv_usec as f64 / 1e6
}

fn usage_of_children() -> libc::rusage {
    // SAFETY: `rusage` holds only integers, for which zero is valid, and `getrusage` writes nothing else.
    unsafe {
        let mut usage: libc::rusage = std::mem::zeroed();
        libc::getrusage(libc::RUSAGE_CHILDREN, &mut usage);
        usage
    }
}
