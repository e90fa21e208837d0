//! The `root-extract` command.

mod arguments;
mod failure;
mod help;
mod operation;
mod readable;

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::num::NonZeroUsize;
use std::path::Path;
use std::process::ExitCode;
use std::thread;

use clap::CommandFactory;
use root_extract_cli::pipeline::{self, Emit, Options};
use root_extract_engine::internal::parse::{self, Orders};
use root_extract_engine::internal::{NAMED_PRIMES, Problems, Recipe, printable};
use root_extract_engine::{Engine, STACK_BYTES, Status};

use arguments::{Arguments, Command, Random, Run};
use failure::Failure;

fn main() -> ExitCode {
    let result = match Arguments::from_command_line() {
        Ok(Arguments { command }) => execute_on_large_stack(command),
        Err(message) => print(&message),
    };
    let status = match result {
        Ok(status) => status,
        Err(Failure::Write(error)) if error.kind() == ErrorKind::BrokenPipe => Status::Ok,
        Err(failure) => {
            // If standard error is closed too, only the status is left to tell.
            writeln!(io::stderr(), "error: {}", printable(&failure.to_string())).ok();
            Status::Error
        }
    };
    ExitCode::from(match status {
        Status::Ok => 0,
        Status::NoSolution => 1,
        _ => 2,
    })
}

/// Prints the help, the version, or what is wrong with the arguments.
fn print(message: &clap::Error) -> Result<Status, Failure> {
    if message.use_stderr() {
        // If standard error is closed, only the status is left to tell.
        message.print().ok();
        return Ok(Status::Error);
    }
    message.print()?;
    io::stdout().flush()?;
    Ok(Status::Ok)
}

/// The main thread's stack is too small for the largest fields.
fn execute_on_large_stack(command: Command) -> Result<Status, Failure> {
    let worker = thread::Builder::new().stack_size(STACK_BYTES).spawn(|| execute(command));
    worker.map_err(pipeline::Failure::Thread)?.join().unwrap_or(Ok(Status::Error))
}

fn execute(command: Command) -> Result<Status, Failure> {
    match command {
        Command::Run(arguments) => return run(&arguments),
        Command::Operation(operation) => return operation::answer(&operation),
        Command::Random(arguments) => random(&arguments)?,
        Command::Params => params()?,
        Command::Completions { shell } => {
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Arguments::command(), "root-extract", &mut script);
            io::stdout().write_all(&script)?;
        }
    }
    io::stdout().flush()?;
    Ok(Status::Ok)
}

fn run(Run { file, jobs, explain, mode }: &Run) -> Result<Status, Failure> {
    let settings = mode.activate(*explain)?;
    let input: Box<dyn Read + Send> = if file == Path::new("-") {
        Box::new(io::stdin())
    } else {
        let unopened = |error| Failure::Usage(format!("cannot open {}: {error}", file.display()));
        Box::new(File::open(file).map_err(unopened)?)
    };
    let jobs = (jobs.and_then(|jobs| NonZeroUsize::new(jobs.into())))
        .unwrap_or_else(|| thread::available_parallelism().unwrap_or(NonZeroUsize::MIN));
    let options = Options { jobs, progress: true };
    let engine = Engine::new();
    let respond = |frames, first, emit: Emit| engine.answer_frames(frames, first, settings, emit);
    Ok(pipeline::run(input, io::stdout().lock(), &respond, options)?)
}

fn random(arguments: &Random) -> Result<(), Failure> {
    let &Random { count, equations, r, fresh_curves, steps, seed, .. } = arguments;
    let Orders { p, torsion, factor_hints } =
        parse::orders(&arguments.p, arguments.torsion.as_deref())?;
    let equations = equations.into();
    let mut problems = Problems::new(Recipe {
        p,
        torsion,
        factor_hints,
        equations,
        r,
        fresh_curves,
        steps,
        seed,
    })?;
    for _ in 0..count {
        io::stdout().write_all(format!("{}\n", problems.make()?).as_bytes())?;
    }
    Ok(())
}

fn params() -> Result<(), Failure> {
    let mut output = io::stdout().lock();
    writeln!(output, "{:14}{:6}p", "name", "bits")?;
    for prime in NAMED_PRIMES {
        let bits = parse::orders(prime.name, None)?.p.bits();
        writeln!(output, "{:14}{bits:<6}{}", prime.name, prime.expression)?;
    }
    Ok(())
}
