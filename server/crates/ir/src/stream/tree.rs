//! The names of a run's files and folders, which exist only in memory. It answers as Linux does.

use std::collections::BTreeMap;

use super::Mode;
use super::call::errno::{EBUSY, EEXIST, EINVAL, EISDIR, ENAMETOOLONG, ENOENT, ENOTDIR, ENOTEMPTY};

/// Where a run starts. It lies deep, as a test's files may be in the folders above it.
const WORKING_FOLDER: &[u8] = b"/home/user/a/b/c/d/e/f/work";
const MAX_PATH_BYTES: usize = 4095;
const MAX_NAME_BYTES: usize = 255;

/// The error is an `errno`.
type Result<T> = std::result::Result<T, i64>;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Node {
    File(usize),
    Folder,
}

/// Where a path leads.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Location {
    /// Absolute, with no `.`, `..` or final slash. That of the root is empty.
    path: Vec<u8>,
    node: Option<Node>,
    ends_in_slash: bool,
    /// The last name was `.` or `..`, which cannot be removed or renamed.
    ends_in_dots: bool,
}

impl Location {
    pub fn path(&self) -> &[u8] {
        if self.path.is_empty() {
            b"/"
        } else {
            &self.path
        }
    }

    pub fn file(&self) -> Option<usize> {
        match self.node {
            Some(Node::File(file)) => Some(file),
            _ => None,
        }
    }

    pub fn is_folder(&self) -> bool {
        self.node == Some(Node::Folder)
    }

    fn existing(self) -> Result<Self> {
        match self.node {
            None => Err(ENOENT),
            Some(Node::File(_)) if self.ends_in_slash => Err(ENOTDIR),
            Some(_) => Ok(self),
        }
    }
}

/// A file is only a number here; its contents are the executor's.
#[derive(Clone, Debug)]
pub struct FileTree {
    /// By [`Location::path`].
    nodes: BTreeMap<Vec<u8>, Node>,
    working_folder: Vec<u8>,
}

fn names(path: &[u8]) -> impl Iterator<Item = &[u8]> {
    path.split(|&byte| byte == b'/')
        .filter(|name| !name.is_empty())
}

fn step(path: &mut Vec<u8>, name: &[u8]) {
    match name {
        b"." => {}
        b".." => path.truncate(path.iter().rposition(|&byte| byte == b'/').unwrap_or(0)),
        _ => path.extend([b"/", name].concat()),
    }
}

impl FileTree {
    /// The files are numbered in the order of `paths`, and `/dev/null` has the next number. Their
    /// folders exist too, and so does `/tmp`. A path that ends in a slash is a folder.
    pub fn new<'p>(paths: impl IntoIterator<Item = &'p str>) -> Self {
        let mut tree = Self {
            nodes: BTreeMap::from([(Vec::new(), Node::Folder)]),
            working_folder: WORKING_FOLDER.to_vec(),
        };
        let paths = paths.into_iter().chain(["/dev/null", "/tmp/"]);
        tree.add(WORKING_FOLDER, Node::Folder);
        for (file, path) in paths.enumerate() {
            let node = match path.ends_with('/') {
                true => Node::Folder,
                false => Node::File(file),
            };
            tree.add(path.as_bytes(), node);
        }
        tree
    }

    fn add(&mut self, path: &[u8], node: Node) {
        let mut at = self.start_of(path);
        for name in names(path) {
            if !self.nodes.contains_key(&at) {
                self.nodes.insert(at.clone(), Node::Folder);
            }
            step(&mut at, name);
        }
        self.nodes.entry(at).or_insert(node);
    }

    fn start_of(&self, path: &[u8]) -> Vec<u8> {
        match path {
            [b'/', ..] => Vec::new(),
            _ => self.working_folder.clone(),
        }
    }

    /// How many files and folders there are.
    pub fn count(&self) -> usize {
        self.nodes.len()
    }

    /// All names but the last must be folders.
    pub fn locate(&self, path: &[u8]) -> Result<Location> {
        if path.is_empty() {
            return Err(ENOENT);
        }
        let (mut at, mut ends_in_dots) = (self.start_of(path), false);
        for name in names(path) {
            match self.nodes.get(&at) {
                _ if path.len() > MAX_PATH_BYTES => return Err(ENAMETOOLONG),
                None => return Err(ENOENT),
                Some(Node::File(_)) => return Err(ENOTDIR),
                Some(Node::Folder) if name.len() > MAX_NAME_BYTES => return Err(ENAMETOOLONG),
                Some(Node::Folder) => step(&mut at, name),
            }
            ends_in_dots = matches!(name, b"." | b"..");
        }
        // Linux has no such limit, but without it `chdir` could make each step here slow.
        if at.len() > MAX_PATH_BYTES {
            return Err(ENAMETOOLONG);
        }
        Ok(Location {
            node: self.nodes.get(&at).copied(),
            path: at,
            ends_in_slash: path.ends_with(b"/"),
            ends_in_dots,
        })
    }

    pub fn find(&self, path: &[u8]) -> Result<Location> {
        self.locate(path)?.existing()
    }

    /// What `fopen` would open or make. A folder can be opened for reading.
    pub fn to_open(&self, path: &[u8], mode: &[u8]) -> Result<(Location, Mode)> {
        let creates = match mode.first() {
            Some(b'r') => false,
            Some(b'w' | b'a') => true,
            _ => return Err(EINVAL),
        };
        let location = match creates {
            true => self.locate(path)?,
            false => self.find(path)?,
        };
        if creates && location.ends_in_slash {
            return Err(EISDIR);
        }
        match Mode::to_open(path, mode, location.node.is_some()) {
            None => Err(EEXIST),
            Some(mode) if mode.writes && location.is_folder() => Err(EISDIR),
            Some(mode) => Ok((location, mode)),
        }
    }

    pub fn create(&mut self, location: Location, file: usize) {
        self.nodes.insert(location.path, Node::File(file));
    }

    pub fn make_folder(&mut self, path: &[u8]) -> Result<()> {
        let location = self.locate(path)?;
        if location.node.is_some() {
            return Err(EEXIST);
        }
        self.nodes.insert(location.path, Node::Folder);
        Ok(())
    }

    fn folder(&self, path: &[u8]) -> Result<Location> {
        let location = self.find(path)?;
        location.is_folder().then_some(location).ok_or(ENOTDIR)
    }

    pub fn change_folder(&mut self, path: &[u8]) -> Result<()> {
        self.working_folder = self.folder(path)?.path;
        Ok(())
    }

    /// The paths of all that is in a folder, however deep.
    fn below(&self, folder: &[u8]) -> impl Iterator<Item = &[u8]> {
        // `0` comes right after the slash.
        let range = [folder, b"/"].concat()..[folder, b"0"].concat();
        self.nodes.range(range).map(|(path, _)| &path[..])
    }

    /// The names in a folder, each followed by a zero byte.
    pub fn list(&self, path: &[u8]) -> Result<Vec<u8>> {
        let folder = self.folder(path)?.path;
        let names = self.below(&folder).map(|path| &path[folder.len() + 1..]);
        let mut listing = b".\0..\0".to_vec();
        for name in names.filter(|name| !name.contains(&b'/')) {
            listing.extend(name);
            listing.push(0);
        }
        Ok(listing)
    }

    /// Returns the file that has lost its name.
    pub fn remove_file(&mut self, path: &[u8]) -> Result<usize> {
        let location = self.find(path)?;
        let file = location.file().ok_or(EISDIR)?;
        self.nodes.remove(&location.path);
        Ok(file)
    }

    pub fn remove_folder(&mut self, path: &[u8]) -> Result<()> {
        let location = self.folder(path)?;
        if names(path).last() == Some(b".") {
            return Err(EINVAL);
        }
        if self.below(&location.path).next().is_some() {
            return Err(ENOTEMPTY);
        }
        self.nodes.remove(&location.path);
        Ok(())
    }

    /// Returns the file that was replaced, if any.
    pub fn rename(&mut self, from: &[u8], to: &[u8]) -> Result<Option<usize>> {
        let (from, to) = (self.locate(from)?, self.locate(to)?);
        if from.ends_in_dots || to.ends_in_dots || from.path.is_empty() {
            return Err(EBUSY);
        }
        let from = from.existing()?;
        let holds = |outer: &Location, inner: &Location| {
            let rest = inner.path.strip_prefix(&outer.path[..]);
            rest.is_some_and(|rest| rest.starts_with(b"/"))
        };
        match (from.is_folder(), to.node) {
            (false, _) if to.ends_in_slash => return Err(ENOTDIR),
            _ if from.path == to.path => return Ok(None),
            _ if holds(&from, &to) => return Err(EINVAL),
            _ if holds(&to, &from) => return Err(ENOTEMPTY),
            (true, Some(Node::File(_))) => return Err(ENOTDIR),
            (false, Some(Node::Folder)) => return Err(EISDIR),
            _ if self.below(&to.path).next().is_some() => return Err(ENOTEMPTY),
            _ => {}
        }
        let moved = self.below(&from.path).chain([&from.path[..]]);
        let moved: Vec<Vec<u8>> = moved.map(<[u8]>::to_vec).collect();
        let new_path = |old: &[u8]| [&to.path, &old[from.path.len()..]].concat();
        if moved.iter().any(|old| new_path(old).len() > MAX_PATH_BYTES) {
            return Err(ENAMETOOLONG);
        }
        for old in moved {
            let node = self.nodes.remove(&old);
            self.nodes.extend(node.map(|node| (new_path(&old), node)));
            if old == self.working_folder {
                self.working_folder = new_path(&old);
            }
        }
        Ok(to.file())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_paths_of_a_test_imply_their_folders() {
        let tree = FileTree::new(["./in/a", "../data/b", "empty/"]);
        let file = |path: &str| tree.find(path.as_bytes()).map(|it| it.file());
        assert_eq!(file("in//./a"), Ok(Some(0)));
        assert_eq!(file("empty/../../data/b"), Ok(Some(1)));
        assert_eq!(file("/dev/null"), Ok(Some(3)));
        assert_eq!(file("none/../in/a"), Err(ENOENT));
        assert_eq!(file("in/a/"), Err(ENOTDIR));
        assert_eq!(tree.list(b".").unwrap(), b".\0..\0empty\0in\0");
    }
}
