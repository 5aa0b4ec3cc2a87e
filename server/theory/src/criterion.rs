//! The names of the preference criteria. The solver gives each its meaning.

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
pub enum Criterion {
    #[default]
    Inclusion,
    Cardinality,
    Trust,
    Newest,
    Votes,
    None,
}

impl Criterion {
    pub const ALL: [Criterion; 6] = [
        Criterion::Inclusion,
        Criterion::Cardinality,
        Criterion::Trust,
        Criterion::Newest,
        Criterion::Votes,
        Criterion::None,
    ];

    pub fn name(self) -> &'static str {
        match self {
            Criterion::Inclusion => "inclusion",
            Criterion::Cardinality => "cardinality",
            Criterion::Trust => "trust",
            Criterion::Newest => "newest",
            Criterion::Votes => "votes",
            Criterion::None => "none",
        }
    }

    pub fn from_name(name: &str) -> Option<Criterion> {
        Criterion::ALL.into_iter().find(|criterion| criterion.name() == name)
    }
}
