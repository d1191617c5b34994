xlat_sources += files(
  'dec.c',
  'dec_binary.c',
  'format.c',
  'macro.c',
  'order.c',
  'pairs.c',
  'pairs_table.c',
  'scan.c',
  'sniff.c',
  'table.c',
  'tectia.c',
  'tectia_binary.c',
)
