executable(
  'vmsname',
  files('check.c', 'convert.c', 'main.c', 'purge.c', 'tree.c'),
  cli_sources,
  c_args: strict,
  dependencies: naming,
  install: true,
)
