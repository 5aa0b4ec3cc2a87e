//! Pugh's Omega test: an integer solution of linear equalities and inequalities, bounded or not.

use std::collections::BTreeMap;

use super::linear::{Atom, Linear, Sign, checked};
use crate::Stop;
use crate::sldnfa::limits::Budget;

type Model = Option<Vec<i128>>;

/// The atoms are equalities and inequalities. An unknown that is free to choose is near zero.
pub(super) fn solve(atoms: Vec<Atom>, unknowns: usize, budget: &Budget<'_>) -> Result<Model, Stop> {
    budget.spend(1 + atoms.len())?;
    let Some(atoms) = normalise(atoms) else { return Ok(None) };
    if let Some((_, equality)) = atoms.iter().find(|(sign, _)| *sign == Sign::Zero) {
        return eliminate_equality(&atoms, equality, unknowns, budget);
    }
    // For each unknown: its lower and upper bounds, and whether either has a coefficient beyond 1.
    let mut sides: BTreeMap<usize, [(usize, bool); 2]> = BTreeMap::new();
    for &(unknown, coefficient) in atoms.iter().flat_map(|(_, form)| &form.terms) {
        let side = &mut sides.entry(unknown).or_default()[usize::from(coefficient > 0)];
        *side = (side.0 + 1, side.1 || coefficient.abs() > 1);
    }
    match sides
        .into_iter()
        .min_by_key(|(_, [lower, upper])| (lower.1 && upper.1, lower.0 * upper.0))
    {
        Some((unknown, [lower, upper])) => {
            eliminate_bounds(&atoms, unknown, !(lower.1 && upper.1), unknowns, budget)
        }
        None => Ok(Some(vec![0; unknowns])),
    }
}

/// Divides each atom by its coefficients' divisor, and keeps the tightest of parallel inequalities.
fn normalise(atoms: Vec<Atom>) -> Option<Vec<Atom>> {
    let mut equalities = vec![];
    let mut inequalities: BTreeMap<Vec<(usize, i128)>, i128> = BTreeMap::new();
    for (sign, mut form) in atoms {
        let divisor = form.divisor();
        if divisor == 0 {
            sign.accepts(form.constant).then_some(())?;
            continue;
        }
        form.terms.iter_mut().for_each(|term| term.1 /= divisor);
        if sign == Sign::Zero {
            (form.constant % divisor == 0).then_some(())?;
            equalities.push((sign, Linear { constant: form.constant / divisor, ..form }));
        } else {
            let constant = -(-form.constant).div_euclid(divisor);
            inequalities
                .entry(form.terms)
                .and_modify(|tightest| *tightest = constant.max(*tightest))
                .or_insert(constant);
        }
    }
    equalities.extend(
        inequalities
            .into_iter()
            .map(|(terms, constant)| (Sign::AtMostZero, Linear { terms, constant })),
    );
    Some(equalities)
}

/// Solves for an unknown whose coefficient is 1. Otherwise a change of that unknown shrinks the
/// other coefficients, as in Euclid's algorithm.
fn eliminate_equality(
    atoms: &[Atom],
    equality: &Linear,
    unknowns: usize,
    budget: &Budget<'_>,
) -> Result<Model, Stop> {
    let Some(&(unknown, coefficient)) = equality.terms.iter().min_by_key(|term| term.1.abs())
    else {
        return Ok(None);
    };
    // The unknown is replaced by itself plus this.
    let shift = if coefficient.abs() == 1 {
        equality.affine(-coefficient, 0)?
    } else {
        let others = equality
            .terms
            .iter()
            .filter(|term| term.0 != unknown)
            .map(|&(other, factor)| (other, -(factor / coefficient)));
        Linear { terms: others.collect(), constant: 0 }
    };
    let shifted = atoms
        .iter()
        .map(|(sign, form)| Ok((*sign, form.combine(1, &shift, form.coefficient(unknown))?)));
    let Some(mut model) = solve(shifted.collect::<Result<_, Stop>>()?, unknowns, budget)? else {
        return Ok(None);
    };
    model[unknown] += shift.value(&model)?;
    Ok(Some(model))
}

/// A solution in the dark shadow extends to the unknown. Any other lies close to a lower bound.
fn eliminate_bounds(
    atoms: &[Atom],
    unknown: usize,
    exact: bool,
    unknowns: usize,
    budget: &Budget<'_>,
) -> Result<Model, Stop> {
    let with_sign = |sign: i128| {
        atoms
            .iter()
            .map(|(_, form)| (form, form.coefficient(unknown)))
            .filter(move |(_, coefficient)| coefficient.signum() == sign)
    };
    let shadow = |dark: bool| -> Result<Vec<Atom>, Stop> {
        let mut shadow: Vec<Atom> =
            with_sign(0).map(|(form, _)| (Sign::AtMostZero, form.clone())).collect();
        for (lower, a) in with_sign(-1) {
            budget.spend(atoms.len() / 4)?;
            for (upper, b) in with_sign(1) {
                let margin = if dark { checked((-a - 1).checked_mul(b - 1))? } else { 0 };
                shadow.push((Sign::AtMostZero, lower.combine(b, upper, -a)?.affine(1, margin)?));
            }
        }
        Ok(shadow)
    };
    if let Some(mut model) = solve(shadow(true)?, unknowns, budget)? {
        model[unknown] = 0;
        let (mut low, mut high) = (i128::MIN, i128::MAX);
        for (form, coefficient) in with_sign(-1).chain(with_sign(1)) {
            let room = (-form.value(&model)?).div_euclid(coefficient.abs());
            (low, high) =
                if coefficient < 0 { (low.max(-room), high) } else { (low, high.min(room)) };
        }
        model[unknown] = 0.max(low).min(high);
        return Ok(Some(model));
    }
    if exact || solve(shadow(false)?, unknowns, budget)?.is_none() {
        return Ok(None);
    }
    let largest = with_sign(1).map(|(_, coefficient)| coefficient).max().unwrap_or(1);
    for (lower, a) in with_sign(-1) {
        for distance in 0..=(checked(largest.checked_mul(-a))? - largest + a).div_euclid(largest) {
            let splinter = atoms.iter().cloned().chain([(Sign::Zero, lower.affine(1, distance)?)]);
            if let Some(model) = solve(splinter.collect(), unknowns, budget)? {
                return Ok(Some(model));
            }
        }
    }
    Ok(None)
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::{Config, RngSeed};

    use super::*;
    use crate::Control;

    proptest! {
        #![proptest_config(Config { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 500, ..Config::default() })]

        #[test]
        fn agrees_with_trying_every_value(rows in prop::collection::vec((0..5, [-7..8i128, -7..8, -7..8], -20..21i128), 1..5)) {
            let form = |coefficients: [i128; 3], constant| Linear { terms: (0..).zip(coefficients).filter(|term| term.1 != 0).collect(), constant };
            let mut atoms: Vec<Atom> = rows.iter().map(|&(kind, row, constant)| (if kind == 0 { Sign::Zero } else { Sign::AtMostZero }, form(row, constant))).collect();
            atoms.extend((0..3).flat_map(|at| [1, -1].map(|factor| (Sign::AtMostZero, Linear::unknown(at).affine(factor, -4).unwrap()))));
            let holds = |model: &[i128]| atoms.iter().all(|(sign, form)| sign.accepts(form.value(model).unwrap()));
            let exists = (0..729).any(|n| holds(&[n % 9 - 4, n / 9 % 9 - 4, n / 81 - 4]));
            let model = solve(atoms.clone(), 3, &Budget::new(&Control::default(), u64::MAX)).unwrap();
            prop_assert_eq!(model.map(|model| holds(&model)), exists.then_some(true));
        }
    }
}
