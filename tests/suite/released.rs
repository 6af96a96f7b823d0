//! Scripts written against a release keep working: its flags, its JSON keys and its exit codes.
//!
//! In `fixtures/released`, `runs.json` holds command lines with what commit 357367d answered, and
//! `c6dac1c.json` those of that commit.
#![cfg(feature = "cli")]

use std::mem::discriminant;

use serde_json::Value;

use crate::support::process::{eig, pipe};

/// Every option of `radiipol eig --help` at 357367d, and the one alias.
const FLAGS: &str = "radius rel-radius radius-file binary64 hermitian pencil method require backend \
    precision max-precision threads vectors json save plot variable var pencil-variable \
    radius-variable decimal header index sum-duplicates max-order max-expansion";

/// The options that `eig`, `decide`, `range` and `svd` shared at c6dac1c.
const COMMON_FLAGS: &str = "backend binary64 decimal header hermitian index json max-expansion \
    max-order param pencil pencil-variable plain-products plot precision radius radius-file \
    radius-variable rel-radius sum-duplicates threads var variable";

/// These keys tell which way a search went, which may change.
const COURSE_OF_A_SEARCH: [&str; 4] = [".boxes", ".witness", ".piece", ".family"];

fn runs() -> Vec<Value> {
    serde_json::from_str(include_str!("../fixtures/released/runs.json")).unwrap()
}

/// Asserts that `new` has every key of `old`, with a value of the same kind. Numbers in strings may
/// be sharper, and an unknown verdict may be decided.
fn assert_extends(old: &Value, new: &Value, place: &str) {
    if COURSE_OF_A_SEARCH.iter().any(|key| place.ends_with(key)) {
        return assert_eq!(discriminant(old), discriminant(new), "{place}");
    }
    match (old, new) {
        (Value::Object(old), Value::Object(new)) => {
            for (key, value) in old {
                let place = format!("{place}.{key}");
                assert_extends(value, new.get(key).expect(&place), &place);
            }
        }
        (Value::Array(old), Value::Array(new)) => {
            assert_eq!(old.len(), new.len(), "{place}");
            old.iter().zip(new).for_each(|(old, new)| assert_extends(old, new, place));
        }
        (Value::String(old), Value::String(new)) => match old.parse::<f64>() {
            Ok(_) => assert!(new.parse::<f64>().is_ok(), "{place}"),
            Err(_) => {
                assert!(old == new || old == "unknown" || place.ends_with("reason"), "{place}")
            }
        },
        _ => assert_eq!(old, new, "{place}"),
    }
}

#[test]
fn released_command_lines_give_the_released_keys_and_exit_codes() {
    let folder = tempfile::tempdir().unwrap();
    for run in runs() {
        let text = |key: &str| run[key].as_str().unwrap();
        let is_built = (cfg!(has_inari) || !text("options").contains("inari"))
            && (cfg!(feature = "many-digits") || !text("options").contains("precision"));
        if !is_built {
            continue;
        }
        let options = text("options").replace("FOLDER", &folder.path().display().to_string());
        let outcome = eig(text("file"), &options, text("input"));
        assert_eq!(run["code"], outcome.code, "{options}: {}", outcome.err);
        assert_extends(&run["report"], &serde_json::from_str(&outcome.out).unwrap(), &options);
    }
}

#[test]
fn the_released_command_lines_use_every_released_flag() {
    let lines = Vec::from_iter(runs().iter().map(|run| run["options"].to_string())).join(" ");
    let used = Vec::from_iter(lines.split([' ', '"']));
    for flag in FLAGS.split_whitespace() {
        assert!(used.contains(&format!("--{flag}").as_str()), "{flag}");
    }
    let script = pipe(env!("CARGO_BIN_EXE_radiipol"), &["completions", "bash"], b"");
    assert!(script.code == 0 && script.out.contains("--rel-radius"));
}

#[test]
fn the_command_lines_of_the_second_release_give_its_keys_and_exit_codes() {
    let folder = tempfile::tempdir().unwrap();
    let runs: Vec<Value> =
        serde_json::from_str(include_str!("../fixtures/released/c6dac1c.json")).unwrap();
    for run in runs {
        let text = |key: &str| run[key].as_str().unwrap();
        if text("line").contains("precision") && !cfg!(feature = "many-digits") {
            continue;
        }
        let line = text("line").replace("FOLDER", &folder.path().display().to_string());
        let arguments = Vec::from_iter(line.split(' '));
        let outcome = pipe(env!("CARGO_BIN_EXE_radiipol"), &arguments, text("input").as_bytes());
        assert_eq!(run["code"], outcome.code, "{line}: {}", outcome.err);
        assert_extends(&run["report"], &serde_json::from_str(&outcome.out).unwrap(), &line);
    }
}

#[test]
fn each_command_keeps_the_options_of_the_second_release() {
    for (command, flags) in [
        ("eig", "max-precision method require save vectors"),
        ("decide", "budget margin piece"),
        ("range", "budget singular"),
        ("svd", "budget"),
    ] {
        let help = pipe(env!("CARGO_BIN_EXE_radiipol"), &[command, "--help"], b"").out;
        let listed = Vec::from_iter(help.split([' ', '\n', ',', ']']));
        for flag in COMMON_FLAGS.split_whitespace().chain(flags.split(' ')) {
            assert!(listed.contains(&format!("--{flag}").as_str()), "{command} --{flag}");
        }
    }
}
