xlat_sources = []

# Each folder includes only those before it.
subdir('base')
subdir('simd')
subdir('source')
subdir('codeset')
subdir('table')
subdir('kanji')
subdir('iconv')
subdir('record')
subdir('copybook')
subdir('container')
subdir('settings')
subdir('view')
subdir('detect')
subdir('policy')

xlat_needs = [
  icu,
  iconv,
  threads,
  cc.find_library('m'),
  cc.find_library('csv', has_headers: 'csv.h'),
  dependency('yajl', version: '>=2'),
  dependency('libxxhash', version: '>=0.8'),
  dependency('zlib'),
  dependency('libdeflate'),
  cc.find_library('bz2', has_headers: 'bzlib.h'),
  dependency('libzip', version: '>=1.7'),
]
xlat = declare_dependency(
  link_with: static_library(
    'xlat',
    xlat_sources,
    c_args: strict,
    include_directories: root,
    dependencies: xlat_needs,
  ),
  include_directories: root,
  dependencies: xlat_needs,
)
