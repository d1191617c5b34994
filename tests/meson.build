cmocka = dependency('cmocka', required: get_option('tests'))
if not cmocka.found()
  subdir_done()
endif

# Each folder adds its programs: {'name': ..., 'sources': files(...), 'dependencies': [...]}.
unit_tests = []
subdir('namemap')
subdir('xlat/simd')
subdir('xlat/source')
subdir('xlat/codeset')
subdir('xlat/table')
subdir('xlat/kanji')
subdir('xlat/record')
subdir('xlat/container')
subdir('xlat/copybook')
subdir('xlat/settings')
subdir('xlat/view')
subdir('xlat/policy')
subdir('fs')

foreach unit : unit_tests
  test(
    unit['name'],
    executable(
      'test_' + unit['name'],
      unit['sources'],
      include_directories: root,
      dependencies: [cmocka] + unit['dependencies'],
    ),
    timeout: 600,
  )
endforeach

if get_option('fuzz')
  subdir('fuzz')
endif
