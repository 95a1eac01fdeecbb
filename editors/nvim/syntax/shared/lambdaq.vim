" What all the notations have in common. It comes last, so that a comment wins over a minus sign.
syntax iskeyword @,48-57,_,192-255,'
syntax match lambdaqComment /--.*/ contains=@Spell
syntax region lambdaqBlockComment start=/{-/ end=/-}/ contains=lambdaqBlockComment,@Spell
syntax sync fromstart

highlight default link lambdaqComment Comment
highlight default link lambdaqBlockComment Comment
highlight default link lambdaqKeyword Keyword
highlight default link lambdaqDefinition Function
highlight default link lambdaqGate Special
highlight default link lambdaqType Type
highlight default link lambdaqKet Constant
highlight default link lambdaqNumber Number
highlight default link lambdaqOperator Operator

" The server marks each linear variable, and the use that consumes it.
execute 'highlight default @lsp.mod.linear.' . b:current_syntax 'gui=italic cterm=italic'
execute 'highlight default @lsp.mod.consuming.' . b:current_syntax 'gui=underline cterm=underline'
