//! What `L..H` means, for both engines.

use alp_syntax::Number;

/// The least and the greatest integer between two numbers.
pub(crate) fn integers_between(low: Number, high: Number) -> (i128, i128) {
    let ((low, low_unit), (high, high_unit)) = (low.as_fraction(), high.as_fraction());
    (-(-low).div_euclid(low_unit), high.div_euclid(high_unit))
}
