xlat_tool_sources = files('main.c', 'cli.c')
foreach name : ['cat', 'store', 'filter', 'detect', 'detect_rules', 'progress', 'tag', 'info', 'table', 'table_show', 'table_check', 'table_make', 'iconv', 'output']
  if import('fs').exists(name + '.c')
    xlat_tool_sources += files(name + '.c')
  endif
endforeach
executable('xlat', xlat_tool_sources, c_args: strict, dependencies: xlat, install: true)
