#![doc = include_str!("../README.md")]

// A request passes once through each stage, and `engine` leads it:
//
// - `input` cuts bytes into a frame for each request, good or bad.
// - `parse` reads a frame as a `Request`, which is what the text says.
// - `resolve` makes that a problem: one group, with operands that suit it.
// - `solve` has the libraries find its `Outcome`.
// - `verify` may check that against the request, by the group law.
// - `print` writes the `Answer` as a line of JSON.

mod activity;
mod answer;
mod cache;
mod engine;
mod error;
mod factor;
mod fault;
mod frame;
mod input;
mod integer;
mod limits;
mod named;
mod parse;
mod print;
mod random;
mod request;
mod resolve;
mod roots;
mod settings;
mod solve;
mod verify;

pub use answer::{Answer, Outcome, Status};
pub use engine::{Engine, STACK_BYTES};
pub use error::{Code, Error};
pub use num_bigint;
pub use request::{
    Combination, Curve, CurveSpec, Element, Field, GroupSpec, Member, Operation, Point, Request,
    Scalar,
};
pub use root_extract::group::Over;
pub use roots::Roots;
pub use settings::Settings;

/// For the command and the tests only. The command pins this crate exactly.
#[doc(hidden)]
pub mod internal {
    pub use crate::activity::Activity;
    pub use crate::cache::{Cache, Held};
    pub use crate::error::printable;
    pub use crate::frame::Frame;
    pub use crate::input::{Splitter, split};
    pub use crate::limits::{DEPTH, EQUATIONS, REQUEST_BYTES};
    pub use crate::named::NAMED_PRIMES;
    pub use crate::random::{Problems, Recipe};
    pub use crate::request::Id;
    pub use crate::resolve::bounds::check as check_bounds;

    pub mod parse {
        pub use crate::parse::{Orders, Refusal, frame, orders, text, texts};
    }
}
