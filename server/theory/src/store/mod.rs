//! The data of a program: its interned `values`, the `facts` made of them, and the `texts` that
//! functions compute later. The first two find their entries through `slots`.

pub(crate) mod facts;
pub(crate) mod slots;
pub(crate) mod texts;
pub(crate) mod values;
