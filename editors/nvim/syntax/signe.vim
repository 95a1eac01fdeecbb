if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'signe'

syntax keyword lambdaqKeyword let in then else forall
syntax keyword lambdaqType qubit
syntax match lambdaqOperator /[-+*/^∘@$=:.>→]/
syntax match lambdaqNumber /\<\d\+\%(\.\d\+\)\=\|\~\@1<!\<\%(\%(pi\|[iπ]\)\+\>\|e\ze\s*\^\)/
syntax match lambdaqKet /\~\%([01]\>\|[-+]\)/
syntax match lambdaqDefinition /^\K\k*/
syntax match lambdaqKeyword /\<if\%([°*]\|\>\)\|\<λ\|[\\∀]/

runtime syntax/shared/lambdaq.vim
