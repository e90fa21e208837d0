//! What the audit's programs share.

pub mod fixture;
