xlatfs-saving(7)

# NAME

xlatfs-saving - what a save through xlatfs guarantees; renaming; crashes

# DESCRIPTION

New text is stored under the file's own name and in its own format, or the save
fails and the old bytes stay. Many programs ignore an error from *close*, so
each refusal is also logged, and *xlat info* _FILE_ shows the last one.

# WRITING

*When close or fsync returns, the text is stored.* Until then the old content
stays, even through a crash or a forced unmount. Emptying a file and writing
nothing, as *: > f* does, is stored a moment after *close* instead.

Two kinds of file are written in place instead, as on a local disk. They are
_untouched_ files, which the mount does not convert, and _byte-for-byte_ files,
which are streams with a single-byte *shown* or a *table*. A byte-for-byte file
that was truncated waits for *close* too.

- *If a write is refused*, all that the program wrote since its last *close* is
  dropped, and so are its further writes. What other programs wrote stays.
- *Owner, mode, ACL, attributes, hard links and unchanged records survive.* An
  append writes only the new part; any other change rewrites the file.
- *An open file shows what was written.* After the last close it shows what is
  stored, which may lack CRs, trailing blanks or a byte-order mark.
- *A file that an edit would garble is read-only* (EACCES).
  *xlatfs-codesets*(7) and *xlatfs-records*(7) list the causes. A copy made
  through the mount holds only what is shown, so copy or move such a file in the
  backing directory.
- *If the stored file changes while you edit*, your save fails with ESTALE. The
  same happens if another program keeps the stored file locked for three
  seconds. Appends from both sides all arrive, unless both are the first in a
  file that needs a header, or whose format *detect* has yet to choose.

## Files that the mount leaves for you

Bytes that would otherwise be lost are kept beside their file. Take what you
need from them, and remove them.

*conflict-*_XXXXXX_*-*_NAME_
	What you had written when a save failed with ESTALE. If the very first write
	fails, there is nothing to keep: open the file again.

*unsaved-*_XXXXXX_*-*_NAME_
	Refused text that the program could not send again, because it used *mmap*
	or had been appending for over two seconds. See also *linger* in *xlatfs*(1).

*replaced-*_XXXXXX_*-*_NAME_
	A read-only file that a program removed, to put a new one in its place.

# REPLACING

Many programs do not overwrite a file. They remove or rename it, and put another
in its place. The mount treats that as a save too.

## The new file takes the old one's place

New text under an old name gets the old file's stored name, version and format,
even if that file was removed or renamed first. But if the name is free, an
existing file that you rename to it keeps its own bytes and format. A file that
is made in place of a held one also shows its inode number, unless the old file
is still open or has other names.

A save replaces one version, or adds one under *keep*. It never touches an older
one. See *xlatfs-names*(7).

## A removed file comes back if its replacement is refused

The mount holds a removed file for a minute, or until the disk fills. If the new
text is refused in that time, the old file gets its name back. A program that
then removes what it takes for its own failed output does not remove it.

Later than that, text that does not fit the old format is stored like any new
file.

When a read-only file is replaced, its bytes are never dropped: they stay where
the program moved them, or as *replaced-*_XXXXXX_*-*_NAME_.

## A temporary file borrows a format

Programs such as *sed -i* write a temporary file, and then rename it over the
real one. The temporary name may call for a format that would refuse the text.
Or that format may drop blanks or CRs, although no rule singles the name out. In
both cases the file takes the format of the one that it will probably replace: a
file beside it that the same program has open, or whose name is part of its own,
as *f* is of *f.tmp*.

The first rename of a new file converts it to its new name's format, if any of
these holds:

- It replaces a file.
- Its text reads back unchanged in that format.
- The new name is part of the old one.

A temporary file whose text was refused replaces nothing.

## A new file follows its neighbours

Under *detect*, a new text file takes the format that the files beside it share,
looking first at those with its extension. The text must read back unchanged,
and the mount must give no *recfm*. If later text does not fit, the file becomes
a stream. What is not text stays untouched.

# RENAMING

Renaming never changes what a reader sees. Any other rename than those above
keeps the file's bytes, and gives it a tag if its new name would show it
differently; see *xlatfs-rules*(7). A rename over a file converts to that file's
format. Where either cannot be done, the rename fails and both files stay:

*EXDEV*
	No tag can be written, the file is another user's, or converting an existing
	file would change its blanks or line ends. *mv* then copies the text.

*EPERM*
	No tag can be written, and a copy would be garbled, or would lose hidden
	sequence numbers or the stored form of a copybook's fields.

*EILSEQ*, *EOVERFLOW*
	The text does not fit the format.

# AFTER A CRASH

*Mount the same backing directory again, as the same user and not read-only,
before you use the files.*

Most saves put a whole new file in place of the old one. Appends, and changes to
files that have hard links or cannot be replaced, are made in place under a
journal. The next mount undoes any that was left half done, also in a copy of the
directory. If the file is gone or has been changed since, the mount leaves the
journal and logs that.

Removed files that the mount was holding are lost in a crash.

A crash can leave two kinds of file. Neither shows in the mount. Each is locked
while in use, so one mount never clears another's.

*.xlatfs-tmp-* and 16 hex digits
	Lies beside the file that is being saved; on most local filesystems only for
	an instant. It is removed when a mount lists that directory.

*.xlatfs-journal-* and 16 hex digits
	Lies at the top of the backing directory. If that cannot be written to, it
	lies below $XDG_STATE_HOME/xlatfs, by default ~/.local/state/xlatfs. It is
	removed by the next mount.

## The journal format

Later releases will recover what this one leaves. A journal has mode 0400,
belongs to the daemon's user, and gets its name only once it is complete. Its
numbers are little-endian.

```
Offset  Bytes  Content
------  -----  --------------------------------------------------
     0     16  xlatfs-journal-1
    16      8  the file's inode number
    24      8  the first offset that changes
    32      8  the old size
    40      8  the new size
    48      8  the old modification time: seconds
    56      8  the old modification time: nanoseconds
    64      8  the length of the path
    72         the path from the backing directory, without a NUL
               the old bytes, from that offset to the old end
               the new bytes, from that offset to the new end
```

# LIMITS

## Removed files

- The format of the last 100,000 removed names is remembered, until the mount
  ends.
- At most 4,096 removed files are held, and at most a quarter as many as the
  daemon may have open. One comes back only for the user who removed it.
- On NFS and FUSE, and sometimes on a nearly full disk, they are held as copies
  in $TMPDIR or /var/tmp. Those over 16 MiB are held as links at the top of the
  backing directory. The new file may then show another inode number. If so,
  vim's *:w!* of a read-only file under *backupcopy=yes* fails with E949 and
  leaves it empty, with its bytes in *replaced-\**.
- After a refused save, the program's clean-up leaves the old file in place, so
  a second try with O_EXCL fails with EEXIST until it removes the file again.
- Programs in another pid namespace cannot be told apart. If their save is
  refused, the first *rm* of that name within a minute counts as the failed
  program's clean-up, and the file stays.

## Sizes

- An edit needs room for the changed part, both as text and as stored bytes, and
  for the journal. The room is taken beside the file, or else in $TMPDIR or
  /var/tmp.
- A record can have 16 MiB, and a name 255 bytes.
- A gap left by seeking past the end is stored as NULs. One that is larger than
  the free space fails with EFBIG.

## Changes behind the mount

- A change that keeps the file's size and time is noticed if it comes after the
  editor opened the file. In a file over 16 MiB, it is noticed only after the
  editor's first write.
- While others append to the stored file, an append of up to 4 MiB stays in one
  piece.
- Do not edit a file that a transfer still has open. A rewrite gives the file a
  new inode, and the transfer goes on into the old one.

## Other limits

- Do not use *rsync --append*, or others that resume by size, where the format
  drops blanks or CRs.
- Under O_SYNC, a write that stops inside a character is stored with the next.
- If two hard links to a file fall under different rules, opening one fails with
  EBUSY while the other is open.
- *fallocate* and holes work only in untouched files.
- A rewrite loses *chattr* flags and project ids.

# SEE ALSO

*xlatfs*(1) for many users, NFS and several mounts of one directory;
*xlatfs-rules*(7), *xlatfs-records*(7), *xlatfs-names*(7)
