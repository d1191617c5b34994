xlat_sources += files(
  'avx2.c',
  'kernel.c',
  'neon.c',
  'prepare.c',
  'scalar.c',
  'shuffles.c',
  'vbmi.c',
)
