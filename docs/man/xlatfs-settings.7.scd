xlatfs-settings(7)

# NAME

xlatfs-settings - how stored files are shown and written

# DESCRIPTION

The same settings work in *xlatfs -o*, *xlat cat -o*, *xlat store -o*, rules files
and tags. _Stored_ is what lies in the backing directory, and _shown_ is what
programs see. With no settings, contents are _untouched_: shown as they are stored.

Settings are separated by commas. Letter case and spacing play no part, except
in the names of files, where *\\,* stands for a comma. An unknown setting, two
values for one setting and settings that contradict each other are refused.

# PRESETS

*from=mainframe*
	Stands for *detect*, *seq=auto* and *containers*. It also shows the records
	of Micro Focus files whose text is ASCII.

*from=vms*
	Stands for *stored=DEC-MCS*, *blockpad*, *owneol*, *containers*, and a
	*detect* that finds text in VAR and VFC records.

Any setting beside a preset overrides it, in any order. A *recfm* then holds for
every file, and so ends detection. To keep detection, and give the format only to
new files, add *detect*: *from=mainframe,detect,recfm=fb,lrecl=80*.

A preset in a rule replaces the mount's preset for those files, but does not
change their names. A tag may hold a preset only beside *recfm* or *stored*.

# CODE SETS

The full rules are in *xlatfs-codesets*(7).

*stored=*_CODESET_
	The code set of the stored file: a name or a CCSID, such as *IBM-037*,
	*cp037*, *37*, *DEC-MCS*, *IBM-930* or *ibmkanji*. *xlat iconv -l* lists
	them. 65535 means *binary*.

*shown=*_CODESET_
	The code set that programs see. The default is UTF-8. With
	*stored=ibmkanji* it may be *deckanji*, *sdeckanji*, *eucJP* or *SJIS*.
	Without *stored*, it converts only tagged files.

*table=*_FILE_
	A byte table in place of both code sets. *dec* and *dec-3270* are built in.

*table_order=auto*|*write-first*|*read-first*
	Which half of a Tectia table comes first. It goes beside *table*.

*profile=*_FILE_, *write_profile=*_FILE_
	For *stored=ibmkanji*: the profile, and another one for writing.

*newline=any*|*nl*|*lf*
	Which EBCDIC byte ends a stream's lines: NL (0x15) or LF (0x25). Under *any*,
	the default, both do, and a file is written with the one that it uses, else
	NL. *swaplfnl* means *newline=nl*.

*unmappable=error*|*replace*
	What writing does with a character that the stored code set lacks. The
	default is *error*. *replace* stores SUB instead. It also allows writing to a
	file that is read-only because an edit would garble it.

*binary*
	Leave the contents untouched.

*detect*, *nodetect*
	Convert the files that are EBCDIC text, with *stored* (default IBM-1047) and
	the record format that each is found to have. Leave all others untouched.
	Under *from=vms* it finds RMS text instead. See *xlatfs-rules*(7).

*containers*, *nocontainers*
	Show XMIT files, IEBCOPY unloads, AWS and HET tapes, TERSE files, BACKUP
	savesets and ZIP files from VMS as read-only directories, or do not. See
	*xlatfs-containers*(7).

# RECORDS

Each record shows as one line. A record format needs no code set. The full
rules are in *xlatfs-records*(7).

*recfm=*_FORMAT_
	*stream* (the default) has line ends and no records. *fb*, *f* and *fbs* are
	fixed records, *vb* and *v* have descriptors, and *vbs* and *vs* are spanned
	and blocked. *fba*, *fa*, *vba* and *va* add *cc=asa*, and *fbm*, *fm*,
	*vbm* and *vm* add *cc=machine*. *var*, *vfc*, *fix*, *stm* and *stmcr* are
	the RMS formats of VMS. *mf* is Micro Focus's variable record sequential
	file, whose header also limits what may be written.

*lrecl=*_N_
	The record length in stored bytes, for at most 16 MiB of data. Fixed records
	need it, unless they have a copybook. For the others it limits what may be
	written, and for *vb* and *vbs* it counts the 4 bytes of the descriptor.

*blksize=*_N_
	The largest block to write.

*rdw=ibm*|*be-data*|*le*|*le-data*|*len4*|*ftp*
	The form of a descriptor. For 64 bytes of data they are 00 44 00 00 (the
	default), 00 40 00 00, 00 00 44 00, 00 00 40 00, 00 00 00 40 and 80 00 40.
	*ftp* is FTP's block mode, and takes no *bdw*.

*bdw*, *nobdw*
	Variable records lie in blocks that have descriptors.

*cc=asa*|*machine*|*none*
	The first byte of each record is a carriage control: an ASA character, or a
	machine code. It shows as empty lines, a form feed, or a CR for an overprint.

*prn*, *noprn*
	Whether the two control bytes of *vfc* are print controls, as they are by
	default. Under *noprn* each record is a plain line.

*blockpad*, *noblockpad*
	In an RMS file whose size is a multiple of 512, the zeros at the end are
	padding. Appended lines go before it.

*owneol*, *noowneol*
	A *var* or *vfc* record that ends in CR LF shows one line end, and in *stm* a
	lone LF ends a record.

*seq=show*|*hide*|*auto*|*ibmi*
	*hide* keeps sequence numbers out of the text: the last 8 columns of fixed
	records, or the first 8 of variable ones. *ibmi* hides the first 12, which
	are 6 digits of sequence and 6 of date. *auto* hides them in FB 80 text whose
	records all have rising numbers there. The default is *show*.

*trim*, *notrim*
	Drop the spaces at the end of shown lines. It is the default for fixed
	records only.

*eol=lf*|*crlf*|*cr*
	The shown end of each record's line. The default is *lf*. Written lines may
	always end in LF or CR LF, and under *cr* also in CR alone.

*overflow=error*|*wrap*|*truncate*
	What writing does with a line that is too long. The default is *error*.

*salvage*, *nosalvage*
	Show what can be read of a damaged file or container, read-only.

# COPYBOOKS

With a copybook, each record shows as a row of its fields. *seq*, *trim* and
*overflow* do not apply. The full rules are in *xlatfs-copybooks*(7).

*copybook=*_FILE_
	The COBOL copybook that describes the records. A stream's lines are its
	records. Under *detect* and without a *recfm*, records are fixed unless
	descriptors, line ends or a container say otherwise.

*as=csv*|*tsv*|*jsonl*
	The shown form. The default is *csv*. CSV and TSV have at most 16,384
	columns, and JSON is always UTF-8.

*select=*_FILE_
	Which alternative of a REDEFINES, or which 01, a record has. Without it, the
	first.

*odo=slide*|*fixed*
	Whether the fields after a table with DEPENDING ON move up when it is not
	full, as IBM's do. The default is *slide*.

*sign=ibm*|*microfocus*|*fujitsu*
	The signed digit of a zoned number in an ASCII file. +0 to +9 and -0 to -9
	are {, A-I and }, J-R (the default); 0-9 and p-y; or @, A-I and P-Y.

*float=hex*|*ieee*
	Whether COMP-1 and COMP-2 are IBM's hexadecimal floats (the default) or
	IEEE 754. Both are big-endian.

*formulas=escape*|*raw*
	Whether CSV and TSV put a ' before text that a spreadsheet would run as a
	formula. Storing takes it off again. The default is *escape*.

# SEE ALSO

*xlatfs*(1) for the options of a whole mount, *xlatfs-rules*(7) for rules files and
tags, and *xlat*(1).
