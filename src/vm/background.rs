//! Compile jobs, and the thread that runs Cranelift's.

use std::sync::mpsc::{self, Receiver, Sender};
use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use esojit_ir::check::Proved;
use esojit_jit::{Backend, Code, Error, Exits};

use super::RegionId;

/// Cranelift recurses little, and a small stack leaves address space to the program.
const STACK_BYTES: usize = 4 << 20;

/// A region to compile.
#[derive(Clone)]
pub struct Job {
    pub region: RegionId,
    pub input: Arc<(Proved<'static>, Exits)>,
    pub listed: bool,
}

pub struct Finished {
    pub region: RegionId,
    pub backend: Backend,
    pub started: Instant,
    pub time: Duration,
    pub code: Result<Code, Error>,
}

impl Job {
    /// With `denied` it fails, as if the system had refused the memory.
    pub fn run(&self, backend: Backend, denied: bool) -> Finished {
        let started = Instant::now();
        let code = backend.compile(&self.input.0, &self.input.1, self.listed);
        let code = code.and_then(|code| if denied { Err(Error("denied".into())) } else { Ok(code) });
        Finished { region: self.region, backend, started, time: started.elapsed(), code }
    }
}

/// A job that is skipped if its region is gone by its turn.
struct Queued(RegionId, Weak<(Proved<'static>, Exits)>, bool);

/// Nothing waits for the thread. Once this is dropped it ends by itself, after at most one compile.
pub struct Background {
    jobs: Sender<Queued>,
    /// One answer to each job: nothing if it was skipped.
    finished: Receiver<Option<Finished>>,
    unanswered: usize,
}

impl Background {
    /// Starts the thread, unless the system refuses.
    pub fn start(denied: bool) -> Option<Self> {
        let ((jobs, queue), (results, finished)) = (mpsc::channel(), mpsc::channel());
        let work = move || {
            for Queued(region, input, listed) in queue {
                let job = input.upgrade().map(|input| Job { region, input, listed });
                if results.send(job.map(|job| job.run(Backend::Cranelift, denied))).is_err() {
                    break;
                }
            }
        };
        std::thread::Builder::new()
            .name("esojit-cranelift".into())
            .stack_size(STACK_BYTES)
            .spawn(work)
            .ok()?;
        Some(Self { jobs, finished, unanswered: 0 })
    }

    /// If the thread is gone the region stays in its tier.
    pub fn submit(&mut self, job: &Job) {
        self.unanswered += 1;
        let _ = self.jobs.send(Queued(job.region, Arc::downgrade(&job.input), job.listed));
    }

    /// The next compile that is done. With `wait`, also one that is still under way.
    pub fn take_finished(&mut self, wait: bool) -> Option<Finished> {
        while self.unanswered > 0 {
            let answer = if wait { self.finished.recv().ok()? } else { self.finished.try_recv().ok()? };
            self.unanswered -= 1;
            if answer.is_some() {
                return answer;
            }
        }
        None
    }
}
