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

# Run all tests; with arguments, only cargo's that they select. They replay certificates with cvc5.
test *args:
    @scripts/debian cvc5
    cargo test --workspace --locked "$@"
    @[ $# -gt 0 ] || just test-python

# Run the tests that take under a minute together, for use while you work.
quick:
    @just test -- --skip fixtures:: --skip integers:: --skip lemmas:: --skip properties:: --skip prover:: \
        --skip finiteness:: --skip limits:: --skip resources:: --skip scopes:: --skip faults:: --skip no_engine_contradicts

# Build an unoptimised wheel, install it, and run pytest on it.
test-python *args:
    MATURIN_PEP517_ARGS="--profile dev" scripts/venv pip install --quiet --no-build-isolation --no-deps --force-reinstall .
    scripts/venv pytest --quiet "$@"

# Build the Python wheel, in target/wheels.
wheel:
    scripts/venv pip wheel --quiet --no-build-isolation --no-deps --wheel-dir target/wheels .
    @ls target/wheels/*.whl

# Check the formatting, the lints and the API docs.
lint:
    cargo fmt --all --check
    cargo check --workspace --locked
    cargo clippy --workspace --all-targets --features oscsat-fuzz/libfuzzer --locked -- -D warnings
    RUSTDOCFLAGS="-D warnings" cargo doc --workspace --exclude oscsat-python --lib --no-deps --locked
    scripts/venv ruff check
    scripts/venv ruff format --check
    scripts/venv mypy
    scripts/venv mypy --config-file= --ignore-missing-imports scripts/bench

# Measure oscsat beside its peers; `bench --help` lists the options.
bench *args: build
    @scripts/debian cvc5 mona time
    @PYTHONPATH="$OSCSAT_CACHE/python" python3 -c 'import matplotlib' 2>/dev/null || python3 -m pip install --quiet --target "$OSCSAT_CACHE/python" matplotlib==3.10.7
    @PYTHONPATH="$OSCSAT_CACHE/python" python3 scripts/bench "$@"

# Halve and double each effort, price and share; `sensitivity --help` lists the options.
sensitivity *args:
    cargo build --release --locked --package oscsat --package oscsat-tuning --features oscsat-tuning/tunable --target-dir target/tunable
    @python3 scripts/bench/sensitivity.py --oscsat target/tunable/release/oscsat "$@"

# Print a problem of one of the eight benchmark families, at any size.
family name size:
    @python3 scripts/bench/families.py "$@"

# Fuzz `script` (the reader, and all behind it), `model` (the model loader) or `proof` (its reader, and the kernel).
fuzz target seconds="60":
    @command -v cargo-fuzz >/dev/null || cargo install --locked --root "$OSCSAT_CACHE/cargo" cargo-fuzz
    mkdir -p crates/fuzz/corpus/"$1"
    cargo fuzz run --fuzz-dir crates/fuzz --sanitizer none --features libfuzzer "$1" crates/fuzz/corpus/"$1" \
        {{ if target == "model" { "fixtures/answers" } else if target == "proof" { "fixtures/proofs" } else { "fixtures/dialogues fixtures/generated" } }} \
        -- -max_total_time="$2" -max_len={{ if target == "proof" { "65536" } else { "8192" } }} -timeout=20 -rss_limit_mb=4096

# Build a relocatable archive with its own libz3, in target/dist.
dist:
    @scripts/dist
