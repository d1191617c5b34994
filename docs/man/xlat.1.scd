xlat(1)

# NAME

xlat - convert and inspect files from mainframes and VMS systems

# SYNOPSIS

*xlat cat* *-o* _SETTINGS_ [_FILE_...]++
*xlat store* *-o* _SETTINGS_ [*--old=*_STORED_] [_FILE_]++
*xlat list* [*-r*] [*--json*] [*-o* _SETTINGS_] _FILE_++
*xlat extract* [*-f*] [*-o* _SETTINGS_] _PATH_ _DIR_++
*xlat detect* [*-o* _SETTINGS_] [*--copybooks=*_DIR_] [*--rules* [*--likely*]] _PATH_...++
*xlat tag* [*--set* _SETTINGS_ | *--remove*] _FILE_...++
*xlat info* _FILE_...++
*xlat copybook* [*--lengths*] _FILE_++
*xlat table* [_OPTION_...] [_FILENAME_]++
*xlat iconv* *-f* _FROM_ *-t* _TO_ [_OPTION_...] [_FILE_...]

# DESCRIPTION

*xlat* does the conversions of *xlatfs*(1) without a mount, and helps to find
the right settings for one. _SETTINGS_ is a list with commas between its items,
as in *xlatfs-settings*(7). Each command takes *-h* or *--help*, and
*xlat --version* prints the version.

# CAT AND STORE

*cat* prints stored files as a mount with these settings shows them. *store*
writes text to standard output as that mount would store it. With no _FILE_, or
for *-*, both read standard input.

*-o*, *--options* _SETTINGS_
	The settings. May be repeated.

*--old=*_STORED_
	For *store*: the stored file that the text replaces. As in a mount, hidden
	sequence numbers stay with their lines, and unchanged records keep their
	bytes. Under *from* or *detect*, the format is that of _STORED_. The file is
	only read, and the output must go to another.

Under *from*, *detect* or *seq=auto*, *cat* judges each file by its tag and its
contents. It copies a pipe to *$TMPDIR* first, except under *detect*, which needs
a regular file. *store* takes a preset, and then writes what a mount would for a
new file.

*cat* stops at the damage in a damaged file, unless *salvage* is set. *store*
stops at a line that is too long or a character that cannot be stored, and its
output is then incomplete; see *overflow* and *unmappable*.

# LIST AND EXTRACT

A container is an XMIT file, an IEBCOPY unload, an AWS or HET tape, a TERSE file,
a BACKUP saveset, or a ZIP file from VMS. For these commands, *cat* and *info*, a
path may go on into one, as in PAYROLL.XMI/PAY.JCL.CNTL/CLEANUP.

*list* prints each member's format, size, date and name. *extract* writes into
_DIR_ what a mount of _PATH_, a container or a directory, would show. A damaged
member is reported and not written, and the exit status is then 1; with
*salvage*, what is left of it is written.

*-o*, *--options* _SETTINGS_
	The settings, and the mount's *names*, *scheme*, *rules* and *tags*. Without
	*from*, the preset that fits is taken. Without *seq*, it is *seq=show*.

*-r*, *--recursive*
	List the containers inside it too. An unload is always listed by member.

*--json*
	List each file as one JSON object on a line.

*-f*, *--force*
	Let *extract* overwrite files that exist.

# DETECT

Says how a mount would take each stored file, and each file under a directory,
with the reason and the likely code pages. It changes nothing. If each _PATH_ is
a directory, it ends with a summary: how many files there are of each kind, and
what to do about those that stay untouched.

*-o* _SETTINGS_
	*from=mainframe* or *from=vms*, and the settings that override it. Without a
	preset the verdicts are those of *detect*, and it takes *stored* (default
	IBM-1047), *seq*, and *lrecl* for close calls.

*--copybooks=*_DIR_
	Try each COBOL copybook in _DIR_ on each file, with _NAME_*.select* if that
	lies beside it. One fits if its length does, and its numbers are valid
	throughout a sample. Where exactly one fits, the file gets it in the report
	and in the rules; where several do, they are listed.

*--rules*
	Print a rules file that gives the same results. _PATH_ is the backing
	directory.

*--likely*
	In those rules, give a file another code page than *stored* where its words,
	or those of its directory, clearly speak for one. In doubt, a comment shows
	one of its lines as each candidate would.

# TAG

Shows the tag of each stored file. A tag says how its file is stored, and comes
before rules, detection and the mount's settings. The file's bytes never change.

*-s*, *--set* _SETTINGS_
	Replace the tag. What it leaves out is the default, not the mount's setting.

*-r*, *--remove*
	Remove the tag.

# INFO

For a file in a mount, prints its stored name, its settings and where each came
from, and why its last write failed. For a container or a member, also outside a
mount, prints its attributes and statistics.

# COPYBOOK

Prints each field of a COBOL copybook: its level, name, offset from 0, length
and type. Tables count at their longest, and a field in one is that of its first
occurrence.

*--lengths*
	Print only _NAME_, a tab and _LENGTH_ for each record, with *-* for one
	without an 01.

# TABLE

Makes a byte table from two single-byte code sets, and writes it to _FILENAME_ or
to standard output. It takes the options of Tectia's *ssh-translation-table*. A
_TABLE_ is a file in any known format, or the built-in *dec* or *dec-3270*.

*-f*, *--from*=_CODESET_
	The shown side. The default is ISO8859-1.

*-t*, *--to*=_CODESET_
	The stored side. The default is IBM-1047,swaplfnl.

*-b*, *--binary*
	The same as *--format=tectia-binary*.

*-l*, *--list-charsets*
	List the code sets.

*-D*, *--debug*=_LEVEL_
	From 0 to 99. Above 0, name each character that maps to SUB.

*--input*=_TABLE_
	Start from this table, not from two code sets.

*--format*=*tectia*|*tectia-binary*|*macro*|*pairs*|*convxlat*
	The format to write. The default is *tectia*; *convxlat* is the source that
	CONVXLAT of z/OS takes.

*--order*=*write-first*|*read-first*
	Which of a _TABLE_'s two maps comes first. By default its EBCDIC side is the
	stored one.

*--check*
	List the bytes that do not survive a round trip, and exit 1 if there are any.

*--show* _CODESET_|_TABLE_
	Draw a chart of what each stored byte reads as.

*--diff* _A_ _B_
	List the characters that two code sets or tables store differently.

# ICONV

Converts each _FILE_, or standard input, between any two code sets that the mount
knows. *ibmkanji* converts to and from *deckanji*, *sdeckanji*, *eucJP*, *SJIS*
and UTF-8 under a profile, as on Tru64 UNIX. EBCDIC's line feed is 0x25, or 0x15
if the name ends in *,swaplfnl*.

*-f*, *--from-code*=_FROM_, *-t*, *--to-code*=_TO_
	The code sets of the input and of the output. The default is UTF-8.

*-o*, *--output*=_OUTPUT_
	Write to this file, which is replaced only on success.

*-c*
	Leave out what cannot be converted.

*-s*, *--silent*
	Print no warnings.

*--verbose*
	Name each file as it is converted.

*-l*, *--list*
	List the code sets.

# ENVIRONMENT

_FROM_TO_ITEM_
	Overrides an item of a Kanji profile, as in *IBMKANJI_EUCJP_UDC_TABLE*.
	*xlat iconv --help* lists the items.

*HOME*, *LOCPATH*
	Kanji profiles and their tables are looked for in the current directory,
	$HOME, $LOCPATH/iconv/data, /usr/lib/nls/loc/iconv/data and
	/usr/i18n/lib/nls/loc/iconv/data.

*TMPDIR*
	Where TERSE files and ZIP entries are expanded. The default is /var/tmp.

*XLATFS_KERNEL*
	Forces the conversion kernel: *scalar*, *avx2*, *vbmi* or *neon*.

# EXIT STATUS

0 done, 1 bad data or a failed operation, 2 bad usage.

# EXAMPLES

Read a data set of 80-byte cards, and store it again:

```
xlat cat -o stored=37,recfm=fb,lrecl=80 PAYROLL.JCL > payroll.txt
xlat store -o stored=37,recfm=fb,lrecl=80 payroll.txt > PAYROLL.NEW
```

Unpack a tape from a German mainframe:

```
xlat extract -o stored=273 SOURCE.AWS source
```

Write rules for a whole export:

```
xlat detect --rules export > export.rules
```

See where two code pages differ:

```
xlat table --diff 37 1047
```

# SEE ALSO

*xlatfs*(1), *vmsname*(1), *xlatfs-settings*(7), *iconv*(1), and the manual in
share/doc/xlatfs.
