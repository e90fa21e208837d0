//! The threads of the `root-extract` command. **This is not a stable API**: it is a library only so
//! that tests can drive them with a stand-in for the engine.
#![doc(hidden)]

pub mod pipeline;
