namemap = declare_dependency(
  link_with: static_library(
    'namemap',
    files(
      'buffer.c',
      'fold.c',
      'name.c',
      'ods2.c',
      'ods5.c',
      'plain.c',
      'scheme.c',
      'spec_from_path.c',
      'spec_to_path.c',
      'version.c',
    ),
    c_args: strict,
    include_directories: root,
  ),
  include_directories: root,
)
