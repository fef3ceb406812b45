//! A second solver, in scalar double precision, written straight from the equations. Tests check the
//! network against it and benchmarks measure against it. Nothing in the plugin calls it, so the linker
//! leaves it out.
//!
//! It takes from a network only its state and the values of its coefficients, and shares none of the
//! code that steps it. The network must be steady: see `Network::hold_steady`.

mod bow;
mod contact;
mod port;
mod solver;
mod spring;

pub(crate) use solver::Reference;
