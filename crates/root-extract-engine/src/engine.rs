//! Takes requests through their stages, and keeps what is worth keeping between them.

use std::io;
use std::panic::{AssertUnwindSafe, catch_unwind};

use crate::answer::{Answer, Outcome};
use crate::cache::{Cache, Held};
use crate::error::Error;
use crate::factor::PrimePowers;
use crate::fault::Fault;
use crate::frame::Frame;
use crate::parse::{self, Refusal};
use crate::request::{Field, Kind, Request};
use crate::resolve::{self, Problem};
use crate::settings::Settings;
use crate::solve::cyclic::Products;
use crate::solve::fields::{HeldField, OpenField};
use crate::solve::{self, batch};

/// The stack that a thread needs to call the engine: elements of the largest fields take kilobytes each.
pub const STACK_BYTES: usize = 64 << 20;

/// Requests are answered together until their values take this much memory.
const BATCH_BYTES: usize = 4 << 20;

/// Answers requests. Threads may share it, and then share its caches.
///
/// No answer depends on what is cached, nor on the other requests.
#[derive(Debug)]
pub struct Engine {
    pub(crate) prime_powers: PrimePowers,
    pub(crate) products: Products,
    fields: Cache<Field, OpenField, Error>,
}

impl Default for Engine {
    fn default() -> Self {
        Self::new()
    }
}

impl Engine {
    /// An engine with empty caches.
    pub fn new() -> Self {
        Self {
            prime_powers: PrimePowers::new(),
            products: Products::new(),
            fields: Cache::new(128, 128 << 20),
        }
    }

    /// The answer to a request. A bad request, and even a panic, gives an [`Outcome::Error`].
    pub fn answer(&self, request: &Request, settings: Settings) -> Answer {
        self.answer_at(request, 0, settings)
    }

    /// The answer to the text of one request, in the JSON protocol of the command.
    pub fn answer_json(&self, text: &str, settings: Settings) -> Answer {
        match self.parse(|| parse::text(text)) {
            Ok(request) => self.answer(&request, settings),
            Err(Refusal { id, error, .. }) => Answer::refusal(id, error),
        }
    }

    /// Gives `emit` the answer to each of consecutive frames as it is made, until that fails. The first
    /// frame is at `position` in the input, which picks its random stream.
    #[doc(hidden)]
    pub fn answer_frames(
        &self,
        frames: Vec<Frame>,
        mut position: u64,
        settings: Settings,
        emit: &mut dyn FnMut(Answer) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut frames = frames.into_iter().peekable();
        while frames.peek().is_some() {
            let mut batch = Vec::new();
            let mut bytes = 0;
            while let Some(frame) = frames.next_if(|_| bytes < BATCH_BYTES) {
                let parsed = self.parse(|| parse::frame(&frame));
                bytes += parsed.as_ref().map_or(0, Request::bytes);
                batch.push(parsed);
            }
            self.answer_batch(&batch, position, settings, emit)?;
            position += batch.len() as u64;
        }
        Ok(())
    }

    /// Whether an outcome answers a request, by the checks of [`Settings::verify`].
    #[doc(hidden)]
    pub fn confirms(&self, request: &Request, outcome: &Outcome, settings: Settings) -> bool {
        let group = resolve::group(self, request, settings);
        group.is_ok_and(|group| solve::confirms(&group, request, settings, outcome))
    }

    /// Runs a parser. If a bad p or modulus is behind its error, the refusal names that instead.
    #[doc(hidden)]
    pub fn parse(
        &self,
        parse: impl FnOnce() -> Result<Request, Refusal>,
    ) -> Result<Request, Refusal> {
        let parsed = guarded(parse).map_err(|error| Refusal::new(None, error))?;
        parsed.map_err(|refusal| {
            let suspect = refusal.suspect_field.as_deref();
            let cause = suspect.and_then(|field| guarded(|| self.field(field)).flatten().err());
            Refusal::new(refusal.id, cause.unwrap_or(refusal.error))
        })
    }

    /// The answer to the request at `position` of a run.
    pub(crate) fn answer_at(&self, request: &Request, position: u64, settings: Settings) -> Answer {
        match self.resolve(request, position, settings) {
            Ok(problem) => finish(&problem, None),
            Err(error) => Answer::refusal(request.id.clone(), error),
        }
    }

    pub(crate) fn field(&self, field: &Field) -> Result<HeldField, Error> {
        self.fields.get(field.clone(), || Ok(Held::new(OpenField::open(field)?, 0)))
    }

    fn resolve<'r>(
        &self,
        request: &'r Request,
        position: u64,
        settings: Settings,
    ) -> Result<Problem<'r>, Error> {
        guarded(|| Problem::new(self, request, position, settings))?
            .map_err(|fault| fault.into_error_of(request, settings))
    }

    /// Problems that can share vector lanes are solved first. Each of the others waits for its turn,
    /// so that only one long answer is held at a time.
    fn answer_batch(
        &self,
        batch: &[Result<Request, Refusal>],
        first: u64,
        settings: Settings,
        emit: &mut dyn FnMut(Answer) -> io::Result<()>,
    ) -> io::Result<()> {
        let mut problems = Vec::with_capacity(batch.len());
        for (position, parsed) in (first..).zip(batch) {
            problems.push(parsed.as_ref().map_err(Refusal::clone).and_then(|request| {
                let refusal = |error| Refusal::new(request.id.clone(), error);
                self.resolve(request, position, settings).map_err(refusal)
            }));
        }
        // After a panic here each problem is solved alone, so only the one that caused it is lost.
        let early = guarded(|| batch::solve_together(problems.iter().flatten()));
        let mut early = early.unwrap_or_default().into_iter();
        problems.into_iter().try_for_each(|problem| {
            emit(match problem {
                Ok(problem) => finish(&problem, early.next().flatten()),
                Err(Refusal { id, error, .. }) => Answer::refusal(id, error),
            })
        })
    }
}

/// Solves a problem unless that was done `early`, and then verifies and explains the outcome if that is wanted.
fn finish(problem: &Problem, early: Option<Result<Outcome, Fault>>) -> Answer {
    let Problem { request, settings, .. } = *problem;
    let answer = || {
        let outcome = early.unwrap_or_else(|| solve::outcome(problem)).or_else(|fault| {
            let reason = fault.no_solution(problem.kind);
            reason.map(Outcome::NoSolution).ok_or_else(|| fault.into_error_of(request, settings))
        })?;
        if settings.verify && !solve::confirms(&problem.group, request, settings, &outcome) {
            return Err(Error::internal("the answer failed its verification"));
        }
        let is_explained = settings.explain && problem.kind == Kind::Solve;
        let steps = if is_explained { solve::steps(problem) } else { Vec::new() };
        Ok(Answer { id: request.id.clone(), outcome, steps })
    };
    guarded(answer).flatten().unwrap_or_else(|error| Answer::refusal(request.id.clone(), error))
}

/// Turns a panic into an error. The panic hook has already printed its place on standard error.
fn guarded<T>(work: impl FnOnce() -> T) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).map_err(|_| Error::internal("the computation panicked"))
}
