if exists('b:current_syntax')
  finish
endif
let b:current_syntax = 'lambdaq-result'

syntax match lambdaqResultBar /█\+/
syntax match lambdaqResultNoisyBar /▒\+/
syntax match lambdaqResultKet /|[01]\+⟩/
syntax match lambdaqResultWire /[─-╿]\+/
syntax match lambdaqResultError /^\s*\zserror\%(\[[a-z-]*\]\)\=:/
syntax match lambdaqResultError /^✗ .*/
syntax match lambdaqResultPassed /^✓/

highlight default link lambdaqResultBar DiagnosticInfo
highlight default link lambdaqResultNoisyBar DiagnosticWarn
highlight default link lambdaqResultKet Constant
highlight default link lambdaqResultWire Comment
highlight default link lambdaqResultError DiagnosticError
highlight default link lambdaqResultPassed DiagnosticOk
