subdir('vmsname')
subdir('xlat')
