//! The inside of the `root-extract` command. **This is not a stable API**: it is a library only so
//! that tests and fuzzers can reach it.
//!
//! Text flows through the modules in this order:
//!
//! | Module | Turns | Into |
//! | --- | --- | --- |
//! | [`input`] | bytes in any encoding | one [`frame::Frame`] for each request, good or bad |
//! | [`parse`] | a frame | a [`request::Request`], or a refusal |
//! | [`engine`] | requests | [`answer::Outcome`]s |
//! | [`answer`] | an outcome and its `id` | one line of JSON |
//!
//! [`pipeline`] runs them over threads and keeps the order. The only mathematics in the text layer
//! is the evaluation of the expressions that people type, and none of it is constant time.
#![doc(hidden)]

pub mod activity;
pub mod answer;
pub mod cache;
pub mod engine;
pub mod error;
mod factor;
mod fault;
pub mod frame;
pub mod input;
mod integer;
pub mod limits;
pub mod named;
pub mod parse;
pub mod pipeline;
mod print;
pub mod random;
pub mod request;
pub mod resolve;
pub mod roots;
pub mod settings;
mod solve;
mod verify;
