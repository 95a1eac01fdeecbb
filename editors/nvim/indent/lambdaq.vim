if exists('b:did_indent')
  finish
endif
let b:did_indent = 1

setlocal autoindent indentexpr=v:lua.require'lambdaq.indent'.of_line(v:lnum)
let &l:indentkeys = 'o,O,0=in '

let b:undo_indent = 'setlocal autoindent< indentexpr< indentkeys<'
