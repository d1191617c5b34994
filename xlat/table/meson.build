xlat_sources += files(
  'convxlat.c',
  'dec.c',
  'dec_binary.c',
  'load.c',
  'macro.c',
  'pairs.c',
  'pairs_table.c',
  'scan.c',
  'table.c',
  'table_codec.c',
  'tectia.c',
  'tectia_binary.c',
)
