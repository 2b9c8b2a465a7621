//! Rebuilds when a bundled file changes, since the binary embeds them.

fn main() {
    println!("cargo::rerun-if-changed=rules");
    println!("cargo::rerun-if-changed=grammars");
}
