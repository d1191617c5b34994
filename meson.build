project(
  'xlatfs',
  'c',
  version: '0.2.0',
  license: 'MIT',
  meson_version: '>=0.61',
  default_options: ['c_std=c11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
add_project_arguments(
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-DXLATFS_VERSION="@0@"'.format(meson.project_version()),
  language: 'c',
)

# For the product's own source; the tests are built with meson's level alone.
strict = cc.get_supported_arguments(
  '-Wconversion',
  '-Wformat=2',
  '-Wmissing-prototypes',
  '-Wpointer-arith',
  '-Wshadow',
  '-Wstrict-prototypes',
  '-Wundef',
  '-Wvla',
  '-Wwrite-strings',
)

root = include_directories('.')
threads = dependency('threads')
icu = dependency('icu-uc')
iconv = dependency('iconv')
fuse = dependency('fuse3', version: '>=3.14', include_type: 'system')
sqlite = dependency('sqlite3', version: '>=3.31')
cc.has_header('uthash.h', required: true)

if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
  add_project_link_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

subdir('namemap')
subdir('xlat')
subdir('fs')
subdir('tools')
subdir('docs')
if get_option('tests').allowed()
  subdir('tests')
endif
