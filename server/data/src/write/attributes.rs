//! What a file has besides its bytes: owner, group, rights, other names and extended attributes.

use std::fs::File;
use std::io;

/// Gives `new` all that `old` has. `false` where that cannot be done, so that a rename would lose
/// something. Then `new` stays as private as it was made.
#[cfg(unix)]
pub(super) fn carry_over(old: &File, new: &File) -> io::Result<bool> {
    use std::os::unix::fs::{MetadataExt, fchown};
    let metadata = old.metadata()?;
    // Only root may give a file away, and only a member of a group may give it to that group.
    let carried = metadata.nlink() == 1
        && fchown(new, Some(metadata.uid()), Some(metadata.gid())).is_ok()
        && extended::copy(old, new).is_ok_and(|same| same);
    if carried {
        new.set_permissions(metadata.permissions())?;
    }
    Ok(carried)
}

#[cfg(not(unix))]
pub(super) fn carry_over(_: &File, _: &File) -> io::Result<bool> {
    Ok(false)
}

#[cfg(any(target_os = "linux", target_os = "macos"))]
mod extended {
    use std::collections::BTreeMap;
    use std::fs::File;

    use rustix::fs::{XattrFlags, fgetxattr, flistxattr, fsetxattr};
    use rustix::io::{Errno, Result};

    /// The most that Linux allows, for a value and for the list of names.
    const SIZE: usize = 1 << 16;

    /// Whether both have the same afterwards. A new file may inherit an access list from its folder.
    pub(super) fn copy(old: &File, new: &File) -> Result<bool> {
        let (wanted, inherited) = (all(old)?, all(new)?);
        for (name, value) in wanted.iter().filter(|&(name, it)| inherited.get(name) != Some(it)) {
            fsetxattr(new, &name[..], value, XattrFlags::empty())?;
        }
        Ok(all(new)? == wanted)
    }

    fn all(file: &File) -> Result<BTreeMap<Vec<u8>, Vec<u8>>> {
        let (mut names, mut value) = (vec![0; SIZE], vec![0; SIZE]);
        let length = match flistxattr(file, &mut names[..]) {
            Err(Errno::NOTSUP) => 0,
            length => length?,
        };
        let attribute = |name: &[u8]| {
            let length = fgetxattr(file, name, &mut value[..])?;
            Ok((name.to_vec(), value[..length].to_vec()))
        };
        names[..length]
            .split(|&byte| byte == 0)
            .filter(|it| !it.is_empty())
            .map(attribute)
            .collect()
    }
}

#[cfg(all(unix, not(any(target_os = "linux", target_os = "macos"))))]
mod extended {
    /// They cannot be listed here, so there may be some.
    pub(super) fn copy(_: &std::fs::File, _: &std::fs::File) -> std::io::Result<bool> {
        Ok(false)
    }
}
