//! Tells a slip of the keys from a name that differs on purpose.

/// Whether one name looks like a slip for the other. Short names and numbered ones differ on purpose.
pub(super) fn is_slip(one: &str, other: &str) -> bool {
    let (lengths, initials) =
        ([one, other].map(|s| s.chars().count()), [one, other].map(|s| s.chars().next()));
    let (shorter, longer) = (lengths[0].min(lengths[1]), lengths[0].max(lengths[1]));
    if one == other || longer < 4 || longer - shorter > 2 {
        return false;
    }
    let fold = |name: &str| name.replace('_', "").to_lowercase();
    let unnumbered = |name: &str| name.replace(|c: char| c.is_numeric(), "");
    let suffix = |name: &'_ str| name.rsplit_once('_').is_some_and(|(_, last)| last.len() == 1);
    if fold(one) == fold(other) {
        return true;
    } else if unnumbered(one) == unnumbered(other) || suffix(one) || suffix(other) {
        return false;
    }
    match strsim::osa_distance(one, other) {
        1 => initials[0] == initials[1] || shorter >= 6 || longer > shorter,
        2 => initials[0] == initials[1] && shorter >= 9,
        _ => false,
    }
}
