//! The stored form of a model.

mod load;
mod schema;
mod store;

pub use load::{Document, LoadError, NodeNames};
pub use schema::{Model, VERSION};
