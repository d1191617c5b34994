xlatfs-names(7)

# NAME

xlatfs-names - how UNIX names and VMS names stand for each other

# DESCRIPTION

A name is _stored_ in the backing directory and _shown_ in the mount. Two stored
entries never get the same shown name. *xlatfs*(1) has the options *names*,
*scheme*, *overlong* and *keep*.

# ODS-2

These are the rules of the NFS client of OpenVMS.

. Letters become upper case. A *$* goes before each letter at which the case
  changes, starting from lower case. Other characters leave the case as it is,
  and so does the dot.
. A *$* becomes *$$*. Digits, *\_* and *-* stay. Every other byte becomes an
  escape from the table.
. One dot divides name from type: the first that leaves both within 39
  characters, and a type that is neither empty nor *DIR*. Other dots become
  *$5N*. A name with no such dot gets one at its end.
. In a directory's name all dots become *$5N*, and *.DIR;1* is added.
. A file's final *;* and number, without a leading zero, is its version.
  Otherwise *;1* is added.

```
Stored      Shown              Stored         Shown
----------  -----------------  -------------  -----------
README.TXT  $README.TXT;1      foo.           FOO$5N.;1
pt_BR.gmo   PT_$BR.$GMO;1      file x.dir     X$5NDIR.;1
.login      .LOGIN;1           directory CVS  $CVS.DIR;1
café.txt    CAF$303$251.TXT;1  notes.txt;7    NOTES.TXT;7
y.tab.c     Y.TAB$5NC;1        a;0            A$7B0.;1
```

The bytes and their escapes:

```
NUL           $6A                     "  $5B    .     $5N    [  $8B
0x01 to 0x1A  $4A to $4Z              #  $5C    /     $5O    \\  $8C
0x1B          $6B                     %  $5E    :     $5Z    ]  $8D
0x1C          $6C                     &  $5F    ;     $7B    ^  $8E
0x1D          $6D                     '  $5G    <     $7C    `  $9A
0x1E          $6E                     (  $5H    =     $7D    {  $9B
0x1F          $6F                     )  $5I    >     $7E    |  $9C
space         $7A                     *  $5J    ?     $7F    }  $9D
!             $5A                     +  $5K    @     $8A    ~  $9E
0x80 to 0xFF  $200 to $377 (octal)    ,  $5L    0x7F  $9F
```

*$5D* and *$5M* are read as *$* and *-*.

# ODS-5

Case is kept. Lookup ignores the case of ASCII and Latin-1 letters, and an exact
match wins. The last dot divides name from type, unless it ends the name or the
type would be *DIR*.

- Other dots, and *! " # % & ' ( ) + , : ; < = > @ [ \\ ] ^ ` { | } ~*, get a *^*
  before them: *bashcc-1.0.1.tar.gz* is *bashcc-1^.0^.1^.tar.gz;1*.
- A space is *^\_*. A *^* and a space is also read.
- U+007F to U+00A0, and U+00FF, are *^XX* in hex: *ÿ* is *^FF.;1*.
- U+00A1 to U+00FE stay: *é* is *é.;1*.
- U+0100 and up are *^UXXXX*, with a surrogate pair above U+FFFF: *α* is
  *^U03B1.;1*.
- Controls, *\** and *?* are *^XX*: *a\** is *a^2A.;1*.
- A byte XX that is not UTF-8 is *^UDCXX*: 0xE9 is *^UDCE9.;1*.

The last two rules are xlatfs's own, so that every name has a spelling. VMS
forbids those characters.

# PLAIN

Upper case on VMS is lower case on UNIX, and there are no escapes:
*SYS$LOGIN.COM;1* is *sys$login.com*. Lookup ignores case. A new *Makefile* is
stored as *MAKEFILE.;1* and listed as *makefile*. Since case is lost, this
scheme works only with *names=unix*.

# TYPING NAMES UNDER NAMES=VMS

*cat notes.txt* and *cd src* work as typed.

. ODS-2 shows no lower case. So a name typed with lower case first means the
  entry that is stored under exactly that name.
. A valid VMS name means the entry that it decodes to. It may be in any case,
  and may lack the version, the final dot or *.DIR*. If there is no such entry,
  it is taken as a stored name.
. A new entry gets the decoded name if you typed a valid VMS name, and otherwise
  the name as typed.

So *touch Makefile* stores *makefile*, *touch '$M$AKEFILE'* stores *Makefile*,
and vim's *.NOTES.TXT;1.swp* is stored as it is. A name that decodes to *.*,
*..*, nothing, or anything with */* or NUL in it means no entry, and creating it
fails with EINVAL.

# NAMES THAT ARE TOO LONG

VMS allows 39 characters each for an ODS-2 name and type, 236 for an ODS-5 name
and type together, and versions up to 32767. Linux allows a shown name 255
bytes. An entry beyond these limits is not listed, so *cp -r misses it*. It
still opens under its stored name, and the mount logs such entries when it first
lists their directory. An entry that you make through the mount is listed until
you unmount. *overlong=show* lists them, under the stored name if the shown one
would pass 255 bytes.

# TREES COPIED FROM VMS

Under *names=unix*:

- The newest version has the plain name: *LOGIN.COM;3* shows as *login.com*, and
  *login.com;3* opens it too. An older one shows as *login.com;2*.
- A directory *SRC.DIR;1*, *SRC.DIR* or *SRC* shows as *src*.
- Stored names may be in lower case, and may lack the version.
- A name that is not valid in the scheme stays as stored. So *PCA$8QUEENS.C;1*
  does under ODS-2; with *plain* it is *pca$8queens.c*.
- Of two names that collide, one stays as stored: *a.txt;1* and *A.TXT;1* show as
  *a.txt* and *A.TXT;1*.

New entries get full VMS names: *mkdir v1.2* stores *V1$5N2.DIR;1*. A name that
is too long for VMS is stored all the same, up to 255 bytes.

# VERSIONS

Version N of *file* is stored as *file;N*. The plain *file* is the newest. If it
is a hard link to *file;N*, it is version N and is listed once; otherwise it is
one above the highest, or 1. With *a.c;2*, *a.c;9* and *a.c* stored, the mount
lists *A.C;2*, *A.C;9* and *A.C;10*. Directories are always *;1*.

```
Typed           Means
--------------  --------------------------------------------------
A.C, A.C;0      the newest version
A.C;9           version 9
A.C;-1, A.C;-2  the one before the newest, and the one before that
A.C;-0          the oldest
```

*rm* and *mv* act on one version, and never renumber another. Removing *A.C;9*
first links *a.c* to *a.c;10*, and removing *A.C;10* then leaves *a.c* holding
version 2.

After *rm a.c*, other programs find the previous version under *a.c*. The
program that removed it finds nothing there, and neither do programs in another
pid namespace. If *a.c* is then created, emptied or replaced, it gets the
removed version's number.

## Saving under keep=N

[< _How a program saves_
:[ _Name without a version_
:[ _Name with a version_
|  truncates (*>*, *cp*)
:  next version
:  in place
|  renames a new file over it (*sed -i*, *rsync*)
:  next version
:  in place
|  removes it or renames it away, and makes it anew (*tar x*, vim)
:  next version
:  in place
|  appends or overwrites (*>>*, *dd conv=notrunc*)
:  in place
:  in place


Once the next version is stored, those beyond the newest N are removed. A
refused save makes no version and removes none. Going past 32767 fails with
EOVERFLOW and loses nothing; rename the newest version to a lower number to go
on.

If a file is removed or renamed away, and created again within a minute, that
counts as a save: the old version comes back beside the new one. So that lock files
do not gather versions, there is one exception. A file that was made through the
mount and has only one version comes back only if a program other than its maker
removes and recreates it.

## Crashes, and limited filesystems

- Killing the daemon in the middle of a change loses no version and renumbers
  none. At worst the plain name is missing from the backing directory until that
  file's next change. The mount does not need it.
- Without hard links (FAT, some CIFS servers, another user's file under
  *fs.protected_hardlinks*), versions work by renaming. The plain name then
  exists only while the newest version is 1, or one above the next older.
- In a directory that a user may search but not read, versions may be found only
  by number, or in an unbroken run from 1.
- Changes behind the mount show at once on a local filesystem. On NFS or CIFS,
  or with no inotify watches left, they show once the directory's time stamp
  changes. In a directory of more than 256 entries that is also being changed
  through the mount, the delay can be 20 times as long as reading that directory
  takes.

# SYMBOLIC LINKS

A relative target is translated name by name, so that it resolves both in the
backing directory and in the mount: a stored *src/main.c* reads as
*SRC.DIR;1/MAIN.C;1*, or without the version under *keep*. Absolute targets, and
the part of a target that leaves the backing directory, are not translated.
Under *names=unix* a new link points to the version that is the newest when it
is made.

# FILE SPECIFICATIONS

*vmsname to-spec* turns paths into specifications, and *vmsname from-spec* turns
them back.

```
Path                  Specification               Also read
/dev/a/b/c.d          DEV:[A.B]C.D;1              DEV:<A.B>C.D
                                                  DEV:[000000.A.B]C.D
                                                  DEV:[A.][B]C.D
/dev/c.d              DEV:[000000]C.D;1           DEV:C.D
a/b/                  [.A.B]
../some/where/c.d     [-.SOME.WHERE]C.D;1
../../                [--]                        [-.-]
./x                   []X.;1
```

*[A.B]C*, which names no device, becomes */a/b/c*. Node names and wildcards are
refused. For native names with a *$*, such as *SYS$SYSROOT:[SYSMGR]*, give
*--scheme=plain*.

# SEE ALSO

*xlatfs*(1), *vmsname*(1)
