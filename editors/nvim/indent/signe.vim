runtime! indent/lambdaq.vim
