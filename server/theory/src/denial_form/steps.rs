//! The Lloyd-Topor transformation retold for a reader, one named rule at a time.
//!
//! `lloyd_topor` does all of it in one pass that stays linear in size. These steps make the same
//! choices on whole formulas, and a test holds them to its result.

use crate::logic::formula::{Formula, Node};
use crate::logic::lloyd_topor::SPLIT_BESIDE;
use crate::{ConstraintId, Notation, Program, VariableId};

/// Each `<->` doubles its operands, so past this many connectives the steps are not shown.
const LARGEST: usize = 2_000;

const IMPLICATIONS: &str = "Write each equivalence as two implications";
const CASES: &str = "Write each equivalence as two cases: both sides hold, or neither does";
const DISJUNCTIONS: &str = "Write each implication as a disjunction";
const COUNTEREXAMPLES: &str = "Write each universal as the absence of a counterexample";
const INWARD: &str = "Move the negations inward";
const SPLIT: &str = "Make one denial for each alternative";
const IMPLICIT: &str = "Drop a denial's own quantifiers, since its variables are universal";
const TRUTHS: &str = "Leave out `true`, and each denial that needs `false`";
const NAME: &str = "Name each subformula that is not a literal";
const AT_ONCE: &str = "Apply all the rules at once, since the steps would be too long to read";

impl Program {
    /// The steps of the Lloyd-Topor transformation, each as its rule and its result in lines.
    pub fn denial_steps(
        &self,
        constraint: ConstraintId,
        notation: Notation,
    ) -> Vec<(&'static str, Vec<String>)> {
        let written = &self.constraints[constraint.index()];
        let first = if written.is_denial {
            "Start from the denial"
        } else {
            "Deny that the constraint fails"
        };
        let arrow = notation.pick(":-", "←");
        let mut names = written.variables.clone();
        let mut steps: Vec<(&'static str, Vec<String>)> = vec![];
        let derived = derive(first, &written.denied);
        for (rule, bodies) in &derived {
            if *rule == IMPLICIT {
                bodies.iter().for_each(|body| keep_apart(body, &mut names));
            }
            let printer = self.printer(&names, notation);
            let mut lines: Vec<String> =
                bodies.iter().map(|body| format!("{arrow} {}", printer.formula(body, 0))).collect();
            if lines.is_empty() {
                lines.push(format!("{arrow} false"));
            }
            if steps.last().is_none_or(|(_, before)| *before != lines) {
                steps.push((rule, lines));
            }
        }
        let form = self.denial_form(constraint, notation);
        match steps.last_mut() {
            _ if expanded_size(&written.denied) > LARGEST => steps.push((AT_ONCE, form)),
            _ if !form.iter().all(|line| line.starts_with(arrow)) => steps.push((NAME, form)),
            // The two differ at most in their periods, and in the order of some literals.
            Some((rule, lines)) if *rule != first => *lines = form,
            _ => {}
        }
        steps
    }
}

/// Each rule, and the bodies of the denials after it. A rule may change nothing.
fn derive(first: &'static str, start: &Formula) -> Vec<(&'static str, Vec<Formula>)> {
    let mut steps = vec![(first, vec![start.clone()])];
    if expanded_size(start) > LARGEST {
        return steps;
    }
    let mut apply = |name, rule: &dyn Fn(&Formula) -> Vec<Formula>| {
        let (_, before) = &steps[steps.len() - 1];
        let after: Vec<Formula> = before.iter().flat_map(rule).collect();
        steps.push((name, after.clone()));
        after
    };
    let mut bodies = vec![start.clone()];
    while bodies.iter().any(has_equivalence) {
        apply(IMPLICATIONS, &|body| vec![expand(body, true, false)]);
        bodies = apply(CASES, &|body| vec![expand(body, true, true)]);
    }
    apply(DISJUNCTIONS, &|body| vec![without_implications(body)]);
    apply(COUNTEREXAMPLES, &|body| vec![without_universals(body)]);
    bodies = apply(INWARD, &|body| vec![negations_inward(body, true)]);
    while bodies.iter().any(|body| is_disjunction(body) || has_own_quantifier(body)) {
        apply(SPLIT, &split);
        bodies = apply(IMPLICIT, &|body| vec![without_own_quantifiers(body)]);
    }
    apply(TRUTHS, &without_truths);
    apply(SPLIT, &distribute);
    apply(IMPLICIT, &|body| vec![without_own_quantifiers(body)]);
    apply(TRUTHS, &without_truths);
    steps
}

fn expanded_size(formula: &Formula) -> usize {
    let below = formula.children().into_iter().map(expanded_size).fold(0, usize::saturating_add);
    let copies = if matches!(formula.node, Node::Iff(..)) { 2 } else { 1 };
    below.saturating_mul(copies).saturating_add(1)
}

fn has_equivalence(formula: &Formula) -> bool {
    matches!(formula.node, Node::Iff(..)) || formula.children().into_iter().any(has_equivalence)
}

/// A formula's top node around changed children.
fn rebuild(formula: &Formula, change: impl Fn(&Formula) -> Formula) -> Node {
    let boxed = |inner: &Formula| Box::new(change(inner));
    match &formula.node {
        Node::Not(inner) => Node::Not(boxed(inner)),
        Node::And(parts) => Node::And(parts.iter().map(&change).collect()),
        Node::Or(parts) => Node::Or(parts.iter().map(&change).collect()),
        Node::Implies(left, right) => Node::Implies(boxed(left), boxed(right)),
        Node::Iff(left, right) => Node::Iff(boxed(left), boxed(right)),
        Node::Forall(variables, inner) => Node::Forall(variables.clone(), boxed(inner)),
        Node::Exists(variables, inner) => Node::Exists(variables.clone(), boxed(inner)),
        leaf => leaf.clone(),
    }
}

fn not(formula: Formula) -> Formula {
    let location = formula.location;
    Node::Not(Box::new(formula)).at(location)
}

/// Rewrites the outermost equivalences that will have the sign `wanted` once the negations have
/// moved. Either way, what comes of one is a disjunction of two conjunctions.
fn expand(formula: &Formula, positive: bool, wanted: bool) -> Formula {
    let at = |node: Node| node.at(formula.location);
    at(match &formula.node {
        Node::Iff(..) if positive != wanted => return formula.clone(),
        Node::Iff(left, right) if positive => {
            let both = vec![(**left).clone(), (**right).clone()];
            let neither = both.iter().cloned().map(not).collect();
            Node::Or(vec![at(Node::And(both)), at(Node::And(neither))])
        }
        Node::Iff(left, right) => Node::And(vec![
            at(Node::Implies(left.clone(), right.clone())),
            at(Node::Implies(right.clone(), left.clone())),
        ]),
        Node::Implies(left, right) => Node::Implies(
            Box::new(expand(left, !positive, wanted)),
            Box::new(expand(right, positive, wanted)),
        ),
        node => {
            // A negation stops at a quantifier, which ends as an existential.
            let inside = match node {
                Node::Not(_) => !positive,
                Node::Exists(..) => true,
                Node::Forall(..) => false,
                _ => positive,
            };
            rebuild(formula, |child| expand(child, inside, wanted))
        }
    })
}

fn without_implications(formula: &Formula) -> Formula {
    let node = match rebuild(formula, without_implications) {
        Node::Implies(left, right) => Node::Or(vec![not(*left), *right]),
        node => node,
    };
    node.at(formula.location)
}

fn without_universals(formula: &Formula) -> Formula {
    match rebuild(formula, without_universals) {
        Node::Forall(variables, inner) => {
            not(Node::Exists(variables, Box::new(not(*inner))).at(formula.location))
        }
        node => node.at(formula.location),
    }
}

/// De Morgan's laws. A negation stops at an existential, which an auxiliary predicate will name.
fn negations_inward(formula: &Formula, positive: bool) -> Formula {
    let node = match &formula.node {
        Node::Not(inner) => return negations_inward(inner, !positive),
        Node::Truth(value) => Node::Truth(*value == positive),
        Node::Goal(sign, goal) => Node::Goal(*sign == positive, goal.clone()),
        Node::And(_) | Node::Or(_) => {
            match rebuild(formula, |child| negations_inward(child, positive)) {
                Node::And(parts) if !positive => Node::Or(parts),
                Node::Or(parts) if !positive => Node::And(parts),
                node => node,
            }
        }
        _ if positive => rebuild(formula, |child| negations_inward(child, true)),
        _ => return not(negations_inward(formula, true)),
    };
    node.at(formula.location)
}

fn conjuncts(formula: &Formula) -> Vec<Formula> {
    match &formula.node {
        Node::And(parts) => parts.iter().flat_map(conjuncts).collect(),
        _ => vec![formula.clone()],
    }
}

fn conjunction(mut parts: Vec<Formula>, like: &Formula) -> Formula {
    match parts.len() {
        0 => Node::Truth(true).at(like.location),
        1 => parts.remove(0),
        _ => Node::And(parts).at(like.location),
    }
}

fn is_disjunction(formula: &Formula) -> bool {
    matches!(formula.node, Node::Or(_))
}

fn split(body: &Formula) -> Vec<Formula> {
    match &body.node {
        Node::Or(parts) => parts.iter().flat_map(split).collect(),
        _ => vec![body.clone()],
    }
}

/// As [`split`], but through existentials too, each of which is repeated.
fn alternatives(formula: &Formula) -> Vec<Formula> {
    match &formula.node {
        Node::Or(parts) => parts.iter().flat_map(alternatives).collect(),
        Node::Exists(variables, inner) => {
            let quantify = |it| Node::Exists(variables.clone(), Box::new(it)).at(formula.location);
            alternatives(inner).into_iter().map(quantify).collect()
        }
        _ => vec![formula.clone()],
    }
}

fn distribute(body: &Formula) -> Vec<Formula> {
    let parts = conjuncts(body);
    let disjunctions: Vec<usize> =
        (0..parts.len()).filter(|&at| is_disjunction(&parts[at])).collect();
    match disjunctions[..] {
        [at] if parts.len() <= SPLIT_BESIDE + 1 => {
            let with = |one| conjunction([&parts[..at], &[one], &parts[at + 1..]].concat(), body);
            alternatives(&parts[at]).into_iter().map(with).collect()
        }
        _ => vec![body.clone()],
    }
}

fn has_own_quantifier(body: &Formula) -> bool {
    conjuncts(body).iter().any(|part| matches!(part.node, Node::Exists(..)))
}

fn without_own_quantifiers(body: &Formula) -> Formula {
    match &body.node {
        Node::Exists(_, inner) => without_own_quantifiers(inner),
        Node::And(_) => rebuild(body, without_own_quantifiers).at(body.location),
        _ => body.clone(),
    }
}

fn without_truths(body: &Formula) -> Vec<Formula> {
    let mut parts = conjuncts(body);
    if parts.iter().any(|part| matches!(part.node, Node::Truth(false))) {
        return vec![];
    }
    parts.retain(|part| !matches!(part.node, Node::Truth(true)));
    vec![conjunction(parts, body)]
}

/// Two variables of one name would become one when their quantifiers go.
fn keep_apart(body: &Formula, names: &mut [String]) {
    let free = body.free_variables();
    for (at, variable) in free.iter().enumerate() {
        let name = names[variable.index()].clone();
        let is_namesake = |other: &VariableId| names[other.index()] == name;
        if name != "_" && free[..at].iter().any(is_namesake) {
            let fresh = (2..).map(|count| format!("{name}{count}")).find(|it| !names.contains(it));
            names[variable.index()] = fresh.unwrap_or(name);
        }
    }
}

#[cfg(test)]
mod tests {
    use alp_syntax::Parse;

    use super::*;
    use crate::{Builder, File, FileId, Goal, Term};

    /// Every connective, with each of these in each of its places.
    fn around(inner: &[String]) -> Vec<String> {
        let mut formulas = vec![];
        for it in inner {
            formulas.extend(["not", "forall X:", "exists X:"].map(|word| format!("({word} {it})")));
            for connective in [",", ";", "->", "<->"] {
                formulas.push(format!("({it} {connective} q(X))"));
                formulas.push(format!("(r {connective} {it})"));
            }
        }
        formulas
    }

    /// Over the values 0 and 1. `world` has two bits for each predicate, and `values` one for each
    /// variable.
    fn holds(formula: &Formula, world: u32, values: u32) -> bool {
        let sub = |inner: &Formula| holds(inner, world, values);
        match &formula.node {
            Node::Truth(value) => *value,
            Node::Goal(sign, Goal::Atom(atom)) => {
                let value = match atom.arguments.first() {
                    Some(Term::Variable(variable)) => values >> variable.0 & 1,
                    _ => 0,
                };
                (world >> (2 * atom.predicate.0 + value) & 1 == 1) == *sign
            }
            Node::Goal(..) => unreachable!(),
            Node::Not(inner) => !sub(inner),
            Node::And(parts) => parts.iter().all(sub),
            Node::Or(parts) => parts.iter().any(sub),
            Node::Implies(left, right) => !sub(left) || sub(right),
            Node::Iff(left, right) => sub(left) == sub(right),
            Node::Exists(variables, inner) => some(variables, inner, world, values, true),
            Node::Forall(variables, inner) => !some(variables, inner, world, values, false),
        }
    }

    fn some(open: &[VariableId], body: &Formula, world: u32, values: u32, sign: bool) -> bool {
        let Some((first, rest)) = open.split_first() else {
            return holds(body, world, values) == sign;
        };
        let both = [values | 1 << first.0, values & !(1 << first.0)];
        both.into_iter().any(|values| some(rest, body, world, values, sign))
    }

    #[test]
    fn each_step_keeps_the_meaning_and_the_last_is_the_denial_form() {
        let leaves = ["p(X)", "true", "false"].map(String::from);
        let two_deep = around(&around(&leaves));
        let three_deep = around(&around(&around(&leaves[..1])));
        for text in two_deep.iter().chain(&three_deep).map(|formula| format!("c: {formula}.")) {
            let parse = Parse::new(&*text);
            let program = Builder::new(&[File { id: FileId(0), parse: &parse }]).finish();
            let steps = derive("", &program.constraints[0].denied);
            let meaning = |bodies: &[Formula]| -> Vec<bool> {
                let open: Vec<_> = bodies.iter().map(|it| (it.free_variables(), it)).collect();
                let broken = |world| open.iter().any(|(free, it)| some(free, it, world, 0, true));
                (0..64).step_by(3).map(broken).collect()
            };
            let meant = meaning(&steps[0].1);
            for (rule, bodies) in &steps {
                assert_eq!(meaning(bodies), meant, "{rule} in {text}");
            }
            let is_literal = |part: &Formula| !matches!(part.node, Node::Truth(_));
            let sizes = |bodies: &[Formula]| -> Vec<usize> {
                bodies
                    .iter()
                    .map(|it| conjuncts(it).into_iter().filter(is_literal).count())
                    .collect()
            };
            let mut told = sizes(&steps[steps.len() - 1].1);
            let mut made: Vec<usize> =
                program.denials.iter().map(|it| it.clause.body.len()).collect();
            told.sort_unstable();
            made.sort_unstable();
            assert_eq!(told, made, "{text}");
        }
    }
}
