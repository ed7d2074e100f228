use std::fs;

use tempfile::TempDir;

use super::*;

fn names_in(folder: &TempDir) -> Vec<String> {
    let entries = folder.path().read_dir().unwrap();
    let mut names: Vec<_> = entries.map(|entry| entry.unwrap().file_name().into_string().unwrap()).collect();
    names.sort();
    names
}

/// Content that cannot be read past its first `good_bytes`, so that copying it stops as on a full disk.
struct Failing {
    content: Cursor<&'static str>,
    good_bytes: u64,
}

impl Read for Failing {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        match self.good_bytes.saturating_sub(self.content.position()) {
            0 => Err(ErrorKind::StorageFull.into()),
            left => self.content.by_ref().take(left).read(buffer),
        }
    }
}

impl Seek for Failing {
    fn seek(&mut self, to: io::SeekFrom) -> io::Result<u64> {
        self.content.seek(to)
    }
}

#[test]
fn a_write_that_fails_halfway_changes_nothing() {
    let folder = TempDir::new().unwrap();
    let earlier = folder.path().join("earlier");
    let absent = folder.path().join("absent");
    let failing = || Failing { content: Cursor::new("0123456789"), good_bytes: 7 };
    fs::write(&earlier, "good").unwrap();
    assert!(replace_from(&earlier, &mut failing()).is_err());
    assert!(in_place::overwrite(&earlier, &mut failing()).is_err());
    assert!(replace_from(&absent, &mut failing()).is_err());
    assert!(create_new(&absent, [], &mut failing()).is_err());
    assert_eq!(fs::read_to_string(&earlier).unwrap(), "good");
    assert_eq!(names_in(&folder), ["earlier"]);
}

#[test]
fn a_file_that_is_overwritten_in_place_may_grow_and_shrink() {
    let file = NamedTempFile::new().unwrap();
    for content in ["first", "the second", "THE SECOND", "3rd", ""] {
        in_place::overwrite(file.path(), &mut Cursor::new(content)).unwrap();
        assert_eq!(fs::read_to_string(file.path()).unwrap(), content);
    }
}

#[test]
fn a_new_file_replaces_none() {
    let folder = TempDir::new().unwrap();
    for (content, name) in [("one", "a.txt"), ("two", "a-2.txt"), ("three", "a-3.txt")] {
        assert_eq!(create(folder.path(), "a", ".txt", content.as_bytes()).unwrap(), name);
    }
    let taken = folder.path().join("a.txt");
    assert!(create_new(&taken, [], &mut io::empty()).unwrap_err().message().contains("already exists"));
    assert_eq!(fs::read_to_string(taken).unwrap(), "one");
    assert_eq!(names_in(&folder), ["a-2.txt", "a-3.txt", "a.txt"]);
}

#[test]
fn the_check_names_the_cause_and_leaves_nothing() {
    let folder = TempDir::new().unwrap();
    let cause = |name: &str| check(&folder.path().join(name)).unwrap_err().message().to_owned();
    assert!(cause("absent/a.png").contains("absent does not exist"));
    assert!(cause(".").contains("it is a folder"));
    assert!(cause("absent/").contains("name of a folder"));
    check(&folder.path().join("a.png")).unwrap();
    assert!(names_in(&folder).is_empty());
}

#[test]
fn a_save_clears_stale_files_but_no_live_one_and_none_of_the_users() {
    let folder = TempDir::new().unwrap();
    let target = folder.path().join("a.png");
    let own = [
        ".corrie-backup",
        ".corrie-Config",
        ".corrie-a1.txt",
        ".corrie-x7Qa9",
        ".corrie-x7Qa9bc",
        "corrie-x7Qa9b",
    ];
    for name in own {
        fs::write(folder.path().join(name), "mine").unwrap();
    }
    fs::create_dir(folder.path().join(".corrie-F0lder")).unwrap();
    let _live = temporary::beside(&target, None).unwrap();
    replace(&target, b"").unwrap();
    let kept = names_in(&folder);
    assert_eq!(kept.len(), own.len() + 3, "{kept:?}");

    fs::write(folder.path().join(".corrie-x7Qa9b"), "half").unwrap();
    replace(&target, b"").unwrap();
    assert_eq!(names_in(&folder), kept);
}

#[test]
fn a_run_of_numbered_files_lists_the_folder_once() {
    let folder = TempDir::new().unwrap();
    let stale = folder.path().join(".corrie-x7Qa9b");
    replace(&folder.path().join("f9.png"), b"").unwrap();
    fs::write(&stale, "half").unwrap();
    replace(&folder.path().join("f10.png"), b"").unwrap();
    assert!(stale.exists());
    replace(&folder.path().join("other.png"), b"").unwrap();
    assert!(!stale.exists());
}

#[test]
#[cfg(unix)]
fn a_new_file_gets_the_usual_permissions_and_an_earlier_one_keeps_its_own() {
    use std::os::unix::fs::PermissionsExt;
    let folder = TempDir::new().unwrap();
    let path = |name: &str| folder.path().join(name);
    let mode = |name: &str| path(name).metadata().unwrap().permissions().mode() & 0o777;
    fs::write(path("usual"), "").unwrap();
    replace(&path("replaced"), b"").unwrap();
    create_new(&path("created"), [], &mut io::empty()).unwrap();
    assert_eq!([mode("replaced"), mode("created")], [mode("usual"); 2]);

    fs::set_permissions(path("usual"), fs::Permissions::from_mode(0o640)).unwrap();
    replace(&path("usual"), b"").unwrap();
    assert_eq!(mode("usual"), 0o640);
}

#[test]
#[cfg(unix)]
fn links_are_followed_even_to_a_file_that_is_not_there_yet() {
    use std::os::unix::fs::symlink;
    let folder = TempDir::new().unwrap();
    let path = |name: &str| folder.path().join(name);
    fs::create_dir(path("inner")).unwrap();
    symlink("inner/second", path("first")).unwrap();
    symlink("real", path("inner/second")).unwrap();
    replace(&path("first"), b"new").unwrap();
    assert!(path("first").is_symlink() && path("inner/second").is_symlink());
    assert_eq!(fs::read_to_string(path("inner/real")).unwrap(), "new");

    symlink("circle", path("circle")).unwrap();
    assert!(replace(&path("circle"), b"").unwrap_err().message().contains("in a circle"));
}
