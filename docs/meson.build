scdoc = find_program('scdoc', required: get_option('man'))
if scdoc.found()
  pages = [
    'xlatfs.1',
    'xlat.1',
    'vmsname.1',
    'xlatfs-settings.7',
    'xlatfs-names.7',
    'xlatfs-codesets.7',
    'xlatfs-records.7',
    'xlatfs-rules.7',
    'xlatfs-containers.7',
    'xlatfs-copybooks.7',
    'xlatfs-saving.7',
    'xlatfs-cache.7',
  ]
  foreach page : pages
    custom_target(
      page,
      input: 'man' / page + '.scd',
      output: page,
      command: scdoc,
      feed: true,
      capture: true,
      install: true,
      install_dir: get_option('mandir') / 'man' + page.split('.')[1],
    )
  endforeach
endif

# The manual keeps its place below the README, so that the links between them work.
install_data('../README.md', '../LICENSE', install_dir: doc_dir)
install_subdir(
  meson.current_source_dir(),
  install_dir: doc_dir,
  exclude_directories: 'man',
  exclude_files: 'meson.build',
)
