// SPDX-License-Identifier: MIT

//! Why the module is not loaded, as after a kernel update that DKMS skipped.

use super::report::{manual, Report};
use std::{
    fs,
    path::{Path, PathBuf},
    process::Command,
};

const NOT_LOADED: &str = "the module ccb_panel is not loaded";

fn running_release(root: &Path) -> Option<String> {
    let version = fs::read_to_string(root.join("proc/version")).ok()?;
    Some(version.split_whitespace().nth(2)?.to_owned())
}

/// The script by which the DKMS package decides whether to build for a kernel.
fn dkms_check(root: &Path) -> Option<PathBuf> {
    let sources = fs::read_dir(root.join("usr/src")).ok()?.flatten();
    sources
        .filter(|source| {
            source
                .file_name()
                .as_encoded_bytes()
                .starts_with(b"ccb-panel-")
        })
        .map(|source| source.path().join("packaging/check-kernel"))
        .filter(|script| script.exists())
        .max()
}

/// The script's sentence, if it refuses these headers.
fn refusal(script: &Path, headers: &Path) -> Option<String> {
    let output = Command::new(script).arg(headers).output().ok()?;
    let said = String::from_utf8_lossy(&output.stderr);
    let sentence = said
        .lines()
        .find_map(|line| line.strip_prefix("ccb-panel: "))?;
    Some(sentence.to_owned())
}

/// Reports on the system under `root`.
pub fn explain(root: &Path, config_file: &str, report: &mut Report) {
    let release = running_release(root).unwrap_or_default();
    let modules = root.join("lib/modules").join(&release);
    let installed = fs::read_to_string(modules.join("modules.dep")).unwrap_or_default();
    if installed.contains("/ccb_panel.ko") {
        return report.problem("module", NOT_LOADED, "Run: sudo modprobe ccb_panel");
    }

    let advice = match dkms_check(root).map(|script| refusal(&script, &modules.join("build"))) {
        Some(Some(why)) => format!("DKMS skips this kernel: {why} Then run: sudo dkms autoinstall"),
        Some(None) => "Run: sudo dkms autoinstall. If that fails, make.log under \
            /var/lib/dkms/ccb-panel says why."
            .into(),
        None => format!(
            "Install ccb-panel-dkms, or build it again for this kernel. Or let the daemon drive the \
            lines: add a [[gpio]] section to {config_file} ({}).", manual("install")
        ),
    };
    let what = format!("{NOT_LOADED}, and Linux {release} has none installed");
    report.problem("module", what, &advice);
}

#[cfg(test)]
mod tests {
    use super::*;
    use std::os::unix::fs::symlink;

    fn write(root: &Path, path: &str, text: &str) {
        let path = root.join(path);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, text).unwrap();
    }

    fn said(root: &Path) -> String {
        let mut report = Report::default();
        explain(root, "the.toml", &mut report);
        serde_json::to_string(&report.findings).unwrap()
    }

    #[test]
    fn a_kernel_with_no_module_is_explained_at_each_stage() {
        let folder = tempfile::tempdir().unwrap();
        let root = folder.path();
        write(root, "proc/version", "Linux version 6.12.9-v8 (a@b) #1\n");
        write(root, "lib/modules/6.18.1/modules.dep", "a/ccb_panel.ko:\n");
        assert!(said(root).contains("Linux 6.12.9-v8 has none installed"));
        assert!(said(root).contains("[[gpio]] section to the.toml"));

        fs::create_dir_all(root.join("usr/src")).unwrap();
        let checkout = concat!(env!("CARGO_MANIFEST_DIR"), "/../..");
        symlink(checkout, root.join("usr/src/ccb-panel-0.1.0")).unwrap();
        assert!(said(root).contains("install the kernel's headers"));

        let include = "lib/modules/6.12.9-v8/build/include";
        let version = "#define LINUX_VERSION_MAJOR 6\n#define LINUX_VERSION_PATCHLEVEL 12\n\
            #define LINUX_VERSION_SUBLEVEL 9\n";
        write(
            root,
            &format!("{include}/generated/uapi/linux/version.h"),
            version,
        );
        write(root, &format!("{include}/config/auto.conf"), "");
        assert!(said(root).contains("DKMS skips this kernel: Linux 6.12.9 is older than 6.18"));

        write(
            root,
            "lib/modules/6.12.9-v8/modules.dep",
            "updates/dkms/ccb_panel.ko.xz:\n",
        );
        assert!(said(root).contains("sudo modprobe ccb_panel"));
    }
}
