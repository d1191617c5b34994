# The fuzz targets use it too.
view_harness = declare_dependency(
  link_with: static_library('view_harness', 'harness.c', dependencies: xlat),
  dependencies: xlat,
)

foreach name : [
  'carriage',
  'damage',
  'editing',
  'encoded_text',
  'file_ends',
  'index',
  'layouts',
  'numbering',
  'properties',
  'saving',
  'scan',
]
  unit_tests += {
    'name': 'view_' + name,
    'sources': files('test_' + name + '.c', 'expect.c'),
    'dependencies': [view_harness],
  }
endforeach
