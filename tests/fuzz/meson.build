if not cc.has_multi_link_arguments('-fsanitize=fuzzer-no-link')
  error('The fuzz targets need libFuzzer; set up the build with CC=clang')
endif

fuzzers = []
foreach name : run_command('sh', '-c', 'cd "$0" && ls fuzz_*.c', meson.current_source_dir(), check: true).stdout().split()
  fuzzers += executable(
    name.split('.')[0],
    name,
    c_args: '-fsanitize=fuzzer',
    link_args: '-fsanitize=fuzzer',
    dependencies: [namemap, xlat, view_harness],
  )
endforeach
alias_target('fuzzers', fuzzers)
