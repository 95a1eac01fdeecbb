if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'funq'

syntax keyword lambdaqKeyword let in if then else
syntax keyword lambdaqType Bit QBit
syntax keyword lambdaqGate new meas measure
syntax match lambdaqOperator /><\|-o\|[!$=:.\\]/
syntax match lambdaqNumber /\<\d\+\|\*/
syntax match lambdaqGate /\v<%([HXYZIST]|CNOT|TOF%(FOLI)=|SWA=P|FREDKIN|FRDK|%(QFT|CC=R)I=\d+)>/
" T is the unit type where it follows a type's signs, and otherwise a gate.
syntax match lambdaqType /\%(\%([:!]\|><\|-o\)[ (]*\)\@20<=T\>/
syntax match lambdaqDefinition /^\K\k*\|\%(\\\s*\)\@20<!\<\K\k*\ze\s*:/

runtime syntax/shared/lambdaq.vim
