xlat_sources += files(
  'buffer.c',
  'dictionary.c',
  'digest.c',
  'escape.c',
  'io.c',
  'problem.c',
  'serial.c',
  'suggest.c',
  'textfile.c',
)
