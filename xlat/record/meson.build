xlat_sources += files(
  'advice.c',
  'delimited.c',
  'descriptor.c',
  'fixed.c',
  'framing.c',
  'reader.c',
  'rms.c',
  'text_line.c',
  'variable.c',
  'writer.c',
)
