executable(
  'vmsname',
  files(
    'check.c',
    'convert.c',
    'decode.c',
    'encode.c',
    'from_spec.c',
    'main.c',
    'purge.c',
    'scheme_option.c',
    'to_spec.c',
    'tree.c',
  ),
  cli_sources,
  c_args: strict,
  dependencies: naming,
  install: true,
)
