//! Tests through the public API and the command line, in one binary so that they link once.

mod binary_build;
mod binary_passthrough;
mod binary_reading;
mod check;
mod convert;
mod dover;
mod edit;
mod exercise;
mod features;
mod fontloader;
mod imports;
mod mutation;
mod postscript;
mod proof;
mod recipes;
mod sfd;
mod sfd_properties;
mod sfdir;
mod support;
mod variants;
mod verify;
mod volt_corpus;
mod volt_projects;
