xlat_sources += files(
  'chain.c',
  'detect.c',
  'listing.c',
  'pages.c',
  'period.c',
  'scripts.c',
  'sense.c',
  'tally.c',
)
