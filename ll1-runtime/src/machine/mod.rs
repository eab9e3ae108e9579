//! A table-driven parser that takes the same decisions as generated code, and runs only once
//! something has gone wrong.
//!
//! Generated code keeps no record of what it expected or where it is. The machine reads the input
//! again from its start, with an explicit stack on which tokens can be tried out. From that come
//! exact expected sets, repairs, and the tree of a broken text. It runs no blocks.
//!
//! | Part | Files |
//! |---|---|
//! | Running a program | `program`, `stack`, `interpreter`, `trials`, `host`, `event`, `steps`, `skim`, `shortcuts`, `history` |
//! | Choosing a repair | `mistake`, `change`, `edits`, `spelling`, `race`, `panic` |
//! | Going on | `recover`, `rejoin`, `completion` |
//! | Describing an error | `report`, `describe`, `wording`, `summary`, `phrases`, `lexical`, `suggestion`, `openers`, `incomplete` |

mod change;
mod completion;
mod describe;
mod edits;
mod event;
mod history;
mod host;
mod incomplete;
mod interpreter;
mod lexical;
mod limits;
mod mistake;
mod openers;
mod panic;
mod phrases;
mod program;
mod race;
mod recover;
mod rejoin;
mod report;
mod shortcuts;
mod skim;
mod spelling;
mod stack;
mod steps;
mod suggestion;
mod summary;
mod trials;
mod wording;

#[cfg(target_has_atomic = "ptr")]
pub use describe::error_at;
pub use event::{Event, Purpose};
pub use host::Host;
pub use incomplete::is_near_end;
pub use limits::Limits;
pub use program::{Address, Case, Label, NOWHERE, Op, Program, Sort, Test, Token};
pub use steps::Machine;
