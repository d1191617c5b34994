subdir('names')

unit_tests += [
  {
    'name': 'holes',
    'sources': files('test_holes.c', '../../fs/file/holes.c'),
    'dependencies': [],
  },
  {
    'name': 'numbers',
    'sources': files('test_numbers.c', '../../fs/node/numbers.c'),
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
