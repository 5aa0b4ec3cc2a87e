//! A ground repair problem: clauses and key classes over changes.

use crate::lists::Lists;

pub(crate) type Var = u32;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Lit(u32);

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Problem {
    pub order: Order,
    pub roles: Vec<Role>,
    pub clauses: Lists<Lit>,
    /// In each class, at most one block has a member that is present. Blocks are numbered from
    /// zero, and members stand in their order.
    pub classes: Lists<Member>,
    pub floors: Vec<Floor>,
}

/// So many of some changes are made if the condition holds. The clauses imply that already, but
/// only by counting, which a SAT solver cannot do in any useful time.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Floor {
    pub condition: Option<Var>,
    /// Each once.
    pub changes: Vec<Var>,
    pub least: usize,
}

/// The two forms of [`crate::preference::Preference`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Order {
    Cost,
    Subset,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) enum Role {
    /// True when the change is made. Under [`Order::Subset`] the cost only says which options to
    /// show first.
    Change { cost: u32, level: u32 },
    /// Stands for a demand. The clauses that hold it negated say what it demands.
    Helper,
    /// A helper in a recursive view, whose demands may not be met in a circle.
    Founded,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Member {
    pub absent: Lit,
    pub block: u32,
}

/// Something that takes more clauses: a problem, or a solver at work on one.
pub(crate) trait Clauses {
    fn variable(&mut self, role: Role) -> Var;
    fn clause(&mut self, clause: &[Lit]);
    /// Only a hint, which may be ignored.
    fn floor(&mut self, _floor: Floor) {}
}

impl Lit {
    pub(crate) fn new(var: Var, positive: bool) -> Lit {
        Lit(var << 1 | u32::from(!positive))
    }

    pub(crate) fn positive(var: Var) -> Lit {
        Lit::new(var, true)
    }

    pub(crate) fn negative(var: Var) -> Lit {
        Lit::new(var, false)
    }

    pub(crate) fn var(self) -> Var {
        self.0 >> 1
    }

    pub(crate) fn is_positive(self) -> bool {
        self.0 & 1 == 0
    }

    /// Less than twice the number of variables.
    pub(crate) fn code(self) -> u32 {
        self.0
    }

    /// The same sign on another variable.
    pub(crate) fn on(self, var: Var) -> Lit {
        Lit::new(var, self.is_positive())
    }
}

impl std::ops::Not for Lit {
    type Output = Lit;

    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

impl Role {
    pub(crate) fn is_change(self) -> bool {
        matches!(self, Role::Change { .. })
    }

    pub(crate) fn cost(self) -> u64 {
        if let Role::Change { cost, .. } = self { cost.into() } else { 0 }
    }

    pub(crate) fn level(self) -> u32 {
        if let Role::Change { level, .. } = self { level } else { 0 }
    }
}

impl Order {
    /// How much it takes to outweigh one change.
    pub(crate) fn strength(self, role: Role) -> u64 {
        match self {
            Order::Cost => role.cost(),
            Order::Subset => role.level().into(),
        }
    }

    /// How much it takes to outweigh two sets of changes together.
    pub(crate) fn combine(self, left: u64, right: u64) -> u64 {
        match self {
            Order::Cost => left.saturating_add(right),
            Order::Subset => left.max(right),
        }
    }
}

impl Problem {
    pub(crate) fn new(order: Order) -> Problem {
        let (clauses, classes) = (Lists::default(), Lists::default());
        Problem { order, roles: vec![], clauses, classes, floors: vec![] }
    }

    pub(crate) fn role(&self, var: Var) -> Role {
        self.roles[var as usize]
    }

    pub(crate) fn vars(&self) -> std::ops::Range<Var> {
        0..self.roles.len() as Var
    }

    pub(crate) fn size(&self) -> usize {
        self.clauses.items().len() + self.classes.items().len()
    }

    pub(crate) fn cost(&self, changes: &[Var]) -> u64 {
        changes.iter().map(|&var| self.role(var).cost()).sum()
    }

    /// The changes of each level in order, the highest level first.
    pub(crate) fn levels(&self) -> Vec<Vec<Var>> {
        let level = |&var: &Var| std::cmp::Reverse(self.role(var).level());
        let mut changes: Vec<Var> = self.vars().filter(|&var| self.role(var).is_change()).collect();
        changes.sort_by_key(level);
        changes.chunk_by(|a, b| level(a) == level(b)).map(<[Var]>::to_vec).collect()
    }

    /// Whether one more change never breaks anything.
    pub(crate) fn is_monotone(&self) -> bool {
        self.roles.iter().all(|role| role.is_change())
            && self.clauses.items().iter().all(|lit| lit.is_positive())
            && self.classes.items().iter().all(|member| member.absent.is_positive())
    }

    /// Adds an independent problem, and returns the number that its first variable gets.
    pub(crate) fn append(&mut self, other: &Problem) -> Var {
        let first = self.roles.len() as Var;
        let shift = |lit: Lit| lit.on(lit.var() + first);
        self.roles.extend(&other.roles);
        for clause in other.clauses.iter() {
            self.clauses.push(clause.iter().map(|&lit| shift(lit)));
        }
        for class in other.classes.iter() {
            self.classes.push(class.iter().map(|m| Member { absent: shift(m.absent), ..*m }));
        }
        self.floors.extend(other.floors.iter().map(|floor| floor.renamed(|var| var + first)));
        first
    }
}

impl Floor {
    pub(super) fn renamed(&self, rename: impl Fn(Var) -> Var) -> Floor {
        let changes = self.changes.iter().copied().map(&rename).collect();
        Floor { condition: self.condition.map(rename), changes, least: self.least }
    }
}

impl Clauses for Problem {
    fn variable(&mut self, role: Role) -> Var {
        self.roles.push(role);
        self.roles.len() as Var - 1
    }

    fn clause(&mut self, clause: &[Lit]) {
        self.clauses.push(clause.iter().copied());
    }

    fn floor(&mut self, floor: Floor) {
        self.floors.extend((self.order == Order::Cost).then_some(floor));
    }
}

pub(super) fn blocks(class: &[Member]) -> impl Iterator<Item = &[Member]> + Clone {
    class.chunk_by(|left, right| left.block == right.block)
}

/// Where a literal helps: in a clause, or as a member of a class.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) enum Place {
    Clause(u32),
    Class(u32, u32),
}

/// The places of each literal, by its code.
pub(super) fn places(problem: &Problem) -> Lists<Place> {
    let clauses = problem.clauses.entries().map(|(at, lit)| (lit.code(), Place::Clause(at)));
    let classes =
        problem.classes.entries().map(|(at, m)| (m.absent.code(), Place::Class(at, m.block)));
    Lists::grouped(2 * problem.roles.len(), clauses.chain(classes))
}
