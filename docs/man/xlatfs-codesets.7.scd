xlatfs-codesets(7)

# NAME

xlatfs-codesets - code sets, byte tables and IBM Kanji in xlatfs

# SPELLINGS

Letter case does not matter. A misspelt name is refused with the right spelling.
A name with another number or country is never suggested, since that would be
another code page.

```
Code set                  Also spelled
------------------------  -----------------------------------------
IBM-037                   37, 037, cp037, ibm037, CCSID37,
                          ebcdic-cp-us
IBM-1047 with newline=nl  IBM-1047,swaplfnl, ibm-1047-s390
IBM-930                   930, 5026
ISO-8859-1                819, latin1
UTF-8                     1208, utf8
UTF-16BE                  1200, 13488
Shift_JIS                 SJIS, cp932
windows-1252              cp1252
DEC-MCS                   decmcs
```

A bare number is IBM's CCSID, which is not always Microsoft's page: *1252* is
IBM-1252, without the euro sign, and *932* is IBM-942. CCSID 65535 means
*binary*.

The tables are ICU's, so results agree with *uconv*. DEC-MCS is built in, and
other single-byte code sets that ICU lacks, such as IBM-274, come from iconv.
glibc's *iconv* differs from ICU in a few bytes of pages 278, 285, 290, 420,
424, 870, 871, 875, 918, 1026, 1132 and 1155. GNU libiconv 1.18 lacks 33 of glibc's
code sets, IBM-274 among them.

IBM-1388 depends on the version of ICU: 72 has IBM's table of 2001, and 78 that
of 2024. 25 codes that read as private-use characters under 72 are standard ones
under 78 (46 5C is U+E7C7 or U+1E3F), and 262 more codes have a character. Each
version stores back what it read, but text copied out under one may be refused
by the other.

# WHICH PAIRS CONVERT

[< _Kind_
:< _Examples_
:< _As stored_
:< _As shown_
|  single-byte
:  IBM-037, IBM-1141, ISO-8859-1, DEC-MCS
:  yes
:  yes
|  EBCDIC with shifts
:  IBM-930, 933, 935, 937, 939, 1364, 1371, 1388, 1390, 1399
:  yes
:  if *stored* has shifts too
|  multibyte
:  EUC-JP, Shift_JIS, GBK, EUC-KR, Big5, EUC-TW
:  yes
:  yes
|  UTF-8
: 
:  yes
:  yes
|  UTF-16 and UTF-32, with *BE* or *LE*
: 
:  in streams, and in V, VBS and VAR records without *cc* and *trim*
:  no
|  others
:  ISO-2022-JP, UTF-7, GB18030, multibyte sets that only iconv has
:  no
:  no


A stream with the same code set on both sides is untouched, whatever its kind. A
stream between two single-byte code sets maps byte for byte, and the mount
writes it in place.

# LINE ENDS

EBCDIC has two. z/OS ends lines with NL (0x15); IBM i, *iconv* and *dd* use LF
(0x25).

[[ _Setting_
:[ _0x15 shows as_
:[ _0x25 shows as_
:< _A line feed is stored as_
|  *newline=any* (default)
:  line feed
:  line feed
:  the one that the file already has, else 0x15
|  *newline=nl*, *swaplfnl*
:  line feed
:  U+0085
:  0x15
|  *newline=lf*
:  U+0085
:  line feed
:  0x25


- Under *newline=any*, U+0085 cannot be stored.
- A stream from EBCDIC to EBCDIC keeps both bytes as they are.
- Where only *shown* is EBCDIC, and for records that are shown in EBCDIC, lines
  end in 0x15, or in 0x25 under *newline=lf*.
- *newline=nl* is refused if neither side is EBCDIC.

Inside a record no byte ends a line. LF, NL and CR show as *␊*, *␤* and *␍*
(U+240A, U+2424, U+240D), and those are stored as the same bytes again. If
*shown* lacks these three symbols, SUB stands in. With no code set, LF and CR
show as *␊* and *␍* in UTF-8.

# WRITING

A character is stored only if it reads back as itself. No look-alike is
substituted, and no invisible character, such as a soft hyphen, is dropped.
Anything else, broken UTF-8 included, fails with EILSEQ.

*unmappable=replace* stores SUB (0x3F in EBCDIC) instead.

UTF-8 text with decomposed accents, as macOS writes it, is composed where the
code set lacks the combining mark: *e* and U+0301 are stored as *é*. The same
goes for kana with voicing marks and for Hangul.

## What makes a file read-only

A file is read-only if reading it and storing the text again would garble it.
The mount logs the offset and the remedy, and *xlat cat* warns.
*unmappable=replace* accepts the loss.

[< _The file holds_
:< _It shows as_
:< _Remedy_
|  a code with no meaning, or half a character
:  U+FFFD; SUB if *shown* is not UTF-8
:  check *stored*
|  both NL and LF, under *newline=any*
:  line feeds
:  *newline=nl* or *newline=lf*
|  a character that *shown* lacks
:  SUB, or a look-alike in EUC-JP and Shift_JIS
:  *shown=UTF-8*
|  a line end inside a record, where *shown* lacks ␊, ␤ and ␍
:  SUB
:  *shown=UTF-8*
|  a real ␊, ␤ or ␍ inside a record, in Unicode or with no code set
:  that symbol
:  *binary*
|  the second of two codes for one character, as 0x8790 in Shift_JIS
:  that character
:  check *stored*
|  a letter and an accent that IBM-1390 or IBM-1399 would store as one code
:  both
:  check *stored*
|  a byte that a table does not write back
:  what the table says
:  mend the table


# CODE SETS WITH SHIFTS

Double-byte characters stand between SO (0x0E) and SI (0x0F), which do not show.

- Redundant shift codes and a missing last SI are accepted, and are no loss.
- Each record starts in single-byte mode. Shift codes count toward *lrecl*.
- Some codes of IBM-1390 and IBM-1399 show as two code points, such as *か゚*, and
  are stored as one code again.
- All 6,879 characters of JIS X 0208 go from IBM-930, 939, 1390 and 1399 to
  EUC-JP and Shift_JIS and back. That includes the dash, wave dash, double bar
  and minus, to which ICU gives different code points on the two sides.
- EUC-JP and Shift_JIS have one byte, 0x5C, for *¥* and *\\*, and one, 0x7E, for
  *‾* and *~*. IBM's pages have all four, and all show. The bytes are stored as
  *¥* and *‾* in IBM-930, 1390 and 290, and as *\\* and *~* in IBM-939 and 1399.
  A file that holds the other pair is read-only, and so is one with a
  single-byte *¢*, *£* or *¬*, which show as the wide ones. *shown=UTF-8* keeps
  all of them apart.
- In multibyte code sets the controls 0x1A, 0x1C and 0x7F are those of ASCII,
  although ICU's Shift_JIS permutes them. Single-byte PC pages, such as IBM-850,
  keep ICU's permutation.

# BYTE TABLES

A table is two maps of 256 bytes: one for reading (stored to shown), and one for
writing. It does exactly what it says, so *newline=* does not apply.

With a record format, the shown side is taken as ASCII: lines end in 0x0A, and
the padding is the byte that 0x20 is written as. To show records in EBCDIC, give
*stored=* and *shown=* instead.

The two maps need not be inverses. If they are not, the mount warns once, with
the number of stored bytes that would not come back as themselves. A file that
holds such a byte is read-only, so that an edit cannot change lines that nobody
touched. *unmappable=replace* accepts the loss.

## Formats

The format is told from the content, never from the name.

*tectia*
	512 values of two hexadecimal digits. *#* starts a comment, and all white
	space is ignored

*tectia-binary*
	768 bytes: a comment in EBCDIC, the inbound map, the outbound map

*macro*
	changes to DEC's standard table, as in *SNATRATBL.MAR*

*dec-binary*
	the linked *.TBL* of 1,024 bytes: a header of 512, EB2AS, AS2EB. Only read

*pairs*
	a stored and a shown code or range on each line, as in Tru64's iconv tables

*convxlat*
	the source that CONVXLAT of z/OS takes: rows of hexadecimal bytes, with *;*
	comments

A text table may have CR LF, a byte-order mark, tabs, either letter case and no
final newline, and may be in UTF-16 or in EBCDIC, also as the 80-byte records of
a member that came in binary. The limit of size is 4 MiB. A bad table is refused
with its name, line and cause.

## The order of the two maps

Tectia's first (inbound) map is the one for writing, but files exist in both
orders. So in the two Tectia formats and in *dec-binary*, xlatfs looks at the
maps: the one that turns 40 into a space and C1 into *A* is for reading. If
neither does, a Tectia table has the map for writing first, and a DEC table that
for reading. *table_order=write-first* or *read-first* decides it outright. A
CONVXLAT source has ASCII to EBCDIC first, unless *read-first* is given. The
other formats ignore the setting.

## CONVXLAT sources

There are two maps of 256 bytes, in rows of eight or more. Prose may stand
before, between and after the maps without a *;*, and sequence numbers in
columns 73 to 80. Many such tables read several bytes alike, and so are not
reversible. Double-byte sources are not read.

## Macros

*EB2AS 5A,'!*
	EBCDIC 5A reads as *!*

*AS2EB 5B,3F*
	shown 5B is written as EBCDIC 3F

*REVTRA 4A,A2*
	both. What was mapped to either code before stays so

*DMFILL = 26.*
	what the codes outside the standard table read as, wherever the line stands.
	Decimal, or *^X1A*

A code is one or two hexadecimal digits. On the shown side it may be *'* and a
character of DEC-MCS. *;* starts a comment. *.TITLE*, *.IDENT* and the listing
directives are ignored, and only comments may follow *.END*.

Two tables are built in. To load a file of the same name, write *./dec*.

*dec*
	DEC's standard table (ANSI X3.26-1970). ASCII maps as in code page 500,
	except that *|* is 6A, and FF maps to FF. Shown 80 to FE are written as SUB
	(3F). The other 127 EBCDIC codes, NL among them, read as a backslash

*dec-3270*
	the same as a 3270 terminal has it: *¢* 4A, *|* 4F, *!* 5A and *¡* 6A.
	Brackets are written as SUB, and the codes left over read as SUB

## Pairs

```
# stored   shown
0x40       0x20
0xc1-0xc9  0x41-0x49
```

Both ranges have the same length, and a stored code has one value. Writing is
the inverse; where several stored codes read alike, the first line wins. A
stored byte that is not listed reads as SUB, and a shown one that is not listed
cannot be written.

# IBM KANJI

Japanese mainframe text mixes single bytes (EBCDIC mode) with double bytes
(Kanji mode), and marks each change with a shift code. *ibmkanji* converts to
and from *UTF-8*, *eucJP*, *SJIS*, *deckanji* and *sdeckanji*. Names may be in
any case, and *EUC-JP* and *Shift_JIS* work too. Profiles, tables and variables
are those of Tru64's *iconv_ibmkanji*(5). *xlat*(1) says where *xlat iconv*
looks for them.

## Profiles

A profile has one entry and its value on each line, with spaces or tabs between
them and no colon. *#* starts a comment, which may be in any encoding. Values
are case-sensitive. A profile describes one direction of one conversion.

```
Entry                      Variable            Value      Default
udc_mapping_table          UDC_TABLE           a file     none
ebcdic_mapping_table       EBCDIC_TABLE        a file     built in
k_shift_code               K_SHIFT_CODE        1-2 bytes  0x0e
a_shift_code               A_SHIFT_CODE        1-2 bytes  0x0f
initial_state              INITIAL_STATE       a mode     ebcdic_mode
kanji_except_proc          KANJI_EXCEPT_PROC   an action  abort
ebcdic_except_proc         EBCDIC_EXCEPT_PROC  an action  pass
padding_2byte_char         PADDING_2BYTE_CHAR  2 bytes    wide space
padding_1byte_char         PADDING_1BYTE_CHAR  1 byte     space
output_initial_shift_code  INITIAL_SHIFT_CODE  yes, no    yes
output_trailer_shift_code  TRAILER_SHIFT_CODE  yes, no    yes
last_state                 LAST_STATE          a mode     ebcdic_mode
```

A mode is *ebcdic_mode* or *kanji_mode*. The padding characters are codes of the
output: for UTF-8 the wide one is a code point, and towards ibmkanji its default
is *0x44e9* (□). The narrow one is an EBCDIC or ISO code.

The last three matter only when converting to ibmkanji: whether a shift code
comes before a first character that is not of the initial state, and whether the
output ends with a shift into the last state.

An action says what becomes of an undefined character: *abort* stops with its
offset, *pass* copies its bytes, *replace* writes the padding character, and
*dismiss* (or *ignore*) leaves it out.

## Kanji tables

Each line has the code converted from, then the code converted to, or two ranges
of equal length. A table for the opposite direction has its columns the other
way round.

```
# ibmkanji      eucJP
0x6941-0x699e   0xf5a1-0xf5fe
0x7342          0x8ff5a2
```

A *UDC table* adds to the double-byte codes, and overrides any that it names.
Ranges run over valid codes only: ibmkanji's rows have 190 (41 to FE), EUC's 94
and Shift JIS's 188. Ranges that differ in length but cover the same number of
rows are paired as far as the shorter one goes, with a warning. Other unequal
ranges are refused, as are overlapping ones. Single codes may share a target.

All five code sets have the 6,879 characters of JIS X 0208. Beyond those:

[[ _Code set_
:< _Also has_
:< _User-defined area_
|  deckanji
:  nothing
:  A121-BF7E
|  SJIS
:  half-width kana
:  F040-FCFC
|  eucJP
:  those, and IBM's characters from JIS X 0212
:  F5A1-FEFE, 8FEEA1-8FFEFE
|  sdeckanji
:  the same as eucJP
:  A121-FE7E, and eucJP's
|  UTF-8
:  those, and IBM's other extensions
:  any code point from A0


ibmkanji's user-defined codes are 6941 to 7FFE. Those that no table names are
undefined, except in UTF-8, where they are U+E000 to U+F111.

An *EBCDIC-ISO table* takes the place of the whole built-in one, so list the
controls too. ISO codes are those of JIS X 0201 for every code set, UTF-8
included: 00 to 9F, and A1 to DF for half-width kana. A byte mapped to a code
that the code set lacks is undefined. Where a profile names Tru64's own
*ebcdic_kana.tbl* or *kana_ebcdic.tbl* and there is no such file, the built-in
table stands in, with a warning.

A profile or a table may have up to 4 MiB, and may be saved on Windows or in
UTF-16.

## Kanji in the mount

*stored=ibmkanji* works in mount options, rules, *xlat cat* and *xlat store*,
for streams and records. Each record starts in the initial state. *shown* is
UTF-8 or one of the four Japanese code sets.

*profile=FILE*
	the profile from ibmkanji to *shown*. Writing inverts it; where codes share
	a character, the lowest is written

*write_profile=FILE*
	the profile from *shown* to ibmkanji. Its shift codes and initial state must
	be those of *profile*

No variable and no default profile is read. A profile's tables are found beside
it. *newline=* decides what 0x15 and 0x25 are, and 0x0D is CR, whatever a table
says.

The mount stores only what reads back, unless it is told otherwise:

[< 
:< _Reading_
:< _Writing_
|  *abort*, *pass*
:  an undefined code shows as U+FFFD, or as SUB outside UTF-8
:  refused with EILSEQ
|  *replace*
:  it shows as the padding character
:  in *write_profile*: stored as the padding character
|  *dismiss*
:  it is left out
:  refused
|  lower case, with the built-in table
:  shown
:  refused; stored as upper case if there is a *write_profile*, even an empty one
|  *output_initial_shift_code no*
: 
:  ignored
|  no closing shift, or one into Kanji mode
:  accepted
:  ignored in fixed records that start in EBCDIC mode, since padding follows
|  *unmappable=replace*
: 
:  lower case is stored as upper case, and the rest as the padding characters


A file is read-only if it holds an undefined code, under any action, or a code
that would be stored again as another, such as a lower-case letter with the
built-in table. The log gives the offset. *unmappable=replace* accepts the loss.
For text with lower case, use *stored=IBM-930* or a table of your own.

## The default single bytes

Tru64's manual does not print its tables. It gives only the space, *!* at 4F, *"*, A to Z, and that lower case is
written as upper case. The rest is code page 290 with the punctuation of EBCDIK:

```
4A  4F  5A  5B  5F  6A  A1  E0
--  --  --  --  --  --  --  --
[   !   ]   \\   ^   |   ~   $
```

290's own places for these (70, 80, A0, B0 and B2), and its *¢* at B1, are
undefined. Its lower-case letters are read. If your site's punctuation differs,
write an EBCDIC-ISO table.

## Other cases that Tru64 leaves open

- The double bytes are ICU's IBM-930, joined to JIS through its IBM-954.
- UTF-8 is an addition. Text may have decomposed kana, and may spell
  *—‖−〜￠￡￢¦\\~* as *―∥－～¢£¬￤¥‾*, as Windows, glibc and JIS Roman do.
- The names *dismiss* and *ignore* are both accepted for the fourth action.
- Redundant shift codes and a missing last one are accepted. A lone byte before
  a shift code is one undefined character of Kanji mode.
- Going to ibmkanji, an undefined character is of EBCDIC mode if it is a single
  byte, a control or half-width kana. All others, and malformed bytes, are of
  Kanji mode. *pass* copies three-byte characters too, which puts the rest of
  that run out of step.
- Nothing is written or passed that would be read as a shift code. The first
  byte of a two-byte shift code therefore cannot be stored as a character.
- When the default *pass* lets characters through, *xlat iconv* warns. Naming
  the action silences that.

# SEE ALSO

*xlatfs-settings*(7), *xlatfs-records*(7), *xlat*(1)
