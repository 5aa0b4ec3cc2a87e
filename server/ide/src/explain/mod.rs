//! Why a repair is as it is, or why there is none.
