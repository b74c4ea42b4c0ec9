//! Parallel work on a sequence whose order must be kept: reading, writing and streaming all run on this.

use super::{Control, Result};
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex, MutexGuard, PoisonError};
use std::thread;
use std::time::{Duration, Instant};

/// The parsers that recurse stay within this at the nesting limit.
const STACK_BYTES: usize = 16 << 20;

/// Results that may wait for an earlier one, for each thread. They let the others go on while one is held up.
const SLACK: usize = 6;

/// On a virtual machine, waking a core that went idle can take longer than a whole job. So a thread waits this long
/// before it sleeps.
const STAY_AWAKE: Duration = Duration::from_millis(2);

/// Takes jobs from `source`, runs `work` on them side by side, and hands the results to `sink` in the order of the
/// jobs. The first error in that order ends the run, so the outcome does not depend on timing.
///
/// Every thread does all three stages in turn, so the two serial ones overlap with the rest without threads of their
/// own. These are plain threads, not rayon's: they block on I/O and on each other, which a work-stealing pool must not.
pub(crate) fn pipeline<Job, Done: Send>(
    control: &Control,
    source: impl FnMut() -> Result<Option<Job>> + Send,
    work: impl Fn(Job) -> Result<Done> + Sync,
    sink: impl FnMut(Done) -> Result<()> + Send,
) -> Result<()> {
    let pipeline = Pipeline {
        control,
        source: Mutex::new(Source {
            next: source,
            taken: 0,
            is_dry: false,
        }),
        work,
        sink: Mutex::new(sink),
        queue: Mutex::new(Queue {
            waiting: VecDeque::new(),
            first: 0,
            is_draining: false,
            outcome: Ok(()),
            is_over: false,
        }),
        has_room: Condvar::new(),
        vigil: Mutex::new(()),
    };
    thread::scope(|scope| {
        // The second job starts the other threads. If the system refuses one, the rest do its share.
        pipeline.run(|| {
            for _ in 1..control.threads() {
                let _ = thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, || pipeline.run(|| ()));
            }
        });
    });
    pipeline
        .queue
        .into_inner()
        .unwrap_or_else(PoisonError::into_inner)
        .outcome
}

struct Pipeline<'a, Next, Work, Sink, Done> {
    control: &'a Control,
    source: Mutex<Source<Next>>,
    work: Work,
    sink: Mutex<Sink>,
    queue: Mutex<Queue<Done>>,
    has_room: Condvar,
    /// Held by the one thread that may wait awake.
    vigil: Mutex<()>,
}

struct Source<Next> {
    next: Next,
    taken: usize,
    is_dry: bool,
}

struct Queue<Done> {
    /// Results from job number `first` on, with gaps for those still in the works.
    waiting: VecDeque<Option<Result<Done>>>,
    first: usize,
    is_draining: bool,
    outcome: Result<()>,
    is_over: bool,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

impl<Job, Done, Next, Work, Sink> Pipeline<'_, Next, Work, Sink, Done>
where
    Next: FnMut() -> Result<Option<Job>>,
    Work: Fn(Job) -> Result<Done>,
    Sink: FnMut(Done) -> Result<()>,
{
    fn run(&self, call_for_help: impl FnOnce()) {
        let _guard = EndOnPanic(&self.queue, &self.has_room);
        let Some(first) = self.take() else { return };
        let second = self.take();
        if second.is_some() {
            call_for_help();
        }
        for (number, job) in [first]
            .into_iter()
            .chain(second)
            .chain(std::iter::from_fn(|| self.take_when_room()))
        {
            self.deliver(number, job.and_then(&self.work));
        }
    }

    fn take_when_room(&self) -> Option<(usize, Result<Job>)> {
        let is_full = |queue: &mut Queue<Done>| {
            !queue.is_over && queue.waiting.len() > SLACK * self.control.threads()
        };
        self.wait_awake(|| !is_full(&mut lock(&self.queue)) && self.source.try_lock().is_ok());
        let is_over = self
            .has_room
            .wait_while(lock(&self.queue), is_full)
            .map_or(true, |queue| queue.is_over);
        if is_over { None } else { self.take() }
    }

    fn wait_awake(&self, is_ready: impl Fn() -> bool) {
        let (Ok(_vigil), started) = (self.vigil.try_lock(), Instant::now()) else {
            return;
        };
        while !is_ready() && started.elapsed() < STAY_AWAKE {
            thread::yield_now();
        }
    }

    fn take(&self) -> Option<(usize, Result<Job>)> {
        let mut source = lock(&self.source);
        if source.is_dry {
            return None;
        }
        let job = self
            .control
            .check()
            .and_then(|()| (source.next)())
            .transpose();
        source.is_dry = !matches!(job, Some(Ok(_)));
        source.taken += 1;
        Some((source.taken - 1, job?))
    }

    fn deliver(&self, number: usize, result: Result<Done>) {
        let mut queue = lock(&self.queue);
        let slot = number - queue.first;
        if queue.waiting.len() <= slot {
            queue.waiting.resize_with(slot + 1, || None);
        }
        queue.waiting[slot] = Some(result);
        if queue.is_draining {
            return;
        }
        queue.is_draining = true;
        while !queue.is_over
            && let Some(result) = queue.waiting.front_mut().and_then(Option::take)
        {
            queue.waiting.pop_front();
            queue.first += 1;
            drop(queue);
            self.has_room.notify_all();
            let outcome = result.and_then(|done| (lock(&self.sink))(done));
            queue = lock(&self.queue);
            if outcome.is_err() {
                (queue.outcome, queue.is_over) = (outcome, true);
                self.has_room.notify_all();
            }
        }
        queue.is_draining = false;
    }
}

/// A caller's reader, writer or listener may panic. The other threads must not wait for its job for ever.
struct EndOnPanic<'a, Done>(&'a Mutex<Queue<Done>>, &'a Condvar);

impl<Done> Drop for EndOnPanic<'_, Done> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(self.0).is_over = true;
            self.1.notify_all();
        }
    }
}
