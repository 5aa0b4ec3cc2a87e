//! Ten thousand interleaved edits, solves and cancels.

use serde_json::{Value, json};

use crate::client::Client;

const KEYS: usize = 6;
const STEPS: usize = 10_000;

/// Each key has some values, and so many ways to keep one.
struct Table {
    values: [usize; KEYS],
    is_broken: bool,
}

impl Table {
    fn line(&self, key: usize) -> String {
        let facts: String =
            (0..self.values[key]).map(|value| format!(" p({key}, {value}).")).collect();
        format!("/* {key} */{facts}\n")
    }

    /// A state that claims to be current must be right.
    fn check(&self, state: &Value) {
        if state["stale"] == false && !state["count"].is_null() {
            assert!(!self.is_broken, "{state}");
            assert_eq!(
                state["count"],
                self.values.iter().product::<usize>().to_string(),
                "{state}"
            );
        }
    }
}

#[test]
fn no_stale_result_passes_for_current_and_nothing_leaks() {
    let mut random = fastrand::Rng::with_seed(1);
    let mut table = Table { values: [1; KEYS], is_broken: false };
    let mut client = Client::start();
    let lines: String = (0..KEYS).map(|key| table.line(key)).collect();
    let uri = client.open("a.alp", &format!("p(K, A), p(K, B) -> A = B.\n{lines}% end\n"));
    let (mut current, mut early) = (0, None);
    for step in 0..STEPS {
        match random.u8(0..20) {
            0 => drop(client.command("alp.compute", &uri, json!({}))),
            1 => drop(client.command("alp.cancel", &uri, json!({}))),
            2 => drop(client.try_command("alp.nextOption", &uri, json!({}))),
            3 => client.replace(&uri, "% end", "% end"),
            4 => {
                let (old, new) =
                    if table.is_broken { ("q( % end", "% end") } else { ("% end", "q( % end") };
                client.replace(&uri, old, new);
                table.is_broken ^= true;
            }
            5..12 => {
                let state = client.command("alp.state", &uri, json!({}));
                current += usize::from(state["stale"] == false && !state["count"].is_null());
                table.check(&state);
            }
            _ => {
                let key = random.usize(0..KEYS);
                let old = table.line(key);
                table.values[key] = random.usize(1..4);
                client.replace(&uri, &old, &table.line(key));
            }
        }
        assert_eq!(client.all("window/showMessage"), [&Value::Null; 0]);
        client.received.clear();
        if step == STEPS / 4 {
            early = resources(&client);
        }
    }
    assert!(current > 20, "only {current} states were current");
    table.check(&client.compute(&uri));
    if let (Some((_, early)), Some((threads, late))) = (early, resources(&client)) {
        assert!(threads <= 16, "{threads} threads");
        assert!(late < early + 8 * 1024, "from {early} kB to {late} kB");
    } else {
        assert!(std::env::consts::OS != "linux", "the server's resources could not be read");
    }
}

/// The server's threads, and its resident memory in kB, where the system tells them.
fn resources(client: &Client) -> Option<(u64, u64)> {
    let status = std::fs::read_to_string(format!("/proc/{}/status", client.server.id())).ok()?;
    let field = |name| status.split_once(name)?.1.split_whitespace().next()?.parse().ok();
    Some((field("Threads:")?, field("VmRSS:")?))
}
