//! Sets `cfg(inari)` on the targets where `Cargo.toml` depends on inari.
//!
//! The source cannot test the target's features itself, since rustdoc may be given other flags
//! than those by which Cargo chose the dependencies.

fn main() {
    let target = |key| std::env::var(format!("CARGO_CFG_TARGET_{key}")).unwrap_or_default();
    let has = |feature| target("FEATURE").split(',').any(|enabled| enabled == feature);
    let inari_compiles = match target("ARCH").as_str() {
        "x86_64" => has("fma"),
        "aarch64" => has("neon"),
        _ => false,
    };
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::rustc-check-cfg=cfg(inari)");
    if inari_compiles {
        println!("cargo::rustc-cfg=inari");
    }
}
