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
	The settings. May be repeated. *names*, *scheme* and *overlong* are taken too,
	as by *detect*, and matter only for paths into containers.

*--old=*_STORED_
	For *store*: the stored file that the text replaces. As in a mount, hidden
	sequence numbers stay with their lines, and unchanged records keep their
	bytes. Under *from* or *detect*, the format is that of _STORED_. The file is
	only read, and the output must go to another.

Under *from*, *detect* or *seq=auto*, *cat* judges each file by its tag and its
contents. For that it first copies a pipe to *$TMPDIR*; *detect* without a preset
needs a regular file. *store* takes a preset, and then writes what a mount would
for a new file.

*cat* stops at the damage in a damaged file, unless *salvage* is set. *store*
stops at a line that is too long or a character that cannot be stored, and its
output is then incomplete; see *overflow* and *unmappable*.

Both stream, in memory that does not grow with the file. On a terminal, control
characters are printed as \\xNN.

# LIST AND EXTRACT

A container is an XMIT file, an IEBCOPY unload, an AWS or HET tape, a TERSE file,
a BACKUP saveset, or a ZIP file from VMS. For these commands, *cat* and *info*, a
path may go on into one, as in PAYROLL.XMI/PAY.JCL.CNTL/CLEANUP.

*list* prints each member's format, size, date and name. *extract* writes into
_DIR_ what a mount of _PATH_, a container or a directory, would show. A damaged
member is reported and not written, and the exit status is then 1; with
*salvage*, what is left of it is written.

*extract* follows no link inside _DIR_, and gives a file its name only when it is
whole.

*-o*, *--options* _SETTINGS_
	The settings, and the mount's *names*, *scheme*, *rules* and *tags*. Without
	*from*, the preset that fits is taken: for a directory, the one that
	recognizes more of its first 500 files. Without *seq*, it is *seq=show*, so
	that nothing is lost.

*-r*, *--recursive*
	List the containers inside it too. An unload is always listed by member.

*--json*
	List each file as one JSON object on a line, with the keys below.

*-f*, *--force*
	Let *extract* overwrite files that exist.

## The keys of --json

*path*, *name*
	The name as *extract* writes it, and as the container has it.

*recfm*, *lrecl*, *blksize*, *organization*, *carriage_control*
	As the host gives them.

*size*, *stored_size*, *converted*
	The bytes that are shown, those that are stored, and whether it shows as text.

*created*, *changed*
	YYYY-MM-DD hh:mm:ss, or null.

*alias*, *alias_of*
	Whether it is an alias, and of which member.

*version*, *user*, *lines*
	Only with ISPF statistics.

*error*
	Why it cannot be read, or null.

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
	lies beside it. A copybook fits if it has the records' length, and its
	numbers are valid in a sample of up to about 1,000 records. One that has no
	decimal fields is judged by its text fields, and is never chosen for 80-byte
	cards. Where exactly one fits, the file gets it in the report and in the
	rules; where several do, they are listed.

*--rules*
	Print a rules file that gives the same results. _PATH_ is the backing
	directory. Under a preset, each container gets two rules, which open it and
	leave its members to detection.

*--likely*
	In those rules, give a file another code page than *stored* where its words,
	or those of its directory, clearly fit only that page. Where that is in
	doubt, a comment shows one line of the file as each likely page would read
	it.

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

_FILENAME_ is replaced only on success, and keeps its owner, mode and links. A
character that the other side lacks maps to that side's SUB, and a warning gives
the count; *pairs* leaves it out instead. *pairs* refuses a table in which
writing is not the inverse of reading. In Tectia's formats, the first map written
goes from *--from* to *--to*.

*-f*, *--from*=_CODESET_
	The shown side. The default is ISO8859-1. With *--show* and *--diff*, it says
	what a table's shown bytes mean.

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
	Draw a chart of what each stored byte reads as. x9C is the control U+009C,
	and -- is a byte with no meaning.

*--diff* _A_ _B_
	List the characters that two code sets or tables store differently, then any
	further bytes that read differently.

# ICONV

Converts each _FILE_, or standard input, between any two code sets that the mount
knows. *ibmkanji* converts to and from *deckanji*, *sdeckanji*, *eucJP*, *SJIS*
and UTF-8 under a profile, as on Tru64 UNIX. EBCDIC's line feed is 0x25, or 0x15
if the name ends in *,swaplfnl*.

It streams, and stops at the first error with its offset, after writing all that
came before. A byte-order mark that starts UTF-8 input is dropped, unless the
output is Unicode too. *deckanji* and *sdeckanji* pair only with *ibmkanji*.

For *ibmkanji* it reads the profile *.FROM_TO_profile*, such as
.ibmkanji_eucjp_profile. UTF-8 is *utf8* in these names, and its profile also
serves where ibmkanji is paired with any code set other than these five.

*-f*, *--from-code*=_FROM_, *-t*, *--to-code*=_TO_
	The code sets of the input and of the output. The default is UTF-8.

*-o*, *--output*=_OUTPUT_
	Write to this file, which is replaced only on success, and so may also be
	an input.

*-c*
	Leave out what cannot be converted, whatever a profile says. So does a _TO_
	that ends in *//IGNORE*. Half a character at the end is still an error.

*-s*, *--silent*
	Print no warnings.

*--verbose*
	Name each file as it is converted.

*-l*, *--list*
	List the code sets.

# ENVIRONMENT

_FROM_TO_PROFILE_
	Names another Kanji profile, as in *IBMKANJI_UTF8_PROFILE*.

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
	As in *xlatfs*(1).

# EXIT STATUS

0 done, 1 bad data or a failed operation, 2 bad usage.

# EXAMPLES

Change a job without a mount, and unpack a library from a German mainframe:

```
$ xlat cat -o from=mainframe export/PAYROLL.JCL > job.txt
$ sed -i s/CLASS=A/CLASS=B/ job.txt
$ xlat store -o from=mainframe --old=export/PAYROLL.JCL job.txt > NEW
$ xlat extract -o stored=273 export/PAYROLL.XMI source
$ ls -1 source/PAY.JCL.CNTL
CLEANUP
SORT
```

# SEE ALSO

*xlatfs*(1), *vmsname*(1), *xlatfs-settings*(7), *xlatfs-codesets*(7),
*xlatfs-containers*(7), *iconv*(1), and the manual in /usr/share/doc/xlatfs.
