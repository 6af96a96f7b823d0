//! Sets `cfg(has_inari)` on the targets where `Cargo.toml` pulls in inari.

use std::env;

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(has_inari)");
    let arch = env::var("CARGO_CFG_TARGET_ARCH").unwrap_or_default();
    let features = env::var("CARGO_CFG_TARGET_FEATURE").unwrap_or_default();
    let has = |name| features.split(',').any(|feature| feature == name);
    if arch == "aarch64" || (arch == "x86_64" && has("avx") && has("fma")) {
        println!("cargo::rustc-cfg=has_inari");
    }
}
