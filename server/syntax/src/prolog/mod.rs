//! What programs for other systems say: their declarations of abducibles, which work here too, and
//! advice on the parts of Prolog that ALP lacks.

mod advice;
mod declaration;

pub(crate) use advice::advise;
pub use advice::{Directive, directive};
pub(crate) use declaration::declares_abducibles;
pub use declaration::{Abducibles, abducibles};
