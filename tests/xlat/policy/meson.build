foreach name : ['pattern', 'layers', 'policy']
  unit_tests += {'name': name, 'sources': files('test_' + name + '.c'), 'dependencies': [xlat]}
endforeach
