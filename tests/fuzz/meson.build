if not cc.has_multi_link_arguments('-fsanitize=fuzzer-no-link')
  error('The fuzz targets need libFuzzer; set up the build with CC=clang')
endif

fuzzers = []
foreach name : [
  'codec',
  'copybook',
  'detect',
  'encoder',
  'kanji_convert',
  'kanji_profile',
  'kanji_table',
  'memo',
  'name',
  'records',
  'rows',
  'rules',
  'saveset',
  'settings',
  'spec',
  'table',
  'tag',
  'tape',
  'terse',
  'unload',
  'xmit',
  'zip',
]
  fuzzers += executable(
    'fuzz_' + name,
    'fuzz_' + name + '.c',
    c_args: '-fsanitize=fuzzer',
    link_args: '-fsanitize=fuzzer',
    dependencies: [namemap, xlat, view_harness],
  )
endforeach
journal_sources = []
foreach name : ['beneath', 'disk', 'journal', 'log', 'path', 'recovery', 'temporary']
  journal_sources += '../../fs/backing' / name + '.c'
endforeach
fuzzers += executable(
  'fuzz_journal',
  'fuzz_journal.c',
  journal_sources,
  c_args: '-fsanitize=fuzzer',
  link_args: '-fsanitize=fuzzer',
  dependencies: xlat,
)
alias_target('fuzzers', fuzzers)
