xlatfs-rules(7)

# NAME

xlatfs-rules - how xlatfs chooses each file's format: tags, rules and detection

# DESCRIPTION

For each file, its tag comes first, then the rules, then detection, then the
mount's settings. *xlat info* says where each setting of a file came from.

# DETECTION

Files of text are converted with *stored* (default IBM-1047), in the layout that
each is found to have. Everything else is untouched, and so is a file in doubt.
Reading changes nothing.

- *The code page is never guessed.* Most texts fit several, and a wrong guess
  would store wrong bytes. The likely pages that *xlat detect* names are only
  advice. Half-width katakana without Kanji cannot be told from Latin text.
- *The first write saves the detected format in a tag*, so that the file is read
  the same way whatever you write. If lines look joined or split, the record
  length is wrong: set the tag before you edit.
- *A new file* of text takes the format of the files beside it, or else the
  mount's settings. Any other new file is stored as it is. See
  *xlatfs-saving*(7).
- *The cost is bounded.* Most files that are not converted are settled by their
  first 1 KiB. Of the others, the first 64 KiB and at most 33 KiB more are read,
  so binary fields that start deep inside a large file can be missed.

## EBCDIC

[< _Found_
:< _By_
|  a stream
:  line ends, NL or LF, and hardly any other control bytes; or an XML document on one line
|  fixed records of 8 to 32,760 bytes
:  the length that divides the file and best explains its padding and columns. 80 and other usual lengths win close calls, and so does the mount's *lrecl*
|  variable and spanned records, in each *rdw=* variant, with or without blocks
:  descriptors that lead through the file
|  Micro Focus files
:  their header. Under *from=mainframe* those with ASCII text are shown too, with no code set
|  ASA carriage controls
:  four or more records that all start with one, the first with *1*


Records may hold a few control bytes, such as a 0x3F, or IBM i's colours on any
line. An edit keeps them.

[< _Left untouched_
:< _To read it_
|  records with NULs, packed decimals or other binary fields; machine carriage controls
:  give a rule or a tag with its *recfm*
|  a few bytes; records in which no length stands out, or that read as well at a multiple or a part of it
:  the same
|  lines with many control bytes, such as a chart of a whole code page
:  the same, with *recfm=stream*
|  Kanji, Greek, Cyrillic and other scripts that *stored* would garble
:  mount with one of the likely pages as *stored*, or give it in a rule


## RMS records

Under *from=vms*, a file is VAR text if its lengths lead to its end and its
records are text, even if there is only one. It is VFC if each also starts with
print controls. The records of many VAR files are binary, object files among
them, and those stay untouched.

- Text that is plainly UTF-8, DEC Kanji or another multibyte code gets its
  lines, and keeps its bytes. Give *stored* to have it converted.
- A stream has no lengths to go by, and is untouched. A rule such as *\*.txt
  stored=DEC-MCS* converts the streams among those files too.
- Under an EBCDIC *stored*, in a rule or beside the preset, detection looks for
  EBCDIC instead.

## Sequence numbers

*seq=auto* hides columns 73 to 80 of a file of three or more 80-byte cards if
all of this holds, and otherwise shows them:

- Every card has eight digits there, and they rise. The file is read up to the
  first card that fails.
- More than half of the steps among the first 400 are the same, and 10 or more.
  ISPF's modification level in the last two digits may differ.
- They are not all dates, such as *20240131*.
- The file has no copybook and no carriage controls.

The first write saves *seq=hide* or *seq=show* in the tag, also where the record
format was not detected.

## Likely code pages

*xlat detect --rules --likely* gives a file another code page than *stored* only
on clear evidence. Read in that page, at least three different words must turn
into words of the page's languages, or into program text with brackets, and no
other page may do as well. Mail addresses and the *$*, *#* and *@* of names are no
evidence.

The words of all files in a directory count together, and each file gets the
directory's page unless its own words contradict it. A file in doubt keeps
*stored*, or stays untouched if that lacks its script. The rules then have a
comment on the file in which the likely pages differ most: at most one for each
directory and script.

# RULES

Each line of a rules file is a pattern and settings, and *#* starts a comment:

```
# PATTERN    SETTINGS
*.jcl        stored=IBM-1047,recfm=fb,lrecl=80
payroll/**   stored=IBM-273,recfm=vb
*.load       binary
"old tapes/" detect
```

Patterns are those of *.gitattributes*. They match stored names without their
versions, ignoring case.

[< _Pattern_
:< _Matches_
|  *\*.jcl*, *job?*, *[a-c]\**
:  without a slash: a file's name, at any depth
|  */readme*, *src/\*.c*
:  with one: a path from the top of the backing directory; *\** stays in one directory
|  *src/\*\**, *\*\*/jcl/\**, *a/\*\*/b*
:  *\*\** stands for any number of directories
|  *jcl/*
:  all that is under a directory of that name, at any depth
|  *"a b"*, *a\\ b*, *\\#a*, *a[\*]*
:  names with spaces and special characters. Quotes take *\\t*, *\\n* and *\\303*


Every line that matches applies, in order, over the mount's settings. A later
line overrides only the settings that it gives, but some settings also turn
earlier ones off:

[< _A line with_
:< _Has this effect too_
|  *stored* or *table*
:  turns off *binary*, and the other of the two
|  *recfm*
:  turns off *binary* and *detect*, and drops the earlier format's *lrecl*, *blksize*, *rdw*, *bdw* and *cc*. If those were given without a *recfm*, they stay as defaults (*lrecl* only for fixed records)
|  *binary* or *nodetect*
:  turns off *detect*
|  *detect*
:  turns off *binary*
|  *profile* or *write_profile*
:  turns off both earlier ones
|  only a code set or a table, under *detect*
:  leaves the layout to detection. Files in doubt are converted too, and only those that are clearly not EBCDIC text stay untouched. A code set that is not EBCDIC turns off *detect*, except under *from=vms*
|  only *lrecl*, under *detect*
:  gives the length of the fixed records that are found


Swap files (*.\*.sw?*) and all that is under *.git* stay untouched, unless a
pattern that matches them spells out *.sw* or *.git*.

The file may be saved with CR LF, a byte-order mark or in UTF-16. Tables,
profiles and copybooks are found relative to it. All of them are read once, when
the mount starts, and a bad line stops the mount with its number and the cause.

## Files of attributes

A rules file whose name ends in *gitattributes* or *zosattributes* is read in
that syntax, and its host-side encoding is *stored*. Detection still finds the
record format; without it the files are streams.

[< _In .gitattributes_
:< _In .zosattributes_
:< _Means_
|  *zos-working-tree-encoding=IBM-037*, or else *working-tree-encoding=IBM-037*
:  *ISO8859-1 IBM-037*
:  *stored=IBM-037*
| 
:  *ISO8859-1 EBCDIC*, or no second encoding
:  the mount's *stored* if that is EBCDIC, else IBM-1047
|  *binary*, or the encoding *BINARY*
:  *binary binary*, or *-*
:  *binary*
|  an encoding with a byte-order mark, such as *UTF-16*
:  the same
:  *binary*


The last line that matches wins, and earlier ones have no effect. Git's *-name*,
*!name* and *[attr]* macros work, and its other attributes are passed over. In
*.zosattributes*, a pattern that matches a directory stands for all that is
under it. Unlike in git, patterns ignore case and start at the top of the
backing directory, and such files in subdirectories are not read.

# TAGS

A tag is the extended attribute *user.xlatfs* of the stored file. Later releases
will read all that this one writes.

- It is a list of settings as for *-o*, of at most 511 bytes. A final newline or
  NUL is ignored. It must hold *stored*, *table*, *recfm* or *binary*, and
  cannot hold *detect* or *containers*.
- The code set, *newline* and the record format come from the tag alone, so
  *stored=273* is a stream even under a mount with *recfm=fb*.
- *shown*, *seq*, *trim*, *eol*, *unmappable*, *overflow* and *salvage* come
  from the rules and the mount, unless the tag has them. The mount writes them
  only where a renamed file would otherwise change.
- It never names a file. *table=inherit*, *copybook=inherit*, *profile=inherit*
  and *write_profile=inherit* stand for what the rules or the mount give that
  path. The built-in tables go by their names. A copybook brings its *select*,
  and its *odo*, *sign* and *float* unless the tag gives them.

A second attribute, *user.xlatfs.inferred*, marks a format that the mount chose
for new text under *detect*. Such a format may give way if later text does not
fit. The attribute holds a copy of the tag, and is ignored once the two differ.

A bad tag fails only its file, with EIO and a message.

*xlat tag* shows, sets and removes tags, also through a mount. A mount does not
list the tag among a file's attributes, so that *cp -a* does not label converted
text as EBCDIC.

## CCSIDs, as in IBM i's FTP

*shown=273,tags=write* (FTP's TYPE C 273)
	A new file is stored as written, and tagged *stored=IBM-273*. A tagged file
	keeps its CCSID, and data is converted to it.

*stored=37,tags=write* (ASCII mode)
	A new file is converted, and tagged *stored=IBM-037*. A tagged file keeps its
	CCSID, and data is converted to it.

*binary,tags=write* (TYPE E)
	A new file is stored as written, and tagged *stored=65535*. For a tagged file
	data is still converted, since a tag comes first.

*binary,tags=off* (TYPE E)
	All files get the data as written, and a tagged one keeps its tag.

Where there is no conversion between a tag's code set and *shown*, the file does
not open, and the message names both.

# LIMITS

[< _What_
:< _Limit_
|  a rules file
:  4 MiB, 50,000 rules, 4,096 different lists of settings
|  different formats that come from tags alone
:  1,024 for each mount, with 128 single-byte and 16 multibyte conversions
|  different formats that come from detection alone
:  as many again


A file whose format would pass a limit does not open until a rule gives those
settings.

# SEE ALSO

*xlatfs-settings*(7), *xlatfs*(1), *xlat*(1)
