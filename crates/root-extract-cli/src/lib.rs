//! The root-extract command.
