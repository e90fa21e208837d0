//! Why the command stops with status 2 and a message on standard error.

use std::io;

use root_extract::fp2;
use root_extract_cli::pipeline;
use root_extract_engine::Error;

#[derive(Debug, thiserror::Error)]
pub enum Failure {
    #[error("{} [{}]", .0, .0.code.as_str())]
    Refused(#[from] Error),
    #[error("{0}")]
    Usage(String),
    #[error("--backend: {0}")]
    Backend(#[from] fp2::Error),
    #[error(transparent)]
    Run(#[from] pipeline::Failure),
    #[error("cannot write the output: {0}")]
    Write(#[from] io::Error),
}
