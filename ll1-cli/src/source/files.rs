//! The text of a grammar's file, and of the files that it draws on.

use std::ops::Range;
use std::path::{Path, PathBuf};

use crate::encoding;

/// The texts one after another, so that an offset names a file and a place in it.
#[derive(Debug, Default)]
pub struct Files {
    /// All the text, with a line feed between files.
    pub text: String,
    /// The path and bytes of each file. The first is the grammar's own.
    pub parts: Vec<(String, Range<usize>)>,
    /// Where other files are looked for. Standard input has no folder.
    folder: Option<PathBuf>,
}

impl Files {
    /// A text that is in no folder.
    pub fn from_text(path: &str, text: &str) -> Files {
        let mut files = Files::default();
        files.push(path.to_owned(), text);
        files
    }

    /// Reads the file at `path`, or standard input for `-`.
    pub fn open(path: &Path) -> Result<Files, String> {
        let text = encoding::read(path)?;
        if path == Path::new("-") {
            return Ok(Files::from_text("stdin", &text));
        }
        let files = Files::from_text(&path.display().to_string(), &text);
        Ok(Files { folder: path.parent().map(Path::to_owned), ..files })
    }

    /// Adds the file `name` from the same folder, and gives its bytes.
    pub fn add_sibling(&mut self, name: &str) -> Result<Range<usize>, String> {
        let path = self.folder.as_ref().ok_or("standard input has no folder")?.join(name);
        let text = encoding::read(&path)?;
        self.text.push('\n');
        Ok(self.push(path.display().to_string(), &text))
    }

    /// Adds the file at the canonical `path` unless it is here already, and gives its first byte.
    pub fn add(&mut self, path: &Path, text: &str) -> usize {
        let is_same = |known: &str| {
            Path::new(known).canonicalize().map_or(Path::new(known) == path, |it| it == path)
        };
        if let Some((_, bytes)) = self.parts.iter().find(|(known, _)| is_same(known)) {
            return bytes.start;
        }
        let here = std::env::current_dir().unwrap_or_default();
        self.text.push('\n');
        self.push(path.strip_prefix(here).unwrap_or(path).display().to_string(), text).start
    }

    /// The path and bytes of the file that holds `offset`.
    pub fn at(&self, offset: usize) -> &(String, Range<usize>) {
        &self.parts[self.parts.partition_point(|(_, bytes)| bytes.start <= offset) - 1]
    }

    fn push(&mut self, path: String, text: &str) -> Range<usize> {
        let start = self.text.len();
        self.text += &text.replace("\r\n", "\n").replace('\r', "\n");
        self.parts.push((path, start..self.text.len()));
        start..self.text.len()
    }
}
