//! Tests through the public API and the command line, in one binary so that they link once.

mod binary_build;
mod binary_passthrough;
mod binary_reading;
mod dover;
mod fontloader;
mod postscript;
mod proof;
mod exercise;
mod mutation;
mod support;
mod verify;
