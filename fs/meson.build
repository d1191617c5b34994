subdir('names')
