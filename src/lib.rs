//! A grounder for answer set programs. It reads gringo's language and writes aspif.
//!
//! ```
//! use frugo::{Format, Grounder};
//!
//! // The counter has no bound, yet the constraint gives the program a finite grounding.
//! let program = "n(0). { n(N+1) } :- n(N). :- n(2).";
//! let mut text = Vec::new();
//! let stats = Grounder::new().source("counter.lp", program).format(Format::Text).ground(&mut text)?;
//! assert!(String::from_utf8_lossy(&text).contains("{n(1)}."));
//! assert!(stats.forbidden > 0);
//! # Ok::<(), frugo::Error>(())
//! ```

mod analysis;
mod api;
mod check;
#[doc(hidden)]
pub mod cli;
mod convert;
mod diagnostics;
mod diminish;
mod driver;
mod estimate;
mod graph;
mod ground;
mod limits;
mod output;
mod pool;
mod program;
mod prune;
mod rewrite;
mod shots;
mod solve;
mod syntax;
mod term;

pub use api::{Grounder, Shots};
pub use driver::{Error, ErrorKind, Format, Reuse, Stats};
pub use limits::Cancel;
