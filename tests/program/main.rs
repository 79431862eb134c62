//! The real binary, as its users run it. These tests are one program, since each more would link the whole crate again.
#![cfg(feature = "cli")]

mod common;

mod auditing;
mod bad_input;
mod claims;
mod commands;
mod corpus;
mod defaults;
mod docs;
mod evidence;
mod fixing;
mod layers;
mod nothing_lost;
mod one_answer;
mod project;
mod proofs;
mod published;
mod reading;
mod registry;
mod serving;
mod submitting;
mod system;
mod together;
mod transactions;
mod verdicts;
mod versions;
mod words;
mod workbench;
mod zone;
