cli_sources = files('cli/cli.c')
subdir('vmsname')
subdir('xlat')
executable('bench-simd', 'benchmark/simd.c', c_args: strict, dependencies: xlat)

# bash-completion loads the file that is named after the command.
completion_dir = get_option('datadir') / 'bash-completion/completions'
foreach program : ['xlatfs', 'xlat', 'vmsname']
  install_data('completion/xlatfs.bash', rename: program, install_dir: completion_dir)
endforeach

doc_dir = get_option('datadir') / 'doc/xlatfs'
install_data('ganesha.conf', install_dir: doc_dir / 'examples')
# The manual links to it by its place in the source tree.
install_symlink(
  'ganesha.conf',
  pointing_to: '../examples/ganesha.conf',
  install_dir: doc_dir / 'tools',
)
