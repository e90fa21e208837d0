//! Order, dialogue, back pressure and failures, with an engine that answers with positions.

use std::io::{self, BufRead, BufReader, Cursor, Read, Write};
use std::sync::atomic::{AtomicUsize, Ordering};
use std::sync::{Barrier, Mutex};

use root_extract_cli::pipeline::{Emit, Failure, Options, run};
use root_extract_engine::internal::{Activity, Frame, parse};
use root_extract_engine::{Answer, Code, Error, Outcome, Status};
use serde_json::Value;

fn good(id: usize) -> String {
    format!(
        r#"{{"id": {id}, "op": "order", "p": 7, "curve": {{"montgomery": [0]}}, "point": [1, "6*i"]}}"#
    )
}

/// Answers each good request with its position.
fn positions(frames: Vec<Frame>, first: u64, emit: Emit) -> io::Result<()> {
    (first..).zip(frames).try_for_each(|(position, frame)| match parse::frame(&frame) {
        Ok(request) => {
            let mut answer = Answer::refusal(request.id, Error::new(Code::Internal, ""));
            answer.outcome = Outcome::Order(position.into());
            emit(answer)
        }
        Err(refusal) => emit(Answer::refusal(refusal.id, refusal.error)),
    })
}

fn jobs(count: usize) -> Options {
    Options { jobs: count.try_into().unwrap(), progress: false }
}

fn requests(count: usize) -> Cursor<String> {
    Cursor::new((0..count).map(|id| good(id) + "\n").collect())
}

#[test]
fn answers_keep_the_order() {
    let line = |id| if id % 7 == 3 { good(id).replace("6*i", "1/0") } else { good(id) } + "\n";
    let input: String = (0..5000).map(line).collect();
    for count in [1, 2, 5] {
        let mut output = Vec::new();
        let status = run(Cursor::new(input.clone()), &mut output, &positions, jobs(count)).unwrap();
        assert_eq!((status, output.lines().count()), (Status::Error, 5000));
        for (id, line) in output.lines().enumerate() {
            let answer: Value = line.unwrap().parse().unwrap();
            assert_eq!(answer["id"], id);
            match id % 7 {
                3 => assert_eq!(answer["code"], "syntax"),
                _ => assert_eq!(answer["order"], id.to_string()),
            }
        }
    }
}

#[test]
fn shares_fill_lanes() {
    let lengths = Mutex::new(Vec::new());
    let engine = |frames: Vec<Frame>, first, emit: Emit| {
        lengths.lock().unwrap().push(frames.len());
        positions(frames, first, emit)
    };
    assert_eq!(run(requests(83), io::sink(), &engine, jobs(1)).unwrap(), Status::Ok);
    assert_eq!(*lengths.lock().unwrap(), [32, 32, 16, 3]);
}

#[test]
fn a_few_requests_use_every_thread() {
    let all_busy = Barrier::new(3);
    let engine = |frames: Vec<Frame>, first, emit: Emit| {
        assert_eq!(frames.len(), 1);
        all_busy.wait();
        positions(frames, first, emit)
    };
    assert_eq!(run(requests(3), io::sink(), &engine, jobs(3)).unwrap(), Status::Ok);
}

#[test]
fn a_script_can_hold_a_dialogue() {
    let ((input, mut questions), (answers, output)) = (io::pipe().unwrap(), io::pipe().unwrap());
    let command =
        std::thread::spawn(|| run(input, io::BufWriter::new(output), &positions, jobs(2)));
    let mut answers = BufReader::new(answers).lines();
    for (question, expected) in
        [(good(0), "\"ok\""), ("what\n".into(), "syntax"), (good(2), "\"2\"")]
    {
        questions.write_all(question.as_bytes()).unwrap();
        assert!(answers.next().unwrap().unwrap().contains(expected));
    }
    drop(questions);
    assert_eq!(command.join().unwrap().unwrap(), Status::Error);
}

#[test]
fn a_closed_pipe_ends_the_run_quietly_while_the_input_is_open() {
    let ((input, mut questions), (answers, output)) = (io::pipe().unwrap(), io::pipe().unwrap());
    drop(answers);
    questions.write_all(good(0).as_bytes()).unwrap();
    assert_eq!(run(input, output, &positions, jobs(2)).unwrap(), Status::Ok);
}

#[test]
fn failures_are_reported() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("broken"))
        }
    }
    let mut output = Vec::new();
    let result = run(requests(3).chain(Broken), &mut output, &positions, jobs(2));
    assert!(matches!(result, Err(Failure::Read(_))));
    assert_eq!(output.lines().count(), 3);
    let result = run(requests(5000), &mut [0u8; 100][..], &positions, jobs(2));
    assert!(matches!(result, Err(Failure::Write(_))));
}

#[test]
fn long_answers_are_made_no_faster_than_they_are_written() {
    const LENGTH: usize = 200_000;
    struct Slow<'a> {
        made: &'a AtomicUsize,
        written: usize,
        most_ahead: usize,
    }
    impl Write for Slow<'_> {
        fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
            if self.written == 0 {
                std::thread::sleep(std::time::Duration::from_millis(300));
            }
            let ahead = self.made.load(Ordering::Relaxed) * LENGTH;
            self.most_ahead = self.most_ahead.max(ahead.saturating_sub(self.written));
            self.written += bytes.len();
            Ok(bytes.len())
        }

        fn flush(&mut self) -> io::Result<()> {
            Ok(())
        }
    }
    let made = AtomicUsize::new(0);
    let long = |frames: Vec<Frame>, _, emit: Emit| {
        frames.iter().try_for_each(|_| {
            let mut answer = Answer::refusal(None, Error::new(Code::Syntax, ""));
            answer.steps = vec!["x".repeat(LENGTH / 100); 100];
            made.fetch_add(1, Ordering::Relaxed);
            emit(answer)
        })
    };
    let mut output = Slow { made: &made, written: 0, most_ahead: 0 };
    assert_eq!(run(requests(128), &mut output, &long, jobs(2)).unwrap(), Status::Error);
    assert!(
        output.written > 128 * LENGTH && output.most_ahead < 32 * LENGTH,
        "{}",
        output.most_ahead
    );
}

#[test]
fn the_activity_shown_is_the_innermost_of_the_thread_that_began_first() {
    let outer = Activity::begin("solving");
    let inner = Activity::begin("testing");
    let elsewhere = || (Activity::begin("verifying"), Activity::current()).1;
    assert_eq!(std::thread::spawn(elsewhere).join().unwrap(), Some("testing"));
    drop(inner);
    assert_eq!(Activity::current(), Some("solving"));
    drop(outer);
    assert_eq!(Activity::current(), None);
}
