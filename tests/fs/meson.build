subdir('names')

unit_tests += [
  {
    'name': 'store',
    'sources': files(
      'cache/test_store.c',
      '../../fs/backing/path.c',
      '../../fs/cache/folder.c',
      '../../fs/cache/store.c',
    ),
    'dependencies': [xlat, sqlite],
  },
  {
    'name': 'device',
    'sources': files('loop/test_device.c', '../../fs/loop/device.c'),
    'dependencies': [fuse, declare_dependency(compile_args: '-DFUSE_USE_VERSION=314')],
  },
  {
    'name': 'holes',
    'sources': files('file/test_holes.c', '../../fs/file/holes.c'),
    'dependencies': [],
  },
  {
    'name': 'chains',
    'sources': files('node/test_chains.c', '../../fs/node/chains.c'),
    'dependencies': [],
  },
  {
    'name': 'inode_numbers',
    'sources': files('node/test_inode_numbers.c', '../../fs/node/inode_numbers.c'),
    'dependencies': [],
  },
]

# The daemon again, with the calls that faults.c lists sent through that file.
wrapped = []
foreach line : import('fs').read('faults.c').split('\n')
  if line.startswith('WRAP_')
    wrapped += '-Wl,--wrap=' + line.split('(')[1].split(')')[0]
  endif
endforeach
executable(
  'xlatfs-faulty',
  'faults.c',
  objects: xlatfs.extract_all_objects(recursive: false),
  link_args: wrapped,
  dependencies: xlatfs_needs,
)
