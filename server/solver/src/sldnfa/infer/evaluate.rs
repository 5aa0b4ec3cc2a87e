//! Whether a conjunction holds if nothing more is abduced.
//!
//! A choice that is satisfied as things stand is *parked*: it is not made, and waits for an atom that
//! could break it. The evaluator tells whether that is so, and which absent atoms it rests on.
//!
//! ```text
//! must: (p, not a) ; b.       p is a fact, and a and b are abducible
//! it holds while a is absent, so it waits for a
//! only a branch that abduces a takes it up again, and then abduces b
//! ```
//!
//! A branch that ends with the choice still parked satisfies it. Making the choice could only have
//! added atoms, and every criterion prefers a set of changes to its supersets.

use rustc_hash::{FxHashMap, FxHashSet};

use super::rewrite::Rewriter;
use crate::Stop;
use crate::sldnfa::program::aggregates::equal_to_result;
use crate::sldnfa::program::goal::{Denial, Key, Literal, Relation};
use crate::sldnfa::program::term::Expr;

const STEPS: usize = 50_000;
const NESTING: usize = 200;

/// With invented values, a conjunction may hold for some of their values only.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Sense {
    Surely,
    Possibly,
}

pub(super) struct Evaluator<'a> {
    rewriter: Rewriter<'a>,
    /// The abducible atoms whose absence the result may rest on.
    pub(crate) absent: Vec<Literal>,
    /// The two senses might have given different results.
    pub(super) senses_may_differ: bool,
    steps: usize,
    nesting: usize,
    settled: FxHashMap<(Sense, Key), bool>,
    /// For each recursive stratum under evaluation, the atoms of this round not proved so far.
    rounds: FxHashMap<(Sense, u32), FxHashSet<Key>>,
    proved: usize,
    /// How many aggregates are under evaluation. They may take all the steps that the search has.
    aggregating: usize,
}

/// The ground instances of a tuple that a conjunction has been found to hold for.
#[derive(Default)]
struct Instances {
    found: Vec<Expr>,
    seen: FxHashSet<Expr>,
    /// There may be others, or these may be the same, for some invented values.
    is_uncertain: bool,
}

/// The error is `None` when the evaluator gave up. The search then makes the choice.
type Verdict = Result<bool, Option<Stop>>;

impl<'a> Evaluator<'a> {
    pub(crate) fn new(rewriter: Rewriter<'a>) -> Self {
        Evaluator {
            rewriter,
            absent: vec![],
            senses_may_differ: false,
            steps: 0,
            nesting: 0,
            settled: FxHashMap::default(),
            rounds: FxHashMap::default(),
            proved: 0,
            aggregating: 0,
        }
    }

    /// `None` if it gives up.
    pub(crate) fn holds(
        &mut self,
        sense: Sense,
        conjunction: Denial,
    ) -> Result<Option<bool>, Stop> {
        match self.any(sense, vec![conjunction]) {
            Ok(truth) => Ok(Some(truth)),
            Err(stop) => stop.map_or(Ok(None), Err),
        }
    }

    /// The result of an aggregate with a closed group, unless it depends on invented values.
    pub(super) fn result(&mut self, aggregate: &Literal) -> Result<Option<Expr>, Stop> {
        self.aggregate(aggregate).map(Some).or_else(|stop| stop.map_or(Ok(None), Err))
    }

    /// The ground elements that an aggregated atom surely has, as far as they are found.
    pub(super) fn sure_elements(
        &mut self,
        atom: Literal,
        element: Expr,
    ) -> Result<Vec<Expr>, Stop> {
        let mut instances = Instances::default();
        match self.instances(Sense::Surely, atom, element, &mut instances) {
            Err(Some(stop)) => Err(stop),
            _ => Ok(instances.found),
        }
    }

    /// Both senses are needed, since the result changes when an element comes and when one goes.
    fn aggregate(&mut self, call: &Literal) -> Result<Expr, Option<Stop>> {
        let rules = self.rewriter.rules;
        let (Relation::Aggregate(id), Some((_, group))) =
            (call.relation, call.arguments.split_last())
        else {
            return Err(None);
        };
        let (atom, element) = rules.element(id, group, call).ok_or(None)?;
        let (mut possible, mut sure) = (Instances::default(), Instances::default());
        self.instances(Sense::Possibly, atom.clone(), element.clone(), &mut possible)?;
        self.instances(Sense::Surely, atom, element, &mut sure)?;
        if possible.is_uncertain || possible.seen != sure.seen {
            return Err(None);
        }
        let (result, _) = rules.fold(id, &sure.found)?.pop().ok_or(None)?;
        if result.as_operation().is_none() { Ok(result) } else { Err(None) }
    }

    fn instances(
        &mut self,
        sense: Sense,
        atom: Literal,
        element: Expr,
        into: &mut Instances,
    ) -> Verdict {
        self.aggregating += 1;
        let verdict =
            self.walk(sense, vec![Denial::of([atom, Literal::tuple([element])])], Some(into));
        self.aggregating -= 1;
        verdict
    }

    fn any(&mut self, sense: Sense, pending: Vec<Denial>) -> Verdict {
        self.walk(sense, pending, None)
    }

    /// Ends at the first conjunction that holds, unless the instances of their tuple are wanted.
    fn walk(
        &mut self,
        sense: Sense,
        mut pending: Vec<Denial>,
        mut instances: Option<&mut Instances>,
    ) -> Verdict {
        let rules = self.rewriter.rules;
        while let Some(conjunction) = pending.pop() {
            self.rewriter.budget.spend(1 + conjunction.effort())?;
            self.steps += usize::from(self.aggregating == 0);
            if self.steps > STEPS {
                return Err(None);
            }
            let Some(conjunction) = self.rewriter.simplify(conjunction) else { continue };
            let literals = || conjunction.literals.iter().enumerate();
            if sense == Sense::Surely
                && conjunction.literals.first().is_some_and(Literal::is_equation)
            {
                self.senses_may_differ = true;
                continue;
            }
            let closed = literals().filter(|(_, literal)| {
                literal.relation.is_atom() && literal.is_closed() && !rules.is_stuck(literal)
            });
            if let Some((at, literal)) =
                closed.min_by_key(|(_, literal)| rules.is_recursive(literal.relation))
            {
                let inner = if literal.positive == (sense == Sense::Surely) {
                    Sense::Surely
                } else {
                    Sense::Possibly
                };
                if self.atom(inner, Literal { positive: true, ..literal.clone() })?
                    == literal.positive
                {
                    pending.push(conjunction.replace(at, []));
                }
            } else if let Some(at) = self.rewriter.next_aggregate(&conjunction) {
                let call = &conjunction.literals[at];
                let equation = equal_to_result(call, self.aggregate(call)?);
                pending.push(conjunction.replace(at, [equation]));
            } else if let Some((_, at)) = literals()
                .filter_map(|(at, literal)| Some((self.rewriter.rank(literal)?, at)))
                .min()
            {
                match self.rewriter.ranged(&conjunction, at) {
                    Some(ranged) => pending.push(ranged),
                    None if conjunction.literals[at].depth as usize > NESTING
                        && rules.is_recursive(conjunction.literals[at].relation) =>
                    {
                        return Err(None);
                    }
                    None => pending.extend(self.resolvents(sense, &conjunction, at)?),
                }
            } else if let Some(instances) = &mut instances {
                match &conjunction.literals[..] {
                    [tuple] if tuple.is_ground() => {
                        let element = &tuple.arguments[0];
                        instances.found.extend(
                            instances.seen.insert(element.clone()).then(|| element.clone()),
                        );
                    }
                    _ => instances.is_uncertain = true,
                }
            } else {
                self.senses_may_differ |= !conjunction.literals.is_empty();
                if conjunction.literals.is_empty() || sense == Sense::Possibly {
                    return Ok(true);
                }
            }
        }
        Ok(false)
    }

    /// Last first, as the stack takes them.
    fn resolvents(
        &mut self,
        sense: Sense,
        conjunction: &Denial,
        at: usize,
    ) -> Result<Vec<Denial>, Stop> {
        let literal = &conjunction.literals[at];
        if sense == Sense::Possibly && literal.relation.is_abducible() {
            self.absent.push(literal.clone());
        }
        let mut resolvents = self.rewriter.resolvents(conjunction, at)?;
        resolvents.reverse();
        Ok(resolvents)
    }

    /// A recursive atom is tabled: each round takes the atoms that it meets again as false, and
    /// rounds go on until one proves nothing new.
    fn atom(&mut self, sense: Sense, atom: Literal) -> Verdict {
        let rules = self.rewriter.rules;
        let stratum = match atom.relation {
            Relation::Holds(id)
                if rules.is_recursive(atom.relation) && rules.is_stratified(atom.relation) =>
            {
                rules.program.predicate(id).component
            }
            _ => return self.unfold(sense, &atom),
        };
        if let Some(&truth) = self.settled.get(&(sense, atom.key())) {
            return Ok(truth);
        }
        if let Some(open) = self.rounds.get_mut(&(sense, stratum)) {
            let truth = open.insert(atom.key()) && self.unfold(sense, &atom)?;
            if truth {
                self.settled.insert((sense, atom.key()), true);
                self.proved += 1;
            }
            return Ok(truth);
        }
        loop {
            let before = self.proved;
            self.rounds.insert((sense, stratum), FxHashSet::default());
            let truth = self.atom(sense, atom.clone())?;
            let open = self.rounds.remove(&(sense, stratum)).unwrap_or_default();
            if truth {
                return Ok(true);
            }
            if self.proved == before {
                self.settled.extend(open.into_iter().map(|key| ((sense, key), false)));
                return Ok(false);
            }
        }
    }

    fn unfold(&mut self, sense: Sense, atom: &Literal) -> Verdict {
        if self.nesting == NESTING {
            return Err(None);
        }
        self.nesting += 1;
        let resolvents =
            self.resolvents(sense, &Denial::of([Literal { depth: 0, ..atom.clone() }]), 0)?;
        let truth = self.any(sense, resolvents)?;
        self.nesting -= 1;
        Ok(truth)
    }
}
