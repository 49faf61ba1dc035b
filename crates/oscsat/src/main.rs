//! The `oscsat` command.

fn main() {
    let program = std::env::current_exe().unwrap_or_else(|_| "oscsat".into());
    oscsat::run_command(std::env::args_os().collect(), vec![program.into()])
}
