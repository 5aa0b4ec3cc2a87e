//! Tells a slip of the keys from a name that differs on purpose.

/// A name, prepared once so that it can be compared with thousands of others at a keystroke.
pub(super) struct Spelling {
    text: String,
    length: usize,
    initial: Option<char>,
    /// In lower case, without `_`.
    folded: String,
    unnumbered: String,
    /// As in `plan_b`.
    is_lettered: bool,
    /// A bit for each character of `folded`. One edit changes at most two of them.
    characters: u128,
}

impl Spelling {
    pub(super) fn new(name: &str) -> Spelling {
        let folded = name.replace('_', "").to_lowercase();
        Spelling {
            text: name.to_owned(),
            length: name.chars().count(),
            initial: name.chars().next(),
            unnumbered: name.replace(char::is_numeric, ""),
            is_lettered: name.rsplit_once('_').is_some_and(|(_, last)| last.len() == 1),
            characters: folded.chars().fold(0, |bits, it| bits | 1 << (it as u32 % u128::BITS)),
            folded,
        }
    }

    /// Short names differ on purpose, and so do numbered and lettered ones.
    pub(super) fn is_slip_for(&self, other: &Spelling) -> bool {
        let (shorter, longer) = (self.length.min(other.length), self.length.max(other.length));
        let same_initial = self.initial == other.initial;
        let most_edits = if same_initial && shorter >= 9 {
            2
        } else {
            usize::from(same_initial || shorter >= 6 || longer > shorter)
        };
        let unshared = (self.characters ^ other.characters).count_ones() as usize;
        if longer < 4
            || longer - shorter > 2
            || unshared > 2 * most_edits
            || self.text == other.text
        {
            return false;
        }
        let is_on_purpose =
            || self.is_lettered || other.is_lettered || self.unnumbered == other.unnumbered;
        self.folded == other.folded
            || (longer - shorter <= most_edits
                && !is_on_purpose()
                && strsim::osa_distance(&self.text, &other.text) <= most_edits)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn slips_and_names_that_differ_on_purpose() {
        let is_slip = |(one, other)| Spelling::new(one).is_slip_for(&Spelling::new(other));
        let slips = [
            ("techer", "teacher"),
            ("trsut", "trust"),
            ("worksIn", "works_in"),
            ("deportmant", "department"),
        ];
        assert_eq!(slips.map(is_slip), [true; 4]);
        let others = [
            ("cat", "car"),
            ("room", "room"),
            ("left", "heft"),
            ("day1", "day2"),
            ("plan_a", "plan_b"),
        ];
        assert_eq!(others.map(is_slip), [false; 5]);
    }
}
