//! Checks against public data that is not part of the project. `RADIIPOL_SHARED` names its folder.
#![cfg(feature = "cli")]

use radiipol::io::Report;

use crate::support::process::{BACKENDS, eig, pipe};

pub fn path(name: &str) -> String {
    format!(
        "{}/{name}",
        std::env::var("RADIIPOL_SHARED").expect("RADIIPOL_SHARED names the folder of data")
    )
}

/// The report on `NAME.mtx`, which must pass the checker against `reference` if that file exists.
fn checked(name: &str, reference: &str, options: &str) -> Report {
    let outcome = eig(&path(&format!("{name}.mtx")), &format!("--json {options}"), "");
    let reference = path(&format!("{name}.{reference}"));
    if std::fs::exists(&reference).unwrap() {
        let check =
            pipe("python3", &[&path("tools/check_report.py"), &reference], outcome.out.as_bytes());
        assert_eq!(check.code, 0, "{name} {options}: {}{}", check.out, check.err);
    }
    outcome.report()
}

#[test]
#[ignore = "needs RADIIPOL_SHARED"]
fn matrices_from_applications_are_isolated_on_every_backend() {
    for name in [
        "bfw62a", "west0067", "bcsstk01", "tols90", "olm100", "rw136", "lund_a", "bwm200",
        "west0479",
    ] {
        assert!(std::fs::exists(path(&format!("corpus/{name}.ref"))).unwrap());
        for backend in BACKENDS {
            let report = checked(&format!("corpus/{name}"), "ref", &format!("--backend {backend}"));
            assert_eq!(report.regions.len(), report.order, "{name} on {backend}");
        }
    }
}
