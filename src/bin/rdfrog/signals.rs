//! Turns signals into an orderly end, which leaves the old output and no temporary file.

use crate::failure::INTERRUPTED;
use rdfrog::CancellationToken;
use std::time::Duration;

/// How long an interrupted run may take to clean up. It may be stuck reading a pipe.
const GRACE: Duration = Duration::from_millis(500);

pub fn handle(cancellation: CancellationToken) {
    let interrupt = move || {
        cancellation.cancel();
        std::thread::sleep(GRACE);
        std::process::exit(INTERRUPTED.into());
    };
    // This fails where a signal is to be ignored, as under nohup or in a script's background job.
    if ctrlc::try_set_handler(interrupt.clone()).is_err() {
        #[cfg(unix)]
        if let Ok(mut signals) = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM])
        {
            let _ = std::thread::Builder::new()
                .spawn(move || signals.forever().for_each(|_| interrupt()));
        }
    }
    // A limit on the size of files is then an error like a full disk, and not a silent death.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());
}
