//! The components of a problem: its pieces that share no variable.

use petgraph::unionfind::UnionFind;

use super::problem::{Lit, Member, Order, Problem, Role, Var};
use crate::lists::Lists;

const SMALL: u32 = 16;

pub(crate) struct Components {
    whole: Problem,
    /// By variable of the whole, its component and its number there.
    homes: Vec<(u32, Var)>,
    vars: Lists<Var>,
    clauses: Lists<u32>,
    classes: Lists<u32>,
    floors: Lists<u32>,
    large: usize,
}

impl Components {
    /// The problem has no empty clause.
    pub(crate) fn new(whole: Problem) -> Components {
        let mut sets = UnionFind::<Var>::new(whole.roles.len());
        for (clause, lit) in whole.clauses.entries() {
            sets.union(whole.clauses.get(clause)[0].var(), lit.var());
        }
        for (class, member) in whole.classes.entries() {
            sets.union(whole.classes.get(class)[0].absent.var(), member.absent.var());
        }
        let mut numbers = vec![None; whole.roles.len()];
        let mut sizes: Vec<u32> = vec![];
        let homes = whole.vars().map(|var| {
            let component = *numbers[sets.find_mut(var) as usize].get_or_insert_with(|| {
                sizes.push(0);
                sizes.len() - 1
            });
            sizes[component] += 1;
            (component as u32, sizes[component] - 1)
        });
        let homes: Vec<(u32, Var)> = homes.collect();
        let home = |lit: Lit| homes[lit.var() as usize].0;
        let count = sizes.len();
        let vars = Lists::grouped(count, homes.iter().map(|home| home.0).zip(0..));
        let clauses = Lists::grouped(count, whole.clauses.iter().map(|c| home(c[0])).zip(0..));
        let classes =
            Lists::grouped(count, whole.classes.iter().map(|c| home(c[0].absent)).zip(0..));
        let floors = whole.floors.iter().zip(0..).filter_map(|(floor, at)| {
            let mut places = floor.changes.iter().chain(&floor.condition);
            let first = homes[floor.changes[0] as usize].0;
            places.all(|&var| homes[var as usize].0 == first).then_some((first, at))
        });
        let floors = Lists::grouped(count, floors);
        let large = sizes.iter().filter(|&&size| size > SMALL).count();
        Components { whole, homes, vars, clauses, classes, floors, large }
    }

    pub(crate) fn len(&self) -> usize {
        self.vars.len()
    }

    /// How many are large enough to have a great many solutions.
    pub(crate) fn large(&self) -> usize {
        self.large
    }

    pub(crate) fn variables(&self) -> usize {
        self.homes.len()
    }

    pub(crate) fn order(&self) -> Order {
        self.whole.order
    }

    pub(crate) fn home(&self, var: Var) -> (u32, Var) {
        self.homes[var as usize]
    }

    /// A component's variables in the whole, by their numbers in the component.
    pub(crate) fn vars(&self, component: u32) -> &[Var] {
        self.vars.get(component)
    }

    /// A component by itself. Components of one shape are equal, wherever they stand.
    pub(crate) fn problem(&self, component: u32) -> Problem {
        let local = |lit: Lit| lit.on(self.home(lit.var()).1);
        let mut problem = Problem::new(self.whole.order);
        problem.roles.extend(self.vars(component).iter().map(|&var| self.whole.role(var)));
        for &clause in self.clauses.get(component) {
            problem.clauses.push(self.whole.clauses.get(clause).iter().map(|&lit| local(lit)));
        }
        for &class in self.classes.get(component) {
            let members = self.whole.classes.get(class).iter();
            problem.classes.push(members.map(|m| Member { absent: local(m.absent), ..*m }));
        }
        for &floor in self.floors.get(component) {
            problem.floors.push(self.whole.floors[floor as usize].renamed(|var| self.home(var).1));
        }
        if problem.order == Order::Subset {
            close_gaps_between_levels(&mut problem.roles);
        }
        problem
    }
}

fn close_gaps_between_levels(roles: &mut [Role]) {
    let changes = roles.iter().filter(|role| role.is_change());
    let mut levels: Vec<u32> = changes.map(|role| role.level()).collect();
    levels.sort_unstable();
    levels.dedup();
    for role in roles {
        if let Role::Change { level, .. } = role {
            *level = levels.partition_point(|other| other < level) as u32;
        }
    }
}
