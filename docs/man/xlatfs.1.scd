xlatfs(1)

# NAME

xlatfs - mount files from a mainframe or VMS as ordinary text

# SYNOPSIS

*xlatfs* [*-f*] [*-o* _OPTION_,...] _BACKING_ _MOUNTPOINT_++
*mount -t fuse.xlatfs* [*-o* _OPTION_,...] _BACKING_ _MOUNTPOINT_

# DESCRIPTION

*xlatfs* shows the directory _BACKING_ at _MOUNTPOINT_, and converts names and
contents on the way. *-o from=mainframe* and *-o from=vms* suit a whole export
from those systems. They, and the settings in *xlatfs-settings*(7), turn EBCDIC
and records into text that can be read and edited with any tool. With no options,
names are shown as VMS would show them, and contents are untouched. _BACKING_
may also be one container, such as an XMIT file or a saveset; the mount is then
read-only.

It goes to the background once the mount is ready, and then logs to syslog. End
it with *fusermount3 -u* _MOUNTPOINT_, *umount* or SIGTERM.

A write that cannot be stored is refused, and the stored file stays as it was.
*xlat info* _FILE_ says why. After a crash, mount again before you use the files;
see *xlatfs-saving*(7).

_MOUNTPOINT_ may be _BACKING_ itself, but not a directory inside it. Whatever the
backing filesystem forbids (*ro*, *nosuid*, *nodev*, *noexec*) stays forbidden.
The daemon never follows a symbolic link in _BACKING_.

# OPTIONS

*-o* _OPTION_,...
	Options from below, and settings. *\\,* is a comma inside a value.

*-f*, *--foreground*
	Stay in the foreground, and log to standard error.

*-d*
	As *-f*, and trace every request. Also *-o debug*.

*-r*
	The same as *-o ro*.

*-s*
	Use one thread.

*-h*, *--help*, *-V*, *--version*
	Print the usage or the version.

## Presets

Any other option overrides a preset, before or after it. *xlatfs-settings*(7)
has what they mean for contents.

*from=mainframe*
	*names=asis*, and EBCDIC text is found and converted.

*from=vms*
	*names=unix*, with *scheme=plain*, and text in RMS records is found and
	converted.

## Names

*names=vms*|*unix*|*asis*
	Show UNIX names as VMS names (the default), show a tree copied from VMS
	under UNIX names, or leave names alone.

*scheme=ods2*|*ods5*|*plain*
	How the VMS side is spelled: with *$* escapes (the default), with *^*
	escapes, or, for *names=unix*, with none.

*overlong=hide*|*show*
	Whether to list names that are too long for VMS. Hidden ones are logged,
	and open under their stored names.

*keep=*_N_
	Replacing a file makes its next version. Keep the newest _N_, or with 0
	all. By default a file is replaced in place.

## Contents

*rules=*_FILE_
	Settings by file name: a rules file, a *.gitattributes* or a
	*.zosattributes*. See *xlatfs-rules*(7).

*tags=read*|*write*|*off*
	Obey the settings that files carry (the default), also tag each new file,
	or do neither.

*linger=*_SECONDS_
	Keep a writer's text and offsets this long after the last close, for NFS
	servers. The default is 0. See *NFS*.

## The mount

*ro*, *rw*
	Read-only, or not.

*cache_dir=*_DIR_, *nocache*
	Where sizes, indexes, detected formats and the lists of containers are
	remembered for the next mount; or remember nothing. See *xlatfs-cache*(7).

*remount*
	With *ro* or *rw*: change that in a running mount, as root. All other options
	stay as they were.

*allow_other*, *allow_root*
	Admit other users, with the rights that _BACKING_ gives them. These imply
	*default_permissions*. See *MANY USERS*.

*attr_timeout=*_SECONDS_, *entry_timeout=*_SECONDS_
	How long the kernel may cache attributes and names. Both default to 0.03.
	A longer *entry_timeout* works only under *names=asis*. Missing names
	are never cached.

*max_threads=*_N_
	How many requests are worked on at once. The default is 32. A stat or an open
	does not count while it waits for other work on its file, such as sizing.

*max_idle_threads=*_N_
	How many threads are kept in reserve. The default is 8.

*max_read=*_BYTES_
	The largest read that the kernel sends. The default is 262144.

*default_permissions*, *auto_unmount*, *fsname=*, *subtype=*, *suid*, *nosuid*,
*dev*, *nodev*, *exec*, *noexec*, *atime*, *noatime*, *sync*, *async*, *dirsync* and the
SELinux options *context=*, *fscontext=*, *defcontext=* and *rootcontext=* are
as in *mount.fuse3*(8). Options meant for
*mount*(8), such as *nofail*, *\_netdev*, *user* and *x-systemd.\**, are accepted
and ignored, as is *clone_fd*.

# MANY USERS

- Setting a tag takes the right to write to the file, also when a rename needs
  one.
- Under *keep*, a new version takes the right to change the directory. A user who
  may only write to the file saves it in place, and that is logged.
- A mount with *allow_other* that does not run as root does everything as its own
  user.
- *flock* and *fcntl* locks hold between all users of one mount, under every
  spelling of a name. They do not reach the backing files.

# NFS

An NFS server closes a file between the writes of one client, and sends them in
any order. *linger* keeps the text as it was written, so that the client's offsets
still hold when CRs or blanks have been dropped from the stored file.

- A text that has gaps, or stops inside a character, is acknowledged but stored
  only when it is whole or the *linger* time is up. Emptying a file waits too.
  *A crash before then loses it*, and leaves the stored file as it was. If it
  still cannot be stored when the time is up, it is kept untouched as
  unsaved-XXXXXX-_NAME_.
- After a refused write the file takes only appends, until it is emptied or the
  *linger* time is up. Otherwise the client's remaining writes would overwrite
  parts of the old text.
- At most 256 files linger. Beyond that, the one closed longest ago ends early.

File handles stay valid for the life of the mount, for up to 4,194,304 files that
the kernel has forgotten. After a new mount, clients get ESTALE and look their
names up again.

# SEVERAL MOUNTS OF ONE DIRECTORY

- Give all mounts the same code sets and rules, or tag the files.
- Each *open* sees what another mount has closed, as soon as the backing
  filesystem shows it.
- Of two edits of one converted file, the first to close wins. The other gets
  ESTALE, and its text is kept as conflict-XXXXXX-_NAME_. Appends from both
  arrive. The mounts take turns through *fcntl* locks, so the backing filesystem
  must have those.
- Untouched and byte-for-byte files behave as on the backing filesystem.
- The locks of programs hold within one mount only.
- Change the versions of a file through one mount at a time.
- Each mount leaves the others' temporary files and journals alone. After a crash,
  mount again before another mount writes to the file.

# ENVIRONMENT

*TMPDIR*
	Where removed files are held on NFS and FUSE, where an edit is kept if the
	file's own directory cannot be written to, and
	where TERSE files and ZIP entries are expanded. The default is /var/tmp.

*XDG_CACHE_HOME*
	Where the cache is kept; see *xlatfs-cache*(7).

*XDG_STATE_HOME*, *HOME*
	Where journals are kept if _BACKING_ itself cannot be written to.

*XLATFS_KERNEL*
	Forces one version of the inner loops: *vbmi* (x86-64 with AVX-512 VBMI),
	*avx2* (with AVX2 and BMI2), *neon* (64-bit ARM) or *scalar*. All give the same
	bytes, and by default the fastest is used. One that is unknown, or that the CPU
	cannot run, is an error.

# EXIT STATUS

0 if the mount was made, 1 if it failed or a file that it was given is bad, 2 for
bad usage.

# EXAMPLES

Make an export from a German mainframe readable, and a tree from VMS:

	xlatfs -o from=mainframe,stored=273 export mnt

	xlatfs -o from=vms disk mnt

A library of 80-byte cards, for all users, in /etc/fstab:

	/srv/jcl /mnt/jcl fuse.xlatfs stored=37,recfm=fb,lrecl=80,allow_other,nofail 0 0

# SEE ALSO

*xlatfs-settings*(7) lists the settings. The full rules and limits are in
*xlatfs-names*(7), *xlatfs-codesets*(7), *xlatfs-records*(7), *xlatfs-rules*(7),
*xlatfs-containers*(7), *xlatfs-copybooks*(7), *xlatfs-saving*(7) and
*xlatfs-cache*(7). The manual in /usr/share/doc/xlatfs shows common tasks.

*xlat*(1), *vmsname*(1), *fusermount3*(1)
