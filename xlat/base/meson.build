xlat_sources += files(
  'buffer.c',
  'dictionary.c',
  'escape.c',
  'io.c',
  'problem.c',
  'suggest.c',
  'textfile.c',
)
