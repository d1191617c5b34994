executable(
  'vmsname',
  files(
    'check.c',
    'cli.c',
    'convert.c',
    'decode.c',
    'encode.c',
    'from_spec.c',
    'main.c',
    'purge.c',
    'to_spec.c',
    'tree.c',
  ),
  c_args: strict,
  dependencies: naming,
  install: true,
)
