xlat_sources += files(
  'check.c',
  'codecs.c',
  'parse.c',
  'preset.c',
  'tag.c',
  'vocabulary.c',
)
