if exists('b:current_syntax')
  finish
endif
runtime! syntax/lambdaq-result.vim
let b:current_syntax = 'lambdaq-goal'

syntax match lambdaqGoalHeading /\%1l.*/
syntax match lambdaqGoalCode /`[^`]*`/

highlight default link lambdaqGoalHeading Title
highlight default link lambdaqGoalCode Identifier
