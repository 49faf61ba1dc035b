//! The stored form of a proof: the kernel's steps as JSON Lines. `docs/proof-format.md` defines it,
//! and what version 1 can express must stay readable.
//!
//! Nothing here is trusted. The reader only makes steps, and a kernel then judges them.

mod read;
mod record;
mod write;

pub use read::{Defect, Document, ReadError, StoredStep};
pub use record::{Header, VERSION};
pub use write::write;
