//! A temporary folder in which `alp` runs.

use std::fs;
use std::path::PathBuf;
use std::process::Command;

use serde_json::Value;

pub(crate) struct Folder(tempfile::TempDir);

impl Folder {
    pub(crate) fn with(files: &[(&str, &str)]) -> Folder {
        let folder = Folder(tempfile::tempdir().unwrap());
        files.iter().for_each(|(name, text)| folder.write(name, text));
        folder
    }

    pub(crate) fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub(crate) fn write(&self, name: &str, bytes: impl AsRef<[u8]>) {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), bytes).unwrap();
    }

    pub(crate) fn bytes(&self, name: &str) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    pub(crate) fn text(&self, name: &str) -> String {
        String::from_utf8(self.bytes(name)).unwrap()
    }

    /// The names at the top, hidden ones too.
    pub(crate) fn names(&self) -> Vec<String> {
        let entries = fs::read_dir(self.0.path()).unwrap();
        let mut names: Vec<String> =
            entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// The exit status, standard output and standard error. Arguments are split at spaces.
    pub(crate) fn run(&self, arguments: &str) -> (i32, String, String) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_alp"));
        let output = command.args(arguments.split(' ')).current_dir(&self.0).output().unwrap();
        let text = |bytes| String::from_utf8(bytes).unwrap();
        (output.status.code().unwrap(), text(output.stdout), text(output.stderr))
    }

    #[track_caller]
    pub(crate) fn succeed(&self, arguments: &str) -> String {
        let (status, out, error) = self.run(arguments);
        assert_eq!(status, 0, "{out}{error}");
        out
    }

    #[track_caller]
    pub(crate) fn refuse(&self, arguments: &str, cause: &str) {
        let (status, out, error) = self.run(arguments);
        assert!(status == 2 && error.contains(cause), "status {status}: {out}{error}");
    }

    #[track_caller]
    pub(crate) fn repairs(&self, file: &str) -> Value {
        serde_json::from_str(&self.succeed(&format!("repair {file} --format json"))).unwrap()
    }

    #[track_caller]
    pub(crate) fn assert_consistent(&self, file: &str) {
        assert_eq!(self.repairs(file)["status"], "consistent");
    }
}
