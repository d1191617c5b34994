xlat_sources += files(
  'avx2.c',
  'neon.c',
  'prepare.c',
  'scalar.c',
  'shuffles.c',
  'simd.c',
  'vbmi.c',
)
