runtime! ftplugin/lambdaq.vim
