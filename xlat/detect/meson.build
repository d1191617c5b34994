xlat_sources += files(
  'candidate.c',
  'chain.c',
  'detect.c',
  'listing.c',
  'pages.c',
  'period.c',
  'scripts.c',
  'sense.c',
  'tally.c',
)
