foreach name : ['lookup', 'versions', 'model', 'freshness']
  unit_tests += {
    'name': 'naming_' + name,
    'sources': files('test_' + name + '.c', 'rig.c', 'system.c'),
    'dependencies': [naming],
  }
endforeach
