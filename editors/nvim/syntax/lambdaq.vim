if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'lambdaq'

syntax keyword lambdaqKeyword let in if qif then else case of
syntax keyword lambdaqHole _
syntax match lambdaqOperator /[-+*/^<>=\\|&!−≠≤≥×·⋅∗→]\|::/
syntax match lambdaqNumber /\<\d\+\%(\.\d\+\)\=\%([eE][-−+]\=\d\+\)\=\%(i\>\)\=/
syntax match lambdaqKet /[|∣]\%([-−]\=i\|[-−+01]\+\)[>⟩〉]/
syntax match lambdaqHole /?\k*/
syntax match lambdaqConstructor /\<[[:upper:]]\k*/
syntax match lambdaqGate /\v<%(I|X|Y|Z|H|S|Sdg|T|Tdg|SX|Rx|Ry|Rz|P|U|SWAP|Rxx|Ryy|Rzz|CNOT|CZ|CP|TOFFOLI|FREDKIN)>/
syntax region lambdaqString start=/"/ skip=/\\./ end=/"\|$/
syntax match lambdaqString /[“„][^“”]*[”“]/
syntax match lambdaqDefinition /^\K\k*/
syntax match lambdaqReserved /\<\%(fun\|as\|where\)\>/
" Neither part of `S.H` is a gate.
syntax match lambdaqQualifier /\<[[:upper:]]\k*\.\ze\K/ nextgroup=lambdaqQualifiedName
syntax match lambdaqQualifiedName /\k\+/ contained contains=lambdaqConstructor
syntax region lambdaqImport matchgroup=lambdaqKeyword start=/^import\>/ end=/^\ze\K/
      \ contains=lambdaqAs,lambdaqComment,lambdaqBlockComment
syntax keyword lambdaqAs as contained nextgroup=lambdaqNewQualifier skipwhite
syntax match lambdaqNewQualifier /\k\+/ contained

" A type lasts until its bracket closes, or until a name stands in the first column.
syntax cluster lambdaqInType
      \ contains=lambdaqType,lambdaqArrow,lambdaqTypeBrackets,lambdaqComment,lambdaqBlockComment,
      \lambdaqTypeQualifier,lambdaqNumber,lambdaqSizeOperator
syntax match lambdaqType /\<[[:upper:]]\k*/ contained
syntax match lambdaqTypeQualifier /\<[[:upper:]]\k*\.\ze\K/ contained
syntax match lambdaqSizeOperator /[-−+*]/ contained
syntax match lambdaqArrow /[-−=]>\|-o\>\|[→⊸⇒]/ contained
syntax match lambdaqVariant /[=|]\s*\zs[[:upper:]]\k*/ contained
syntax region lambdaqTypeBrackets start=/(/ end=/)\|^\ze\K/ contained contains=@lambdaqInType
syntax region lambdaqAnnotation matchgroup=lambdaqOperator start=/::\@!/ end=/\ze)\|^\ze\K/
      \ contains=@lambdaqInType
syntax region lambdaqAlias matchgroup=lambdaqKeyword start=/^type\>/ end=/^\ze\K/
      \ contains=@lambdaqInType
syntax region lambdaqData matchgroup=lambdaqKeyword start=/^data\>/ end=/^\ze\K/
      \ contains=@lambdaqInType,lambdaqVariant

runtime syntax/shared/lambdaq.vim

" A file whose first word is `fun` is in the notation of λ_Q.
syntax region lambdaqFun start=/\%^\ze\%(\_s\|--.*\n\|{-\%(\_[^-]\|-}\@!\)*-}\)*fun\>/ end=/\%$/
      \ contains=@lambdaqInFun,lambdaqComment,lambdaqBlockComment
syntax sync linebreaks=100
syntax cluster lambdaqInFun
      \ contains=lambdaqFunKeyword,lambdaqFunType,lambdaqFunConstant,lambdaqFunOperator,lambdaqFunName
syntax keyword lambdaqFunKeyword contained fun if then else run output lift capp to
syntax keyword lambdaqFunKeyword contained gate nextgroup=lambdaqGateName skipwhite
syntax keyword lambdaqFunType contained Unit Bool One Bit Qubit
syntax keyword lambdaqFunConstant contained unit true false
syntax match lambdaqFunOperator /<-|\=\|[-~]>\|[\\/*#=:]/ contained
syntax match lambdaqFunName /\%(\<fun\s\+\)\@20<=\K\k*/ contained
syntax match lambdaqGateName /\K\k*/ contained

highlight default link lambdaqReserved Error
highlight default link lambdaqAs lambdaqKeyword
highlight default link lambdaqQualifier Include
highlight default link lambdaqNewQualifier lambdaqQualifier
highlight default link lambdaqTypeQualifier lambdaqQualifier
highlight default link lambdaqHole Todo
highlight default link lambdaqString String
highlight default link lambdaqConstructor Constant
highlight default link lambdaqVariant lambdaqConstructor
highlight default link lambdaqSizeOperator lambdaqOperator
highlight default link lambdaqArrow lambdaqOperator
highlight default link lambdaqFunKeyword lambdaqKeyword
highlight default link lambdaqFunType lambdaqType
highlight default link lambdaqFunConstant Constant
highlight default link lambdaqFunOperator lambdaqOperator
highlight default link lambdaqFunName lambdaqDefinition
highlight default link lambdaqGateName lambdaqGate
