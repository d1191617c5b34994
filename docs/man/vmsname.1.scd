vmsname(1)

# NAME

vmsname - convert file names between UNIX and VMS, and look after versions

# SYNOPSIS

*vmsname encode* [*--dir*] [*--scheme*=_SCHEME_] [*-0*] [_NAME_...]++
*vmsname decode* [*--scheme*=_SCHEME_] [*-0*] [_NAME_...]++
*vmsname to-spec* [*--dir*] [*--scheme*=_SCHEME_] [*-0*] [_PATH_...]++
*vmsname from-spec* [*--scheme*=_SCHEME_] [*-0*] [_SPEC_...]++
*vmsname check* [*--names*=_vms_|_unix_] [*--scheme*=_SCHEME_] _DIRECTORY_...++
*vmsname purge* [*--keep*=_N_] [*--dry-run*] _PATH_...

# DESCRIPTION

*vmsname* applies the naming rules of *xlatfs-names*(7) without a mount.

The four conversions print one result a line. Without arguments they read
standard input, one name a line; empty lines, a carriage return before the line
feed and a leading byte-order mark are skipped. A name may have up to 32768
bytes. A bad one is reported with its column and cause, and the others are still
converted. On a terminal, control characters are printed as \\xNN.

# COMMANDS

*encode*
	Turn UNIX names into VMS names. A name that is too long for VMS is
	converted, with a warning.

*decode*
	Turn VMS names into UNIX names. The version ;1 and a directory's .DIR are
	dropped, and other versions are kept. The result can hold any byte, a slash
	too, so check it before using it as a path.

*to-spec*
	Turn paths into file specifications. The first name of an absolute path is
	the device. A path that ends in a slash names a directory.

*from-spec*
	Turn file specifications into paths. Node names and wildcards are refused.

*check*
	List the entries of a backing tree that a mount would hide, cannot decode,
	or finds colliding, as _PATH_: _KIND_: _CAUSE_.

*purge*
	Remove old versions from a backing directory, and list them. A _PATH_ is a
	file, with or without its version, or a directory, which is purged with all
	below it. The newest version always stays and no number changes, for which
	a plain _file_ may be given the second name _file_;_N_. No symbolic link is
	followed.

# OPTIONS

*-s*, *--scheme*=_SCHEME_
	*ods2* (the default) is upper case with $ escapes. *ods5* keeps case and has
	^ escapes. *plain* only changes case, and suits native names such as
	SYS$LOGIN.COM.

*-d*, *--dir*
	The names or paths are those of directories.

*-0*, *--null*
	End each result, and each name on standard input, with NUL.

*-n*, *--names*=_vms_|_unix_
	For *check*: judge the tree as a mount with this option would. By default a
	directory is judged as under *names=unix* if most of its files are named as
	NAME.TYPE;1 is, and else as under *names=vms*.

*-k*, *--keep*=_N_
	For *purge*: keep the newest _N_ versions of each file, from 1 (the default)
	to 32767.

*-n*, *--dry-run*
	For *purge*: list what would be removed, and change nothing.

*-h*, *--help*
	Describe the program, or after a command that command.

*-V*, *--version*
	Print the version.

# EXIT STATUS

0 if all was done; 1 for a bad name, a failed operation, or anything that
*check* found; 2 for bad usage.

# EXAMPLES

```
$ vmsname encode README.TXT
$README.TXT;1
$ vmsname encode --scheme=ods5 bashcc-1.0.1.tar.gz
bashcc-1^.0^.1^.tar.gz;1
$ vmsname from-spec '[-.SOME.WHERE]THE.RAINBOW'
../some/where/the.rainbow
```

# SEE ALSO

*xlatfs-names*(7), *xlatfs*(1), *xlat*(1)
