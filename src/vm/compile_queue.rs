//! Runs the code generators: the baseline at once, and Cranelift on a thread of its own.
//!
//! Nothing waits for that thread. Once the queue is dropped it ends by itself, after at most one
//! compile.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Weak};
use std::time::Duration;

use esojit_ir::check::Proved;
use esojit_jit::{Backend, Code, Error, Exits};

use crate::system::Instant;

/// Cranelift recurses little, and a small stack leaves address space to the program.
const STACK_BYTES: usize = 4 << 20;

/// Names a region. No number is used twice in a run, so late code cannot be taken for another's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RegionId(pub u32);

/// A region to compile.
pub struct Job {
    pub region: RegionId,
    pub function: Proved<'static>,
    pub exits: Exits,
}

pub struct Finished {
    pub region: RegionId,
    pub backend: Backend,
    pub started: Instant,
    pub time: Duration,
    pub code: Result<Code, Error>,
}

/// How every job is run.
#[derive(Clone, Copy)]
pub struct Settings {
    /// Cranelift too runs on the caller's thread.
    pub is_sync: bool,
    /// Code keeps its listings.
    pub listed: bool,
    /// Each fails, as if the system had refused the memory.
    pub denied: bool,
}

impl Settings {
    fn run(self, job: &Job, backend: Backend) -> Finished {
        let started = Instant::now();
        let code = backend.compile(&job.function, &job.exits, self.listed);
        let code = if self.denied {
            Err(Error("denied".into()))
        } else {
            code
        };
        Finished {
            region: job.region,
            backend,
            started,
            time: started.elapsed(),
            code,
        }
    }
}

struct Worker {
    /// A job is skipped if its region is gone by its turn.
    jobs: Sender<Weak<Job>>,
    /// One answer to each job: nothing if it was skipped.
    answers: Receiver<Option<Finished>>,
    unanswered: usize,
}

impl Worker {
    /// Starts the thread, unless the system refuses.
    fn start(settings: Settings) -> Option<Self> {
        let (jobs, waiting) = mpsc::channel::<Weak<Job>>();
        let (results, answers) = mpsc::channel();
        let work = move || {
            for job in waiting {
                let answer = job
                    .upgrade()
                    .map(|job| settings.run(&job, Backend::Cranelift));
                let Ok(()) = results.send(answer) else { break };
            }
        };
        std::thread::Builder::new()
            .name("esojit-cranelift".into())
            .stack_size(STACK_BYTES)
            .spawn(work)
            .ok()?;
        Some(Self {
            jobs,
            answers,
            unanswered: 0,
        })
    }
}

pub struct CompileQueue {
    settings: Settings,
    worker: Option<Worker>,
}

impl CompileQueue {
    pub const fn new(settings: Settings) -> Self {
        Self {
            settings,
            worker: None,
        }
    }

    pub const fn is_sync(&self) -> bool {
        self.settings.is_sync
    }

    /// Gives the result at once, unless the other thread has taken the job.
    pub fn submit(&mut self, job: &Arc<Job>, backend: Backend) -> Option<Finished> {
        let may_wait = backend == Backend::Cranelift && !self.settings.is_sync;
        if may_wait && self.worker.is_none() {
            self.worker = Worker::start(self.settings);
        }
        let Some(worker) = self.worker.as_mut().filter(|_| may_wait) else {
            return Some(self.settings.run(job, backend));
        };
        worker.unanswered += 1;
        // If the thread is gone the region stays in its tier.
        let _ = worker.jobs.send(Arc::downgrade(job));
        None
    }

    /// The next compile that is done. With `wait`, also one that is still under way.
    pub fn take_finished(&mut self, wait: bool) -> Option<Finished> {
        let worker = self.worker.as_mut()?;
        while worker.unanswered > 0 {
            let answer = if wait {
                worker.answers.recv().ok()?
            } else {
                worker.answers.try_recv().ok()?
            };
            worker.unanswered -= 1;
            if answer.is_some() {
                return answer;
            }
        }
        None
    }
}
