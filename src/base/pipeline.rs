//! Parallel work on a sequence whose order must be kept: reading, writing and streaming all run on this.
//!
//! A *source* gives jobs one at a time, threads *work* on them side by side, and a *sink* takes the results in the
//! order of the jobs. Every thread does all three in turn, so the two serial stages overlap with the work without
//! threads of their own. These are plain threads, not rayon's: they block on I/O and on each other, which a
//! work-stealing pool must not.
//!
//! Results that wait for an earlier one are bounded in jobs and in bytes. The oldest job never waits for a later one,
//! so the bounds cannot stall the run.

use super::lock::lock;
use super::{Control, Error, ErrorKind, Result, freed_memory};
use std::collections::VecDeque;
use std::sync::{Condvar, Mutex};
use std::thread;
use std::time::{Duration, Instant};

/// The parsers that recurse stay within this at the nesting limit.
const STACK_BYTES: usize = 16 << 20;

/// What may wait for an earlier job, for each thread. It lets the others go on while one is held up.
const WAITING_JOBS: usize = 8;
const WAITING_BYTES: usize = 6 << 20;

/// On a virtual machine, waking a core that went idle can take longer than a whole job. So a thread waits this long
/// before it sleeps.
const STAY_AWAKE: Duration = Duration::from_millis(2);

/// Hands on one part of a job's result, with the bytes that it holds. It waits while too many bytes are queued, and
/// fails once the run is over.
pub(crate) type Emit<'a, Part> = &'a mut dyn FnMut(Part, usize) -> Result<()>;

/// Runs a pipeline in which each job has one result. The first error in the order of the jobs ends the run, so the
/// outcome does not depend on timing.
pub(crate) fn pipeline<Job, Done: Send>(
    control: &Control,
    source: impl FnMut() -> Result<Option<Job>> + Send,
    work: impl Fn(Job) -> Result<Done> + Sync,
    sink: impl FnMut(Done) -> Result<()> + Send,
) -> Result<()> {
    pipeline_in_parts(control, source, |job, emit| emit(work(job)?, 0), sink)
}

/// As [`pipeline`], for jobs whose result may be too large to hold at once.
pub(crate) fn pipeline_in_parts<Job, Part: Send>(
    control: &Control,
    mut source: impl FnMut() -> Result<Option<Job>> + Send,
    work: impl Fn(Job, Emit<'_, Part>) -> Result<()> + Sync,
    mut sink: impl FnMut(Part) -> Result<()> + Send,
) -> Result<()> {
    control.check()?;
    freed_memory::keep_some();
    let pipeline = Pipeline {
        control,
        source: Mutex::new(Source {
            next: &mut source,
            taken: 0,
            is_dry: false,
        }),
        work: &work,
        sink: Mutex::new(&mut sink),
        queue: Mutex::new(Queue::new()),
        has_room: Condvar::new(),
        staying_awake: Mutex::new(()),
    };
    thread::scope(|scope| {
        pipeline.run(&|| {
            // If the system refuses a thread, the rest do its share.
            for _ in 1..control.threads() {
                let _ = thread::Builder::new()
                    .stack_size(STACK_BYTES)
                    .spawn_scoped(scope, || pipeline.run(&|| ()));
            }
        });
    });
    std::mem::replace(&mut lock(&pipeline.queue).outcome, Ok(()))
}

type Work<'a, Job, Part> = &'a (dyn Fn(Job, Emit<'_, Part>) -> Result<()> + Sync);
type Sink<'a, Part> = &'a mut (dyn FnMut(Part) -> Result<()> + Send);

struct Pipeline<'a, Job, Part> {
    control: &'a Control,
    source: Mutex<Source<'a, Job>>,
    work: Work<'a, Job, Part>,
    sink: Mutex<Sink<'a, Part>>,
    queue: Mutex<Queue<Part>>,
    has_room: Condvar,
    /// Held by the one thread that may wait without sleeping.
    staying_awake: Mutex<()>,
}

struct Source<'a, Job> {
    next: &'a mut (dyn FnMut() -> Result<Option<Job>> + Send),
    taken: usize,
    is_dry: bool,
}

/// A job with its place in the order, or the error that the source gave in that place.
struct Taken<Job> {
    number: usize,
    job: Result<Job>,
}

/// What a job sends: any number of parts, and then its end.
enum Message<Part> {
    Part { part: Part, bytes: usize },
    End(Result<()>),
}

struct Queue<Part> {
    /// The messages of each job from number `first` on.
    jobs: VecDeque<VecDeque<Message<Part>>>,
    first: usize,
    bytes: usize,
    /// Whether a thread is feeding the sink.
    is_draining: bool,
    outcome: Result<()>,
    is_over: bool,
}

impl<Part> Queue<Part> {
    fn new() -> Self {
        Self {
            jobs: VecDeque::new(),
            first: 0,
            bytes: 0,
            is_draining: false,
            outcome: Ok(()),
            is_over: false,
        }
    }

    fn push(&mut self, job: usize, message: Message<Part>) {
        let position = job - self.first;
        if self.jobs.len() <= position {
            self.jobs.resize_with(position + 1, VecDeque::new);
        }
        if let Message::Part { bytes, .. } = &message {
            self.bytes += bytes;
        }
        self.jobs[position].push_back(message);
    }

    /// The next message in order, if it has come.
    fn pop(&mut self) -> Option<Message<Part>> {
        let message = self.jobs.front_mut()?.pop_front()?;
        match &message {
            Message::Part { bytes, .. } => self.bytes -= bytes,
            Message::End(_) => {
                self.jobs.pop_front();
                self.first += 1;
            }
        }
        Some(message)
    }

    /// Whether a job that has not ended has parts in the queue.
    fn holds_parts_of(&self, job: usize) -> bool {
        !self.jobs[job - self.first].is_empty()
    }
}

impl<Job, Part> Pipeline<'_, Job, Part> {
    /// The life of one thread. Only a second job starts the other threads, so that a small input starts none.
    fn run(&self, start_other_threads: &dyn Fn()) {
        let _guard = EndOnPanic(&self.queue, &self.has_room);
        let Some(first) = self.take() else { return };
        let second = self.take();
        if second.is_some() {
            start_other_threads();
        }
        let later = std::iter::from_fn(|| self.take_when_room());
        for Taken { number, job } in [first].into_iter().chain(second).chain(later) {
            let outcome = job.and_then(|job| self.work_on(number, job));
            self.deliver(number, Message::End(outcome));
        }
    }

    // The benchmarks tell the stages apart by the names `work_on`, `take` and `drain` in a profile.
    #[inline(never)]
    fn work_on(&self, number: usize, job: Job) -> Result<()> {
        self.control.check()?;
        (self.work)(job, &mut |part, bytes| self.emit(number, part, bytes))
    }

    fn emit(&self, job: usize, part: Part, bytes: usize) -> Result<()> {
        self.deliver(job, Message::Part { part, bytes });
        let most_bytes = WAITING_BYTES * self.control.threads();
        if self.wait_while(|queue| queue.bytes > most_bytes && queue.holds_parts_of(job)) {
            Ok(())
        } else {
            // Nobody sees this error: an earlier one is the outcome.
            Err(Error::new(ErrorKind::Cancelled, "cancelled"))
        }
    }

    fn take_when_room(&self) -> Option<Taken<Job>> {
        let most_jobs = WAITING_JOBS * self.control.threads();
        if !self.wait_while(|queue| queue.jobs.len() > most_jobs) {
            return None;
        }
        self.wait_awake(&|| self.source.try_lock().is_ok());
        self.take()
    }

    /// Returns whether the run goes on.
    fn wait_while(&self, is_full: impl Fn(&Queue<Part>) -> bool) -> bool {
        let must_wait = |queue: &mut Queue<Part>| !queue.is_over && is_full(queue);
        self.wait_awake(&|| !must_wait(&mut lock(&self.queue)));
        self.has_room
            .wait_while(lock(&self.queue), must_wait)
            .is_ok_and(|queue| !queue.is_over)
    }

    #[inline(never)]
    fn wait_awake(&self, is_ready: &dyn Fn() -> bool) {
        let Ok(_turn) = self.staying_awake.try_lock() else {
            return;
        };
        let started = Instant::now();
        while !is_ready() && started.elapsed() < STAY_AWAKE {
            thread::yield_now();
        }
    }

    #[inline(never)]
    fn take(&self) -> Option<Taken<Job>> {
        let mut source = lock(&self.source);
        if source.is_dry {
            return None;
        }
        let next = (source.next)();
        source.is_dry = !matches!(next, Ok(Some(_)));
        let number = source.taken;
        source.taken += 1;
        next.transpose().map(|job| Taken { number, job })
    }

    /// Queues a message, and feeds the sink unless another thread does.
    fn deliver(&self, job: usize, message: Message<Part>) {
        let mut queue = lock(&self.queue);
        queue.push(job, message);
        if !queue.is_draining {
            queue.is_draining = true;
            drop(queue);
            self.drain();
        }
    }

    #[inline(never)]
    fn drain(&self) {
        let mut queue = lock(&self.queue);
        while !queue.is_over
            && let Some(message) = queue.pop()
        {
            drop(queue);
            self.has_room.notify_all();
            let outcome = match message {
                Message::Part { part, .. } => (lock(&self.sink))(part),
                Message::End(outcome) => outcome,
            };
            queue = lock(&self.queue);
            if outcome.is_err() {
                queue.outcome = outcome;
                queue.is_over = true;
                self.has_room.notify_all();
            }
        }
        queue.is_draining = false;
    }
}

/// A caller's reader, writer or listener may panic. The other threads must not wait for its job for ever.
struct EndOnPanic<'a, Part>(&'a Mutex<Queue<Part>>, &'a Condvar);

impl<Part> Drop for EndOnPanic<'_, Part> {
    fn drop(&mut self) {
        if thread::panicking() {
            lock(self.0).is_over = true;
            self.1.notify_all();
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::base::CancellationToken;
    use std::sync::atomic::{AtomicUsize, Ordering::SeqCst};

    fn control(threads: usize) -> Control {
        Control::new(threads, None, CancellationToken::new(), None)
    }

    #[test]
    fn parts_arrive_in_order_and_few_wait() {
        const PARTS_THAT_FIT: usize = 4;
        for threads in [1, 2, 5] {
            let mut jobs = 0..20;
            let on_the_way = AtomicUsize::new(0);
            let mut arrived = Vec::new();
            let work = |job: usize, emit: Emit<'_, [usize; 2]>| {
                (0..job % 3 * 100).try_for_each(|part| {
                    on_the_way.fetch_add(1, SeqCst);
                    emit([job, part], WAITING_BYTES / PARTS_THAT_FIT)
                })
            };
            let sink = |part| {
                assert!(on_the_way.fetch_sub(1, SeqCst) <= (PARTS_THAT_FIT + 2) * threads + 1);
                arrived.push(part);
                Ok(())
            };
            pipeline_in_parts(&control(threads), || Ok(jobs.next()), work, sink).unwrap();
            assert_eq!(arrived.len(), 1900);
            assert!(arrived.is_sorted_by(|a, b| a < b));
        }
    }

    #[test]
    fn the_first_error_in_order_ends_jobs_that_would_go_on_for_ever() {
        let mut jobs = 0..;
        let work = |job: usize, emit: Emit<'_, ()>| match job {
            0..3 => emit((), WAITING_BYTES),
            3 | 4 => Err(Error::limit(format!("job {job}"))),
            _ => loop {
                emit((), WAITING_BYTES)?;
            },
        };
        let outcome = pipeline_in_parts(&control(4), || Ok(jobs.next()), work, |()| Ok(()));
        assert_eq!(outcome.unwrap_err().message(), "job 3");
    }
}
