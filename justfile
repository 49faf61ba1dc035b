# Run these through scripts/just, which installs `just` and Z3 first.

set positional-arguments

# List the recipes.
default:
    @just --list

# Build target/release/oscsat.
build:
    cargo build --release --locked --package oscsat

# Build oscsat and run it with the given arguments.
[no-cd]
run *args:
    @cargo run --quiet --release --locked --manifest-path "{{ justfile_directory() }}/Cargo.toml" --package oscsat -- "$@"

# Run any cargo command against the pinned Z3.
cargo *args:
    @cargo "$@"
