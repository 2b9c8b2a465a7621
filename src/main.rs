//! The `chartwright` command.

fn main() -> std::process::ExitCode {
    chartwright::run_command_line()
}
