//! The memory limit of this process's control group.
//!
//! Groups nest, and each is bound by all above it. Slurm limits `/slurm/job_7` and runs us in `/slurm/job_7/step_0`.
//! So the limit is the least one from our own group up to the top of what is mounted.

use std::path::{Path, PathBuf};

#[derive(Clone, Copy, PartialEq)]
enum Version {
    One,
    Two,
}

/// The group `root` and those under it, shown as folders under `folder`.
struct Mount {
    version: Version,
    root: PathBuf,
    folder: PathBuf,
}

/// `read` gives the text of a file.
pub fn limit(read: impl Fn(&Path) -> Option<String>) -> Option<u64> {
    let groups = read(Path::new("/proc/self/cgroup"))?;
    let mounts = read(Path::new("/proc/self/mountinfo"))?;
    let files = mounts
        .lines()
        .filter_map(Mount::parse)
        .flat_map(|mount| mount.limit_files(&groups));
    // Where there is no limit, the file says "max" or is missing.
    files
        .filter_map(|file| read(&file)?.trim().parse().ok())
        .filter(|bytes| *bytes > 0)
        .min()
}

impl Mount {
    /// From a line such as `36 32 0:33 / /sys/fs/cgroup/memory rw - cgroup cgroup rw,memory`.
    fn parse(line: &str) -> Option<Self> {
        let (place, file_system) = line.split_once(" - ")?;
        let version = match file_system.split(' ').collect::<Vec<_>>()[..] {
            ["cgroup2", ..] => Version::Two,
            ["cgroup", _, options] if names_memory(options) => Version::One,
            _ => return None,
        };
        let unescape = |path: &str| path.replace("\\040", " ").replace("\\134", "\\").into();
        let mut paths = place.split(' ').skip(3).map(unescape);
        Some(Self {
            version,
            root: paths.next()?,
            folder: paths.next()?,
        })
    }

    fn limit_files(&self, groups: &str) -> Vec<PathBuf> {
        let name = match self.version {
            Version::One => "memory.limit_in_bytes",
            Version::Two => "memory.max",
        };
        // A container may see its group at the top of the mount, whatever the group is called.
        let group = own_group(groups, self.version)
            .and_then(|group| group.strip_prefix(&self.root).ok())
            .unwrap_or(Path::new(""));
        group
            .ancestors()
            .map(|group| self.folder.join(group).join(name))
            .collect()
    }
}

/// From lines such as `4:memory:/slurm/job_7` in version 1, and `0::/user.slice` in version 2.
fn own_group(groups: &str, version: Version) -> Option<&Path> {
    groups.lines().find_map(|line| {
        let (controllers, group) = line.split_once(':')?.1.split_once(':')?;
        let is_ours = match version {
            Version::One => names_memory(controllers),
            Version::Two => controllers.is_empty(),
        };
        is_ours.then_some(Path::new(group))
    })
}

fn names_memory(list: &str) -> bool {
    list.split(',').any(|name| name == "memory")
}

#[cfg(test)]
mod tests {
    use std::path::Path;

    fn limit(groups: &str, mounts: &str, limits: &[(&str, &str)]) -> Option<u64> {
        let own = [
            ("/proc/self/cgroup", groups),
            ("/proc/self/mountinfo", mounts),
        ];
        super::limit(|wanted| {
            let mut files = own.iter().chain(limits);
            let (_, text) = files.find(|(path, _)| Path::new(path) == wanted)?;
            Some(format!("{text}\n"))
        })
    }

    #[test]
    fn a_group_above_ours_binds_in_version_2() {
        let mounts = "30 20 0:26 / /cg rw shared:4 - cgroup2 cgroup2 rw";
        let limits = [
            ("/cg/slurm/memory.max", "9000"),
            ("/cg/slurm/job/memory.max", "500"),
            ("/cg/slurm/job/step/memory.max", "max"),
            ("/cg/other/memory.max", "1"),
        ];
        assert_eq!(limit("0::/slurm/job/step", mounts, &limits), Some(500));
        assert_eq!(limit("0::/free", mounts, &limits), None);
    }

    #[test]
    fn version_1_has_a_tree_of_its_own_for_memory() {
        let mounts = "33 32 0:30 / /cg/cpu rw - cgroup cgroup rw,cpu\n\
            36 32 0:33 / /cg/memory rw - cgroup cgroup rw,memory\n\
            42 32 0:39 / /cg/unified rw - cgroup2 cgroup2 rw";
        let limits = [
            ("/cg/memory/memory.limit_in_bytes", "9223372036854771712"),
            ("/cg/memory/a/b/memory.limit_in_bytes", "700"),
            ("/cg/memory/c/memory.limit_in_bytes", "1"),
        ];
        let groups = "5:cpu:/c\n4:memory:/a/b\n0::/";
        assert_eq!(limit(groups, mounts, &limits), Some(700));
    }

    #[test]
    fn a_container_sees_only_its_own_part_of_the_tree() {
        let mounts = "36 32 0:33 /docker/abc /cg ro - cgroup cgroup rw,memory";
        let limits = [
            ("/cg/memory.limit_in_bytes", "800"),
            ("/cg/inner/memory.limit_in_bytes", "300"),
        ];
        let of = |groups| limit(groups, mounts, &limits);
        assert_eq!(of("4:memory:/docker/abc"), Some(800));
        assert_eq!(of("4:memory:/docker/abc/inner"), Some(300));
        assert_eq!(of("4:memory:/"), Some(800));
    }
}
