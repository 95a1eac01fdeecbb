" OpenQASM, as lambdaQ writes it.
if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'lambdaq-qasm'

syntax keyword lambdaqQasmKeyword OPENQASM include if else measure reset barrier ctrl negctrl inv pow
syntax keyword lambdaqQasmType qubit bit qreg creg gate
syntax match lambdaqQasmGate /\<\h\w*\ze\%((\|\s\+[[:alnum:]_$]\)/
syntax match lambdaqQasmNumber /\<\d\+\%(\.\d*\)\=\%(e[-+]\=\d\+\)\=\|\<pi\>/
syntax match lambdaqQasmString /"[^"]*"/
syntax match lambdaqQasmComment +//.*+

highlight default link lambdaqQasmKeyword Keyword
highlight default link lambdaqQasmType Type
highlight default link lambdaqQasmGate Special
highlight default link lambdaqQasmNumber Number
highlight default link lambdaqQasmString String
highlight default link lambdaqQasmComment Comment
