//! The datatypes of XSD 1.1 and RDF 1.2: which value a lexical form has, and which value spaces meet or nest.
//!
//! Each primitive type has a module that maps a lexical form to a canonical one, so that two values are identical
//! exactly when their primitive types and canonical forms are. Nothing here recurses, limits a size, or takes more than
//! near-linear time.

mod binary;
mod calendar;
mod catalogue;
mod decimal;
mod digits;
mod duration;
mod float;
mod forms;
mod json;
mod number;
mod region;
mod set;
mod text;
mod value;
mod xml;

#[cfg(test)]
mod tests;

pub(crate) use catalogue::Datatype;
pub(crate) use number::Number;
pub(crate) use region::{Region, regions};
pub(crate) use set::DatatypeSet;
pub(crate) use text::{is_name_char, is_name_start};
pub(crate) use value::Value;
