xlat_sources += files(
  'decide.c',
  'exempt.c',
  'explain.c',
  'format_cache.c',
  'load.c',
  'merge.c',
  'pattern.c',
  'resolve.c',
  'rules.c',
  'text_check.c',
)
