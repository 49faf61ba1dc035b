//! Tells the binary where the Z3 library is, so that it runs with no environment set.

use std::env;

fn main() {
    // An archive sets its own, relative path; otherwise it is where Z3 was linked from.
    let variables = ["OSCSAT_RPATH", "Z3_LIBRARY_PATH_OVERRIDE"];
    variables.iter().for_each(|name| println!("cargo::rerun-if-env-changed={name}"));
    if let Some(path) = variables.iter().find_map(|name| env::var(name).ok())
        && env::var_os("CARGO_CFG_UNIX").is_some()
    {
        println!("cargo::rustc-link-arg=-Wl,-rpath,{path}");
    }
}
