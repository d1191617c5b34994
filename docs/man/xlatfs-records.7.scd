xlatfs-records(7)

# NAME

xlatfs-records - how xlatfs shows records as lines, and stores lines as records

# WHAT A RECORD SHOWS AS

- *Padding.* *trim* drops the blanks at the end of each line, and is the default
  for fixed records. *notrim* shows them.
- *Line ends.* Lines end in LF, or in what *eol=crlf* or *eol=cr* says. A
  line-end byte inside a record never splits its line; see *xlatfs-codesets*(7).
- *Spanned records* are joined, with or without blocks.

## Carriage control

A listing shows as it would print: with empty lines, a form feed at the start of
each page, and a CR between texts that share a line. An ASA control is a
record's first byte, and acts before its text. A machine code stands in the same
place, and acts after it. A VFC record has one byte for each.

[< _Shows as_
:< _ASA: fba, vba, cc=asa_
:< _Machine: fbm, vbm, cc=machine_
:< _vfc_
|  a plain line
:  blank
:  *09*
:  *01 8D*
|  empty lines
:  *0*, *-*: one or two before
:  *11*, *19*: one or two after
:  *02 8D* to *7F 8D*: 1 to 126 before
|  a new page
:  *1*
:  *89*
:  *8C 8D*
|  an overprint
:  *+*
:  *01* on the record before
:  *00 8D*
|  more of the same line
: 
: 
:  *00* first, after a record that has *00* second
|  no text, only motion
: 
:  *0B*, *13*, *1B*, *8B*; *03* does nothing
: 
|  a plain line, in a read-only file
:  a channel skip (*2*-*9*, *A*-*C*), or anything else
:  a skip to channels 2-12, or anything else
:  a channel skip, or another control character


To see and edit the controls themselves, use *recfm=fb*, *vb* or *var*. They are
then the first columns. *noprn* is for a VFC file whose two bytes are a
program's own: each record is then a plain line.

## Files from VMS

*from=vms* turns on *blockpad* and *owneol*.

*blockpad* is for copies of whole disk blocks. In a file whose size is a
multiple of 512, up to 64 KiB of zeros after the last record are padding. Empty
*var* records at the very end look the same, and so do not show. New lines go
before the padding, and a padded file stays padded. If you write an empty last
line, *FF FF* is stored after it, so that it reads back.

*owneol* is for records that bring their own line end. A CR LF at the end of a
*var* or *vfc* record shows as one line end, and in *stm* a lone LF ends a
record too. In *var*, a changed line is stored with CR LF if it had one before,
and a new line if its neighbour has one.

# SEQUENCE NUMBERS

*seq=* keeps sequence numbers out of the text, and in their columns. However the
file is saved, its new text is compared with the old one, line by line:

[[ _A line that is_
:< _Gets_
|  unchanged
:  its number
|  changed
:  the number of the line that it replaces. Among several candidates, that is the one most like it
|  new, or moved
:  a number in between: by the member's own step if that fits, or else by the greatest power of ten that does
|  after new lines for which no number is free
:  a higher number. Renumbering stops at the first gap that is large enough


Under *ibmi*, a new or changed line also gets today's date. A line that would
reach into the numbers' columns counts as too long. *xlat info* says when
numbers are hidden.

- A new file is numbered *00010000*, *00020000* as by ISPF, or *000100*,
  *000200* under *ibmi*. A long text gets a smaller step. So a copy of the text
  has new numbers: copy the stored file to keep them, or use *xlat store --old*.
- A file that was emptied and closed has lost its numbers, and text that is
  added later is numbered anew.
- Letters before the digits, as in *PAY00120*, are repeated on new lines.
  Columns that hold no number stay as they are, and if no line has one, new
  lines get blanks.
- Numbers that were out of order stay so. When the greatest number is reached,
  further lines repeat it.
- Lines are compared 32,768 at a time, or 8 MiB of them. If you insert more than
  half of that in one place, or delete more than 32,768 lines, the lines that
  follow may be treated as changed.
- Listings have no numbers, so *seq=* does not go with *cc=*.

# WRITING

Each line becomes a record, empty ones too. Lines may end in LF or CR LF, the
last may lack its end, a leading byte-order mark is dropped, and decomposed
accents are composed where the code set needs it. A CR at the very end of the
text ends its last line. Any other lone CR starts an overprinted record where
there is carriage control, and is data otherwise. For text whose lines end in CR
alone, give *eol=cr*: CR, LF and CR LF then each end a line.

A line's length is counted in stored bytes, with its carriage control and shift
codes, so 80 *é* fit FB 80. Under *trim*, blanks beyond the end of the record
are dropped like other padding.

[[ _overflow=_
:< _A line that is too long_
|  *error* (default)
:  is refused with EOVERFLOW ("Value too large for defined data type")
|  *wrap*
:  goes on in the next record
|  *truncate*
:  loses its end


*wrap* and *truncate* cut between characters and keep the closing shift. With no
code set they cut between bytes, so give *stored=UTF-8* for UTF-8 records.

[[ _Format_
:< _Most data in a record, without lrecl_
:< _Written as_
|  *vb*
:  32,756 bytes; 16 MiB with *rdw=len4*
:  one segment, unless a large *lrecl* needs more
|  *vb,bdw*
:  *blksize* less 8
:  blocks of up to *blksize*
|  *vbs*
:  16 MiB
:  segments that fill blocks of *blksize*
|  *vb,rdw=ftp*
:  32,756 bytes
:  flags *80*, and *C0* on the last record, unless the file flagged its end otherwise
|  *mf*
:  what the file's header says; 4,094 bytes in a new file
:  a header for *lrecl* in a new file; records padded with *20* to a multiple of 4
|  *var*, *vfc*
:  32,767 and 32,765 bytes
:  fill byte *00*, control bytes *01 8D*
|  *stm*, *stmcr*
:  16 MiB
:  the data, and CR LF or CR


*blksize* is 32,760 unless given. Give the data set's own *lrecl* and *blksize*,
so that what you write fits it. For *vb* and *vbs*, *lrecl* counts the 4 bytes
of the descriptor. A block descriptor has the same *rdw=* form as a record's.
Only *ibm* and *be-data* have segments and 31-bit block lengths.

## What an edit keeps

In the mount, lines that you did not change keep their stored bytes, even when
an editor writes the whole file anew: padding, fill bytes, carriage controls,
redundant shift codes and segments. Blocks end where they did, and an overfull
one is split. Appended records start a new block.

To find a line's old record, xlatfs looks up to 32,768 records ahead. After a
larger deletion, the remaining lines keep their text but are stored afresh. A
copy under a new name is stored afresh too.

In a *vbs* file, an edit has to start from a block that begins with a new
record. If all blocks begin inside records, a write in the middle first reads
the file up to that place.

## Files that are read-only

A file is read-only if storing its text again would lose more than padding,
blocking and redundant shift codes. The mount's log and *xlat cat* give the
offset of the first such place.

[< _Cause_
:< _Remedy_
|  a channel skip or unknown control, *+* on the first record, or a form feed as the first character of text
:  *recfm=fb* or *recfm=vb*
|  text in a record whose machine code prints none
:  the same
|  *+* with no text
:  *eol=crlf*
|  an overprint under *eol=cr*
:  *eol=lf*
|  a VFC control that moves the paper after the text, starts a line with *00*, or is not in the table above; under *noprn*, any but *01 8D*
:  *recfm=var*, which shows them
|  a record that FTP flagged as suspect
:  a new transfer
|  a record longer than may be written
:  a larger *lrecl* or *blksize*; for *mf*, a new file from *xlat store*
|  a full record that lacks its closing shift
:  for variable records, a larger *lrecl*
|  a byte-order mark at the start of the first record
:  *unmappable=replace*
|  a byte that has no meaning
:  another code set


*unmappable=replace* accepts these losses. Unchanged lines still keep their
channel skips, control bytes and meaningless bytes.

# DAMAGED FILES

Damage is a size that is no multiple of *lrecl*, a bad or cut-off descriptor, a
spanned record that lacks a segment, records after FTP's end-of-file flag, or a
record of more than 16 MiB. Micro Focus files that are indexed, relative or
compressed are refused likewise. In the mount, *open* fails with EIO and the log
has the offset and the likely setting. The file can still be listed, renamed and
removed. *xlat cat* prints the records before the damage, and exits with status
1.

*salvage* shows all of the file, read-only. A cut-off record is a short line.
After a bad descriptor, the bytes up to the next three sound descriptors are one
line, and the records go on from there.

A missing fill byte or line end after an RMS file's last record is not damage.

# SEE ALSO

*xlatfs-settings*(7), *xlatfs-codesets*(7), *xlatfs-rules*(7), *xlat*(1)
