xlat_sources += files(
  'attributes.c',
  'decide.c',
  'exempt.c',
  'explain.c',
  'format_cache.c',
  'load.c',
  'merge.c',
  'observe.c',
  'pattern.c',
  'resolve.c',
  'rules.c',
  'text_check.c',
)
