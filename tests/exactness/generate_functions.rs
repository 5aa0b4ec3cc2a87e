//! Random databases whose constraints join and key their rows on functions. They invent no value.

use fastrand::Rng;

use crate::case::{Case, Fact, Formula, Statement, Term, Value};

const LETTERS: [char; 4] = ['a', 'A', 'b', 'B'];

pub(crate) fn database(random: &mut Rng) -> Case {
    let constants = LETTERS.map(Value::Symbol).to_vec();
    let mut case =
        Case { constants, trust: vec![0, 1], backwards: random.bool(), ..Case::default() };
    for _ in 0..random.usize(3..=7) {
        let (name, arity) = [('p', 1), ('r', 2), ('r', 2)][random.usize(..3)];
        let values: Vec<Value> = (0..arity).map(|_| letter(random)).collect();
        let (source, time) = (Some(random.usize(..2)), None);
        case.statements.push(Statement { fact: Fact::new(name, values), source, time });
    }
    case.constraints = (0..random.usize(1..=2)).map(|_| constraint(random)).collect();
    let link = Formula::Compare("=", call(random, 0), call(random, 1));
    case.queries.push(Formula::And(vec![atom('p', &[0]), atom('r', &[1, 2]), link]));
    case
}

fn constraint(random: &mut Rng) -> Formula {
    let implies = |body, head| Formula::Implies(Box::new(Formula::And(body)), Box::new(head));
    let equal = |left, right| Formula::Compare("=", left, right);
    let alike = |random: &mut Rng, left, right| {
        let mut same = random.clone();
        let first = call(random, left);
        equal(first, call(if random.u8(..4) > 0 { &mut same } else { random }, right))
    };
    match random.u8(..7) {
        0..=2 => {
            let [left, right] = [[0, 2], [1, 3]][usize::from(random.u8(..4) > 0)];
            let mut body = vec![atom('r', &[0, 1]), atom('r', &[2, 3]), alike(random, 0, 2)];
            match random.u8(..6) {
                0 => body.push(alike(random, 1, 3)),
                1 => body.push(equal(call(random, 0), Term::Variable(3))),
                2 => {
                    body.push(Formula::Compare("\\=", call(random, 0), Term::Value(letter(random))))
                }
                _ => {}
            }
            implies(body, equal(Term::Variable(left), Term::Variable(right)))
        }
        3 => {
            let body = vec![atom('p', &[0]), atom('r', &[1, 2]), alike(random, 0, 1)];
            Formula::Not(Box::new(Formula::And(body)))
        }
        4 => implies(vec![atom('r', &[0, 1])], Formula::Atom('p', vec![call(random, 1)])),
        5 => implies(
            vec![atom('p', &[0])],
            Formula::Atom('r', vec![call(random, 0), call(random, 0)]),
        ),
        _ => {
            let distance = Term::Call("#distance", vec![call(random, 0), call(random, 1)]);
            implies(
                vec![atom('r', &[0, 1])],
                Formula::Compare(">", distance, Term::Value(Value::Integer(0))),
            )
        }
    }
}

fn call(random: &mut Rng, variable: u8) -> Term {
    let inner = if random.u8(..4) == 0 { call(random, variable) } else { Term::Variable(variable) };
    Term::Call(if random.bool() { "#lower" } else { "#upper" }, vec![inner])
}

fn atom(name: char, variables: &[u8]) -> Formula {
    Formula::Atom(name, variables.iter().copied().map(Term::Variable).collect())
}

fn letter(random: &mut Rng) -> Value {
    Value::Symbol(LETTERS[random.usize(..LETTERS.len())])
}
