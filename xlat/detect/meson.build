xlat_sources += files(
  'asa.c',
  'candidate.c',
  'chain.c',
  'detect.c',
  'pages.c',
  'period.c',
  'plausibility.c',
  'scripts.c',
  'tally.c',
)
