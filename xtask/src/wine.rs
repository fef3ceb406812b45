//! Links Bourdon for Windows, and runs its tests and its archive under Wine.

use std::fs;
use std::path::{Path, PathBuf};
use std::process::Command;

use anyhow::{Result, ensure};

use crate::dist::{self, Build, System};
use crate::xvfb::{self, Running};
use crate::{bundle, command, cross, files, packages, run};

const WINDOWS: &str = "x86_64-pc-windows-gnu";
const FEATURES: &str = "standalone,gamepad,check-allocations";
const SUITES: &str = "--test command --test release --test hosts";
/// It builds its stand-in with `rustc`, which Wine cannot run.
const NEEDS_A_COMPILER: &str = "an_mts_esp_master_tunes_both_formats";
/// Wine 8 lacks this library, from which Rust's own takes its random numbers.
const RANDOM_LIBRARY: (&str, &str) = (
    "bcryptprimitives.dll",
    "unsigned char SystemFunction036(void *, unsigned long);\n\
     __declspec(dllexport) int ProcessPrng(void *bytes, unsigned long long count) {\n\
         return SystemFunction036(bytes, count);\n\
     }\n",
);

pub fn test() -> Result<()> {
    let own = [packages::APP, packages::GAMEPAD, packages::WINDOW];
    cross::prepare(&[&own[..], &[packages::WINE]].concat())?;
    let folder = cross::folder()?;
    compile_startup(&folder.join("startup"))?;
    // The tests are named too, so that the dependencies are built with the same features for both.
    run(&mut cargo("build", &format!("--lib --bins {SUITES}"))?)?;
    nice_plug_xtask::bundle(&folder, "bourdon", &[format!("--target={WINDOWS}")], false)?;
    let bundles = folder.join("bundled");
    bundle::mend(&bundles)?;
    let archive = dist::pack(&Build {
        system: System::Windows,
        name: "windows-x86_64-test".into(),
        targets: vec![WINDOWS.into()],
        features: FEATURES.into(),
        bundles: bundles.clone(),
        programs: vec![folder.join(WINDOWS).join("debug")],
    })?;

    let wine = Wine::start(&folder.join("wine"))?;
    let plugins = [("BOURDON_CLAP", "Bourdon.clap"), ("BOURDON_VST3", "Bourdon.vst3")];
    let plugins = plugins.map(|(variable, name)| (variable, dos(&bundles.join(name))));
    let arguments =
        format!("{SUITES} --no-fail-fast -- --include-ignored --skip {NEEDS_A_COMPILER}");
    // Wine's desktop starts with the first program that needs it, and holds that program's pipes open.
    // A test that waits for a command's output would wait for ever, so this one comes first.
    let editor = Running(wine.around(&mut command("wine", "notepad")).spawn()?);
    run(wine.around(&mut command("timeout", "120 xdotool search --sync --name Notepad")))?;
    let inside = run(wine.around(&mut cargo("test", &arguments)?).envs(plugins));
    wine.stop();
    drop(editor);

    // These drive Wine from outside, and each starts it on a display of its own.
    let arguments = "test --locked --workspace --all-features --test command -- wine:: --ignored \
                     --test-threads 1";
    let outside =
        run(wine.around(&mut command("cargo", arguments)).env("BOURDON_ARCHIVE", archive));
    inside.and(outside)
}

fn cargo(task: &str, rest: &str) -> Result<Command> {
    let mut cargo = cross::cargo(task, WINDOWS, &format!("--features {FEATURES} {rest}"))?;
    let flags = format!("-L {}", cross::folder()?.join("startup").display());
    cargo.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUSTFLAGS", flags);
    cargo.env("CARGO_TARGET_X86_64_PC_WINDOWS_GNU_RUNNER", "wine");
    Ok(cargo)
}

/// The two objects that a ready-made standard library would bring with it.
fn compile_startup(folder: &Path) -> Result<()> {
    fs::create_dir_all(folder)?;
    for name in ["rsbegin", "rsend"] {
        let source = format!("/usr/lib/rustlib/src/rust/library/rtstartup/{name}.rs");
        let mut rustc =
            command("/usr/bin/rustc", &format!("--target {WINDOWS} --emit=obj {source}"));
        run(rustc.arg("-o").arg(folder.join(format!("{name}.o"))).env("RUSTC_BOOTSTRAP", "1"))?;
    }
    Ok(())
}

fn dos(path: &Path) -> String {
    format!("Z:{}", path.display()).replace('/', "\\")
}

/// A fresh Windows folder, on a display of its own.
struct Wine {
    prefix: PathBuf,
    display: String,
    _server: Running,
}

impl Wine {
    fn start(prefix: &Path) -> Result<Self> {
        let (server, display) = xvfb::start()?;
        files::remove(prefix)?;
        // Wine links its user's folders into the home folder, which must not be the real one.
        fs::create_dir_all(prefix.join("home"))?;
        let wine = Self { prefix: prefix.into(), display, _server: server };
        run(wine.around(&mut command("wine", "wineboot --init")).env("HOME", prefix.join("home")))?;

        let library = prefix.join("drive_c/windows/system32").join(RANDOM_LIBRARY.0);
        ensure!(library.parent().is_some_and(Path::exists), "Wine made no Windows folder");
        if !library.exists() {
            let source = prefix.join("random.c");
            fs::write(&source, RANDOM_LIBRARY.1)?;
            let mut compiler = command("x86_64-w64-mingw32-gcc", "-shared -o");
            run(compiler.arg(library).arg(source).arg("-ladvapi32"))?;
        }
        Ok(wine)
    }

    fn around<'a>(&self, command: &'a mut Command) -> &'a mut Command {
        command.env("WINEPREFIX", &self.prefix).env("DISPLAY", &self.display).envs([
            ("WINEDEBUG", "-all"),
            // No offer to download Mono or Gecko, and no entries in the real desktop's menus.
            ("WINEDLLOVERRIDES", "mscoree,mshtml,winemenubuilder.exe,winepulse.drv="),
            ("LC_ALL", "C.UTF-8"),
            ("LP_NUM_THREADS", "1"),
            ("BOURDON_MORPH_PORTS", ""),
        ])
    }

    /// Ends what runs in this Windows folder, and nothing in any other.
    fn stop(&self) {
        for option in ["--kill", "--wait"] {
            let _ = self.around(&mut command("wineserver", option)).status();
        }
    }
}

impl Drop for Wine {
    fn drop(&mut self) {
        self.stop();
    }
}
