naming = declare_dependency(
  link_with: static_library(
    'naming',
    files(
      'index.c',
      'index_cache.c',
      'list.c',
      'locked_dir.c',
      'maintenance.c',
      'names_asis.c',
      'names_unix.c',
      'names_vms.c',
      'naming.c',
      'rename.c',
      'scan.c',
      'symlink.c',
      'target.c',
      'version_set.c',
    ),
    c_args: strict,
    dependencies: [namemap, xlat],
  ),
  dependencies: [namemap, xlat],
)
