xlatfs-cache(7)

# NAME

xlatfs-cache - what xlatfs remembers from one mount to the next

# DESCRIPTION

The kernel cuts reads and mappings at the size that it was told, so a converted
file's size has to be exact before the file opens, even for *head -1*. Finding it
takes one _pass_ over the file. The mount remembers the result in its cache.

Delete the cache whenever you like, also under a running mount. One that is
damaged, full, locked or read-only costs only time.

# WHERE IT IS

The cache is one SQLite file, *xlatfs-cache.db*, of at most 256 MiB. When that
is full, the half that was used longest ago goes.

Its folder is the one that *cache_dir=*_DIR_ names, or else
$XDG_CACHE_HOME/xlatfs if that variable is set, or else ~/.cache/xlatfs, or for
root /var/cache/xlatfs. One user's mounts can share a folder. With *nocache*,
nothing is kept beyond the mount.

The file is private to its user. A folder that another user owns or can write to
is not used, nor is one inside the backing directory or the mount. The mount then
logs a warning and goes on without it.

# WHAT IS REMEMBERED

A converted file, or a member of a container
	Its shown size, the index by which any offset is read, and where it is first
	damaged or would be garbled by an edit.

A file under *detect*, *seq=auto* or *containers*
	What it was found to be.

A container
	Its members' names and attributes, and where their bytes lie.

The cache holds no contents. A TERSE file or a ZIP entry is therefore expanded
again, but not before a member in it is opened. The same goes for reading a
saveset with rebuilt blocks. A damaged ZIP entry, and a container that passes a
limit, are read again to be listed.

# WHEN AN ENTRY HOLDS

An entry has a checksum over its own bytes and over all of these, so a change in
any of them means a new pass:

- the file's filesystem, inode, size, modification time and change time;
- the settings that it gets from the mount, the rules and its tag;
- the contents of the tables, profiles, copybooks and select files that those
  name;
- the build of xlatfs, and of ICU, the C library and the other libraries.

Nothing is kept or recalled for a file that changed in the last second (three
seconds where times have no fraction), or whose change time lies in the future.

A program that writes through *mmap* can change a stored file and leave its times
alone. So each read is checked: the text up to the index's next entry must have
the size that was found. If it has not, the read fails with EIO, as do all later
ones through that descriptor, and the entry is dropped. Open the file again.
A member of a container fails in the same way, also if it does not expand to
what was remembered; for that, mount again.

Until such a read, *stat* gives the old size. Text that was read before the change
may show until the file's times move: *touch* it.

# FILES THAT GROW

When a stored file of 256 KiB or more has only grown, as a log does, just the new
part is sized. A file that was rewritten can be longer too, so both ends of the
old part, and eight samples between them, must be unchanged. Reads of such a file
are checked as above.

That index is never stored in the cache, and opening the file for writing takes a
whole pass.

A growing file of any size keeps the format that detection gave it while it is
open, even when it ends inside a record.

# THE FIRST PASS

- Byte-for-byte files (see *xlatfs-saving*(7)) need none for their size. Neither
  do fixed records that all show at one length, as with
  *recfm=fb,lrecl=80,notrim,shown=ISO-8859-1*. A line end inside such a record is
  found only when the file is opened for writing.
- Fixed and delimited records, and streams in a single-byte code set, are sized
  on all cores. Records with descriptors can only be followed from the start.
- Once a program has listed a directory and asked about a file in it, the next
  files are sized ahead of it. Listing alone reads no contents.
- A program that reads one small file after another has the next one read ahead
  of it, so the mount may read one file more than was asked for.
- A pass does not count toward *max_threads*, so other files are served
  meanwhile.

# SEE ALSO

*xlatfs*(1), *xlatfs-containers*(7)
