-- Layout has meaning, so only a new line is indented: one that has text stays where it is.
local M = {}

local OPENS_A_BLOCK = vim.regex([[\v(\=|-\>|<%(let|of|then|else))\s*$]])
local OPEN_LET = vim.regex([[\v.*<let\s+\ze\S%(.*<in>)@!]])

local function without_comment(line)
  return (line:gsub("%-%-.*", ""))
end

--- The column of the `let` that an `in` on this line closes.
local function column_of_let(number)
  vim.fn.cursor(number, 1)
  local in_text = [[synIDattr(synID(line("."), col("."), 0), "name") =~# 'Comment\|String']]
  local found = vim.fn.searchpairpos([[\C\<let\>]], "", [[\C\<in\>]], "bnW", in_text)
  return found[1] > 0 and vim.fn.virtcol(found) - 1 or -1
end

function M.of_line(number)
  local line = vim.fn.getline(number)
  if line:match("^%s*in $") then
    return column_of_let(number)
  elseif line:match("%S") then
    return -1
  end
  local above = without_comment(vim.fn.getline(number - 1))
  local _, first_binding = OPEN_LET:match_str(above)
  local column = first_binding and vim.fn.strdisplaywidth(above:sub(1, first_binding))
    or math.max(vim.fn.indent(number - 1), 0)
  return column + (OPENS_A_BLOCK:match_str(above) and vim.fn.shiftwidth() or 0)
end

return M
