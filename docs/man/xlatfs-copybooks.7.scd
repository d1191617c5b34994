xlatfs-copybooks(7)

# NAME

xlatfs-copybooks - COBOL records as CSV, TSV and JSON Lines

# DESCRIPTION

With *copybook=*, each record shows as a row of its fields. *xlatfs-settings*(7)
has the settings. Every *recfm* works. Fixed records are as long as the longest
01.

A tag cannot name a copybook. It says *copybook=inherit*, which means the copybook
and the select file that the mount or a rule gives the file's name. Renaming a
file to a name that has no copybook therefore fails with EPERM. Let the rule
cover both names, or use *cp*, which keeps the values but not the stored bytes.

# SELECT FILES

A copybook does not say which alternative of a REDEFINES, or which 01, a record
has. Without a select file, the first is shown. In a select file, each line
names an alternative and a condition, and the first condition that holds wins.
If none does, the item that the others redefine is shown.

```
COMPANY        when SEGMENT-ID = "C" or "D"
TRANSACTIONS   when REQUEST-TYPE = 2 thru 9999
REFUND-DATA    when IS-REFUND            # a level-88 name
HEADER-RECORD  when first                # or last
DETAIL-RECORD  otherwise
```

- Tests may be joined by *and* and *or*, and negated by *not*. Values are
  written as in COBOL: *X'FF'* and *LOW-VALUES* work.
- Selectors nest. In a table they choose for each occurrence, and may test its
  own fields.
- A name that repeats means the field nearest to the alternative, or is
  qualified: *CODE OF HEADER*.
- An alternative named FILLER goes by any field in it.

# WHAT IS SHOWN

[< _The field holds_
:< _CSV and TSV_
:[ _JSON_
|  a number, also under an edited picture
:  *-19.50*: exact, with the picture's decimals
:  *-19.50*
|  a float
:  the shortest decimal that stores the same value
:  the same
|  only blanks or only NULs, in a decimal number
:  empty
:  *null*
|  other bytes that are no valid value
:  *x'40F1'*
:  *{"hex":"40F1"}*
|  text
:  without trailing blanks and NULs
:  the same
|  text with control bytes
:  *x'C125C2'*
:  *"A\\u000AB"*


Binary fields have the range of their bytes, whatever the picture says. No
record is ever dropped, and a copy of the text holds all of the data. For that,
these are shown too, though JSON leaves them out when they are blank:

*FILLER*, *FILLER#2*, ...
	each FILLER

*NAME#REST*
	the bytes after the alternative NAME, where another alternative is longer

*NAME#UNUSED*
	the unused occurrences of a table, under *odo=fixed*

*NAME#SLACK*
	SYNC slack before NAME, or at the end of each of its occurrences

*#CC*
	the carriage control, under *cc*, unless *lrecl* is the copybook's own
	length

*#REST*
	all that follows the record's last field, or a counter that is no valid
	count. CSV has this column wherever a record could need it

JSON has an object on each line, with groups as objects, and tables as arrays of
the occurrences that exist. The 01 is a key only where there are several.

## CSV and TSV

The header names each occurrence, as in *PRICE(2)* or *PRICE(2,1)*, and
qualifies the names that repeat, as in *COMPANY.NAME*. Cells are empty for the
alternatives and occurrences that a record lacks. An empty file has no header.
CSV is quoted as RFC 4180 says, and TSV needs no quotes.

- Text that starts with *=*, *+*, *-* or *@* gets a *'* in front, so that no
  spreadsheet runs it. So does text that would be mistaken for a spelling on
  this page, such as *x'40'*. Storing takes the *'* off.
- A record is never shown as an empty row: if all its cells would be empty, the
  first shows as hex. The same goes for the last used occurrence of a table with
  DEPENDING ON, if it has a numeric field. Text also shows as hex if a selector
  tests its NULs.

# WHAT IS STORED

An unchanged record keeps its bytes. In a changed one, each field whose value is
unchanged keeps its bytes, sign and padding included. Lines can be added,
removed and sorted: a changed line is matched with the old record that has the
most values in common with it. Changed and new fields get IBM's preferred signs
(C, D and F) and blanks. Hex is stored as it is. A new variable record ends with
its last field.

These are refused, and the old file stays:

- a value that does not fit, which is never rounded or cut;
- a counter that disagrees with its table, or values that disagree with the
  selector;
- a missing column or key, unless it is FILLER or in the table above;
- an empty binary field, except where a short variable record ends.

Saving a large file with changes takes about 100 bytes for each record under
*$TMPDIR* or /var/tmp, and no more than 24 MiB of memory for them. If one
save both moves and changes thousands of lines, xlatfs stops searching for their
old records. The later ones then get the right values, but maybe other sign codes
and padding.

# THE COBOL THAT IS READ

[[ 
:< _Accepted_
|  Files
:  fixed or free format, text in columns 1-6 and past 72, tabs, CR LF, lower case, continuation lines, EBCDIC cards
|  Items
:  no 01 or several, *:TAG:* prefixes, levels 66 (never shown), 77 (a record) and 88
|  COPY
:  of *NAME* or *NAME.cpy* in the same folder, with REPLACING of single words
|  PICTURE
:  X, A, 9, S, V, P, N, G, and edited pictures
|  USAGE
:  DISPLAY with each SIGN clause, COMP and COMP-1 to COMP-5, POINTER and INDEX (4 bytes). All are big-endian
|  Layout
:  SYNC by IBM's rules, nested OCCURS, DEPENDING ON, REDEFINES
|  Beyond IBM
:  a REDEFINES longer than its object, a counter inside or after a table, *S9(3).99*, binary fields of up to 38 digits


Anything else is an error with its line, such as COMP-X, COMP-6 or a national
decimal.

# LIMITS

```
What                                                   Limit
-----------------------------------------------------  ----------
bytes in a record                                      16 MiB
digits in a number                                     38
items in a copybook                                    65,536
bytes in a copybook's file, and in all that it copies  4 MiB each
COPY statements, and their depth                       256, 16
characters in a word of REPLACING                      255
tables with DEPENDING ON                               1,024
tests in a select file                                 4,096
columns in CSV and TSV                                 16,384
fields in JSON, with all occurrences                   1,048,576
```

# SEE ALSO

*xlatfs-settings*(7), *xlatfs-records*(7), *xlat*(1)
