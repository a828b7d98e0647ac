// SPDX-License-Identifier: MIT

fn main() -> std::process::ExitCode {
    ccb_apps::main()
}
