//! The threads that long work may use, and the reasons for which it must stop.

use super::lock::lock;
use super::{
    Allowance, CancellationToken, Error, ErrorKind, Event, Note, Phase, Progress, Result, Warning,
};
use rayon::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock};
use std::time::Instant;

/// Asking the system for the memory in use takes microseconds, so it is done this often at most.
const MEMORY_POLL_MILLIS: u64 = 2;

/// The hint of an error at the memory limit.
pub(crate) const MEMORY_HINT: &str = "raise --max-memory";

pub(crate) type Listener = Arc<dyn Fn(Event) + Send + Sync>;

#[derive(Clone)]
pub(crate) struct Control {
    threads: usize,
    listener: Option<Listener>,
    allowance: Option<Arc<Allowance>>,
    shared: Arc<Shared>,
}

struct Shared {
    /// Started on first use, so that small jobs start no thread. `None` if the system refuses threads.
    pool: OnceLock<Option<ThreadPool>>,
    /// The process that the pool belongs to. One that is forked from it, as Python's are, has none of its threads.
    process: u32,
    cancellation: CancellationToken,
    max_memory: Option<u64>,
    started: Instant,
    next_memory_poll: AtomicU64,
}

impl Control {
    pub fn new(
        threads: usize,
        max_memory: Option<u64>,
        cancellation: CancellationToken,
        listener: Option<Listener>,
    ) -> Self {
        let shared = Arc::new(Shared {
            pool: OnceLock::new(),
            process: std::process::id(),
            cancellation,
            max_memory,
            started: Instant::now(),
            next_memory_poll: AtomicU64::new(0),
        });
        Self {
            threads,
            listener,
            allowance: None,
            shared,
        }
    }

    /// The same limits, for one of many small jobs that already run side by side: one thread, and no events.
    pub fn for_subtask(&self) -> Self {
        Self {
            threads: 1,
            listener: None,
            allowance: self.allowance.clone(),
            shared: Arc::clone(&self.shared),
        }
    }

    /// The same, for reading an input whose faults have been reported.
    pub fn without_warnings(&self) -> Self {
        let filter = |listener: Listener| -> Listener {
            Arc::new(move |event| {
                if !matches!(event, Event::Warning(_) | Event::Note(_)) {
                    listener(event);
                }
            })
        };
        Self {
            listener: self.listener.clone().map(filter),
            ..self.clone()
        }
    }

    /// The same, for a run of the evaluator that must fail once it has derived more than `allowance`.
    pub fn with_allowance(&self, allowance: Arc<Allowance>) -> Self {
        Self {
            allowance: Some(allowance),
            ..self.clone()
        }
    }

    /// As [`check`](Self::check), after so many more rows or facts have been derived.
    pub fn spend(&self, facts: usize) -> Result<()> {
        if let Some(allowance) = &self.allowance {
            allowance.spend(facts)?;
        }
        // Reading the clock would take longer than deriving a few.
        if facts < 256 { Ok(()) } else { self.check() }
    }

    pub fn threads(&self) -> usize {
        self.threads
    }

    /// Fails if the work was cancelled or has outgrown its memory. Cheap enough to call every few microseconds.
    pub fn check(&self) -> Result<()> {
        let shared = &*self.shared;
        self.check_cancellation()?;
        if shared.max_memory.is_none() {
            return Ok(());
        }
        let now = shared.started.elapsed().as_millis() as u64;
        if now < shared.next_memory_poll.load(Relaxed) {
            return Ok(());
        }
        self.make_room(0)?;
        let next_poll = now + MEMORY_POLL_MILLIS;
        shared.next_memory_poll.store(next_poll, Relaxed);
        Ok(())
    }

    /// As [`check`](Self::check), before `bytes` are allocated at once. It asks the system each time.
    pub fn make_room(&self, bytes: usize) -> Result<()> {
        self.check_cancellation()?;
        let Some(limit) = self.shared.max_memory else {
            return Ok(());
        };
        let held = memory_stats::memory_stats().map_or(0, |usage| usage.physical_mem);
        if held.saturating_add(bytes) as u64 <= limit {
            return Ok(());
        }
        let mebibytes = limit >> 20;
        let message = format!("the memory limit of {mebibytes} MiB (--max-memory) was reached");
        Err(Error::limit(message).with_hint(MEMORY_HINT))
    }

    /// Fails if the work was cancelled, or the token's probe says so. Call it before a step that cannot be undone.
    pub fn check_at_last(&self) -> Result<()> {
        self.shared.cancellation.ask_probe();
        self.check_cancellation()
    }

    fn check_cancellation(&self) -> Result<()> {
        if self.shared.cancellation.is_cancelled() {
            return Err(Error::new(ErrorKind::Cancelled, "cancelled"));
        }
        Ok(())
    }

    pub fn progress(&self, phase: Phase, done: u64, total: Option<u64>) {
        self.tell(Event::Progress(Progress { phase, done, total }));
    }

    pub fn warn(&self, fault: Error) {
        self.tell(Event::Warning(Warning(fault)));
    }

    pub fn note(&self, text: String) {
        self.tell(Event::Note(Note(text)));
    }

    fn tell(&self, event: Event) {
        if let Some(listener) = &self.listener {
            listener(event);
        }
    }

    /// The threads, if `work`, counted in facts, is enough to repay waking them.
    fn pool(&self, work: usize) -> Option<&ThreadPool> {
        const WORTH_A_THREAD: usize = 8192;
        let start = || {
            ThreadPoolBuilder::new()
                .num_threads(self.threads)
                .build()
                .ok()
        };
        (self.threads > 1 && work >= WORTH_A_THREAD && self.shared.process == std::process::id())
            .then(|| self.shared.pool.get_or_init(start).as_ref())?
    }

    /// Runs `job` on one of the threads if it has enough `work`. Its parallel steps then start without a hand-over.
    pub fn within(&self, work: usize, job: &mut (dyn FnMut() -> Result<()> + Send)) -> Result<()> {
        match self.pool(work) {
            Some(pool) => pool.install(job),
            None => job(),
        }
    }

    /// Maps `items` in order, under rayon if they hold enough `work`.
    pub fn map<T: Send, R: Send>(
        &self,
        items: Vec<T>,
        work: usize,
        f: impl Fn(T) -> R + Send + Sync,
    ) -> Vec<R> {
        // One copy of `f` serves both ways.
        let map_all: &(dyn Fn(Vec<T>) -> Vec<R> + Sync) =
            &|items| items.into_iter().map(&f).collect();
        let Some(pool) = self.pool(if items.len() > 1 { work } else { 0 }) else {
            return map_all(items);
        };
        // The items differ widely in cost, so the groups are small and each is free to be stolen.
        let mut results = Vec::with_capacity(items.len());
        let group_size = items.len().div_ceil(4096);
        let mut items = items.into_iter();
        let mut groups = Vec::new();
        while items.len() > 0 {
            groups.push(Mutex::new(Group {
                items: items.by_ref().take(group_size).collect(),
                mapped: Vec::new(),
            }));
        }
        for_each_number(pool, groups.len(), &|number| {
            map_group(&groups[number], map_all);
        });
        for group in groups {
            results.append(&mut lock(&group).mapped);
        }
        results
    }

    /// Sorts `items` and removes the repeats.
    pub fn sort<T: Ord + Send>(&self, items: &mut Vec<T>) {
        match self.pool(items.len()) {
            Some(pool) => pool.install(|| items.par_sort_unstable()),
            None => items.sort_unstable(),
        }
        items.dedup();
    }
}

/// One task of [`Control::map`].
struct Group<T, R> {
    items: Vec<T>,
    mapped: Vec<R>,
}

/// Never inlined, so that a profile can tell by this name what runs in parallel.
#[inline(never)]
fn map_group<T, R>(group: &Mutex<Group<T, R>>, map_all: &dyn Fn(Vec<T>) -> Vec<R>) {
    let mut group = lock(group);
    group.mapped = map_all(std::mem::take(&mut group.items));
}

/// Not generic, so that rayon is compiled once and not for each caller.
fn for_each_number(pool: &ThreadPool, count: usize, job: &(dyn Fn(usize) + Sync)) {
    pool.install(|| (0..count).into_par_iter().with_max_len(1).for_each(job));
}
