//! Counts and sums at sizes that the brute-force reference cannot reach, and what is said with them.

use serde_json::{Value, json};

use crate::folder::Folder;

/// The retractions of each option of the only conflict.
fn retractions(theory: &str, flags: &str) -> Vec<Vec<String>> {
    let run = Folder::with(theory).run(&format!("alp repair a.alp --format json {flags}"));
    let answer = run.exits(0).json();
    let options = answer["groups"][0]["options"].as_array().unwrap().iter();
    options.map(|option| serde_json::from_value(option["retract"].clone()).unwrap()).collect()
}

#[test]
fn a_cap_on_a_count_retracts_just_the_excess() {
    let facts: String = (0..40).map(|at| format!("enrolled(s{at}, ai). ")).collect();
    let theory = format!(
        "{facts} course(ai). enrolled(_, C) -> course(C). #no_insert course/1.
         course(C) -> #count(enrolled(_, C)) =< 20."
    );
    let options = retractions(&theory, "--prefer cardinality --limit 2");
    assert!(options.len() == 2 && options.iter().all(|it| it.len() == 20), "{options:?}");
}

#[test]
fn a_cap_on_a_sum_retracts_no_row_that_could_stay() {
    let mut random = fastrand::Rng::with_seed(1);
    let amounts: Vec<u32> = (0..24).map(|_| random.u32(100..9000)).collect();
    let (total, cap) = (amounts.iter().sum::<u32>(), 70_000);
    let facts = amounts.iter().enumerate().map(|(at, amount)| format!("spend({at}, {amount}). "));
    let theory =
        format!("{} #no_insert spend/2. #sum(A: spend(_, A)) =< {cap}.", String::from_iter(facts));
    let mut heaviest = amounts.clone();
    heaviest.sort_by_key(|&amount| std::cmp::Reverse(amount));
    let fewest = (0..).find(|&n| total - heaviest[..n].iter().sum::<u32>() <= cap).unwrap();
    for criterion in ["inclusion", "cardinality"] {
        let options = retractions(&theory, &format!("--prefer {criterion} --limit 1"));
        let amount = |fact: &String| fact.split([' ', ')']).nth(1).unwrap().parse().unwrap();
        let gone: Vec<u32> = options[0].iter().map(amount).collect();
        let left = total - gone.iter().sum::<u32>();
        assert!(left <= cap && gone.iter().all(|amount| left + amount > cap), "{gone:?}");
        assert!(criterion == "inclusion" || gone.len() == fewest, "{gone:?}");
    }
}

#[test]
fn an_invented_value_under_a_sum_leaves_the_list_open() {
    let folder =
        Folder::with("bill(b1, 10). line(1, b1, 4). bill(B, T) -> T = #sum(A: line(_, B, A)).");
    let answer = folder.run("alp repair a.alp --format json").exits(0).json();
    assert_eq!((&answer["complete"], &answer["count"]), (&json!(false), &Value::Null));
    assert_eq!(answer["groups"][0]["options"][0]["insert"], json!(["line(new1, b1, 6)"]));
}

#[test]
fn a_query_gives_the_range_of_an_aggregate() {
    let folder = Folder::with(
        "pay(ann, it, 5). pay(ann, it, 7). pay(bo, it, 1). pay(cy, hr, 2). team(it). team(hr).
         pay(P, _, A), pay(P, _, B) -> A = B. ?- team(T), S = #sum(A: pay(_, T, A)).",
    );
    let text = folder.run("alp query a.alp").exits(0).stdout;
    assert!(text.ends_with("  range     S from 6 to 8 where T = it\n"), "{text}");
    assert_eq!(
        folder.run("alp query a.alp --format json").exits(0).json()["queries"][0]["ranges"],
        json!([{"variable": "S", "bindings": {"T": "it"}, "least": "6", "greatest": "8"}])
    );
}
