xlatfs-containers(7)

# NAME

xlatfs-containers - XMIT files, tapes, TERSE files, savesets and ZIP files as
directories

# WHAT OPENS

[< _Container_
:< _Shows as_
|  XMIT (NETDATA) of a PDS or PDSE
:  *FILE/DATA.SET.NAME/MEMBER*, aliases too. A message is *FILE/message*
|  XMIT of a sequential data set
:  *FILE/DATA.SET.NAME*, or *FILE/data* if it has no name
|  IEBCOPY unload, with or without descriptors
:  *FILE/data/MEMBER*
|  TERSE (PACK, SPACK)
:  *FILE/data*, which for a library is a directory
|  AWS tape, or HET with zlib or bzip2
:  *FILE/0001-NAME*, or *FILE/0001* without labels. An unload is a directory
|  BACKUP saveset
:  its directories, files and versions
|  ZIP with entries made on VMS, with or without *-V*
:  its directories and files. Other ZIP files stay files


A container is known by its contents, never by its name or its tag. Containers
inside it open too.

A tape's data sets are numbered by their position, and a label has only the last
17 characters of a name. Blocks after the two closing tape marks are left-overs
and are not shown; *xlat info* counts them.

# MEMBERS

A member has the record format that its container gives. If its contents are
text, it is converted with *stored* and the mount's other settings. If *stored*
does not suit the member's system, as for a saveset under *from=mainframe*,
IBM-1047 or DEC-MCS stands in. Rules see paths inside containers:

```
PAYROLL.XMI/*.DATA/*    stored=IBM-273
TAPE.AWS/0003           recfm=fb,lrecl=80    # a tape without labels
*.BCK                   nocontainers
```

A rule that names a container, or a directory in one, holds for all inside it, as
in *PAY.XMI stored=273*. The exceptions are *binary*, *detect*, *copybook*, and
*recfm* with its details, which describe the named file itself.

A member that is not text is shown as stored, and *binary* shows all of them so.
Copy one out, and read it later with these settings:

[< _The container says_
:< _The bytes are_
:< _Settings_
|  F
:  the records
:  *recfm=fb* and its *lrecl*
|  V
:  the records, each behind its descriptor
:  *recfm=vb*
|  U, or a tape without labels
:  the blocks, each behind a descriptor
:  *recfm=vb*
|  an RMS format
:  the disk blocks, up to the end-of-file mark
:  *recfm=var*, *vfc* and so on
|  an indexed or relative RMS file
:  all its blocks, also those past that mark
:  none: it holds buckets


Times come from ISPF statistics, tape labels and VMS revision dates, and else
from what holds the member. They have no time zone, so they are taken as local.
Whoever may read the container's file may read its members.

## Names

If *[KIT]SYS$LOGIN.COM;7* is the newest version in a saveset, it shows as:

```
from=vms    kit/sys$login.com      (older ones keep their ;N)
names=vms   KIT.DIR;1/SYS$LOGIN.COM;7
names=asis  KIT/SYS$LOGIN.COM;7
```

Mainframe names are shown as they are, and under *names=vms* encoded like any
stored name. Except under *names=asis*, a name may be typed in any case, and
with any form of version.

A name from a container is only data. */* and control characters are shown as
*%XX*, as are the dots of *.* and *..*. An empty name is *%*, a very long one is
cut, and the second of two equal names ends in *~2*.

# CHANGING A CONTAINER

Nothing inside a container can be changed: that fails with EROFS, and so does
*rmdir*, even of an empty one. It can be renamed and moved. *To copy, replace or
remove the container itself, use the backing directory, or a mount with
nocontainers.* *cp -r* in the mount copies its members.

A container that is written through the mount stays a file until the next mount,
so that *cp* and *rsync* work. One that changes behind the mount is read afresh.
A member that was open goes on with the old contents if the container was
replaced, and fails with EIO if it was overwritten.

# DAMAGE

In a cut or damaged container the sound members read, and the others fail with
EIO. The log and *xlat info* give the cause, and the offset within the innermost
container. Since members may be missing altogether, a damaged container also
shows a file *UNREADABLE*, which fails in the same way. So does each directory
in it whose list of members is damaged. *tar* and *cp -r* therefore fail, and
*xlat list* and *xlat extract* exit with 1.

Under *salvage* a damaged member shows what is left of it, which may be nothing,
and the damage is a warning.

[[ _Container_
:< _Damage is found by_
|  saveset
:  each block's CRC. One bad block in an XOR group is rebuilt, and *xlat info* counts those. Without CRCs, a group that does not match its XOR block is refused
|  ZIP
:  each entry's CRC. If the central directory is cut off, entries with VMS attributes are found by their own headers
|  tape
:  the chain of blocks, the labels' block counts, and the checksums of compressed blocks
|  XMIT, unload, TERSE
:  their structure alone. They have no checksum, so a changed byte of data goes unnoticed


A TERSE file with more than 2 KiB of data after its end code is damaged. So is an
XMIT file with a second transmission joined to it; the message gives the offset at
which to split it.

These cannot be read, and fail with a message that names them: encrypted or
compressed savesets, physical backups, files marked NOBACKUP, encrypted ZIP
entries and XMIT files, and ZIP's methods before deflate. A data set that begins
or goes on in another volume counts as damaged, so *salvage* shows this volume's
part.

These forms are implemented from their descriptions, and have not been tried on
real files: ANSI tape labels, extended address volumes, Info-ZIP's older *IM*
fields, ODS-5 names in savesets, tersed libraries other than FB, and the signs
of an encrypted or compressed saveset.

# LIMITS

A container that passes a limit is treated as damaged. The limits hold for one
file with all the containers inside it.

[< _What_
:< _Limit_
|  containers within each other
:  16
|  directories within each other
:  255
|  members
:  1,000,000
|  all that is expanded
:  256 MiB, plus 2,000 times the file's size
|  a compressed tape block, expanded
:  2 MiB
|  a record
:  16 MiB
|  the temporary file
:  64 GiB


Listing a container reads it once, since most have no index. Listing the
directory that holds it does not. TERSE files and ZIP entries cannot be entered
in the middle, so each is expanded once into a temporary file without a name, in
*$TMPDIR* or /var/tmp. A mount keeps up to 32 idle containers open, with their
lists and temporary files. The next mount recalls the lists and sizes from the
cache, and expands only what is opened.

# SEE ALSO

*xlatfs-settings*(7), *xlatfs-rules*(7), *xlatfs-names*(7), *xlatfs-cache*(7),
*xlat*(1)
