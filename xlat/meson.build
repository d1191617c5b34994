xlat_sources = []
subdir('base')
subdir('kernel')
subdir('source')
subdir('table')
subdir('codeset')
subdir('kanji')
subdir('record')
subdir('view')
subdir('detect')
subdir('settings')

xlat_needs = [icu, iconv, threads, cc.find_library('m')]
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
