//! What the targets share. A panic does not end a run: its input is shrunk and saved, once for each kind.

#[path = "../../tests/suite/invariants.rs"]
pub mod invariants;
pub mod mutate;
pub mod pieces;

use std::{
    fs, panic,
    path::Path,
    sync::{Mutex, Once},
    time::{Duration, Instant},
};

use libfuzzer_sys::Corpus;

const SLOW: Duration = Duration::from_millis(100);
/// How long to shrink one input for. It must stay under the time after which libFuzzer reports a hang.
const SHRINKING: Duration = Duration::from_secs(3);

type Check = fn(&str, u8);

struct Failure {
    /// The place of the panic and the first word of its message, as a file name.
    kind: String,
    message: String,
}

fn failure(check: Check, source: &str, choice: u8) -> Option<Failure> {
    static FIRST: Mutex<Option<Failure>> = Mutex::new(None);
    static HOOK: Once = Once::new();
    HOOK.call_once(|| {
        panic::set_hook(Box::new(|panic| {
            let place = panic.location().map(ToString::to_string).unwrap_or_default();
            let word = panic.payload_as_str().and_then(|message| message.split(' ').next()).unwrap_or_default();
            let kind = format!("{} {word:.24}", place.rsplit("src/").next().unwrap_or_default());
            let kind = kind.replace(|character: char| !character.is_ascii_alphanumeric(), "-");
            FIRST.lock().unwrap().get_or_insert(Failure { kind, message: panic.to_string() });
        }));
    });
    panic::catch_unwind(|| check(source, choice)).err().and_then(|_| FIRST.lock().unwrap().take())
}

/// Removes ever shorter runs of characters, as long as the input still fails.
fn shrink(source: &str, still_fails: impl Fn(&str) -> bool) -> String {
    let (start, mut kept) = (Instant::now(), source.chars().collect::<Vec<_>>());
    let halves = (5..16).rev().map(|power| 1 << power);
    for length in halves.chain((1..=24).rev()).chain((1..=24).rev()) {
        let mut at = 0;
        while at + length <= kept.len() && start.elapsed() < SHRINKING {
            if still_fails(&kept[..at].iter().chain(&kept[at + length..]).collect::<String>()) {
                kept.drain(at..at + length);
            } else {
                at += length / 8 + 1;
            }
        }
    }
    kept.into_iter().collect()
}

/// Checks one input, whose first byte chooses the options. One that is slow, as a runaway macro is until it meets its
/// limit, is not kept, or its offspring would take all the time.
pub fn try_input(target: &str, check: Check, data: &[u8]) -> Corpus {
    let Some((&choice, text)) = data.split_first() else { return Corpus::Reject };
    let (source, start) = (String::from_utf8_lossy(text), Instant::now());
    match failure(check, &source, choice) {
        None if start.elapsed() < SLOW => return Corpus::Keep,
        None => {}
        Some(found) => save(target, check, &source, choice, found),
    }
    Corpus::Reject
}

fn save(target: &str, check: Check, source: &str, choice: u8, found: Failure) {
    let folder = Path::new("artifacts").join(target);
    let path = folder.join(format!("panic-{}", found.kind));
    if path.exists() {
        return;
    }
    let alike = |source: &str| failure(check, source, choice).filter(|other| other.kind == found.kind);
    let small = shrink(source, |source| alike(source).is_some());
    let message = alike(&small).map_or(found.message, |failure| failure.message);
    let saved = fs::create_dir_all(&folder)
        .and_then(|()| fs::write(&path, [&[choice], small.as_bytes()].concat()))
        .and_then(|()| fs::write(path.with_extension("txt"), format!("{choice} {small:?}\n{message}\n")));
    saved.unwrap_or_else(|error| {
        eprintln!("cannot write {}: {error}", path.display());
        std::process::abort()
    });
}
