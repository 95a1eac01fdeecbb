-- Moves the cursor from hole to hole. The server marks each with a diagnostic.
local M = {}

local function is_before(a, b)
  return a[1] < b[1] or (a[1] == b[1] and a[2] < b[2])
end

--- It goes round from one end of the file to the other.
---@param count integer of holes to go forward, or back if it is negative
function M.jump(count)
  local holes = {}
  for _, found in ipairs(vim.diagnostic.get(0)) do
    if found.source == "lambdaq" and found.code == "hole" then
      table.insert(holes, { found.lnum + 1, found.col })
    end
  end
  if #holes == 0 then
    return vim.notify("lambdaQ: this file has no holes.")
  end
  table.sort(holes, is_before)
  local cursor = vim.api.nvim_win_get_cursor(0)
  local passed = #vim.tbl_filter(function(hole)
    return is_before(hole, cursor) or (count > 0 and vim.deep_equal(hole, cursor))
  end, holes)
  local hole = holes[(passed + (count > 0 and count - 1 or count)) % #holes + 1]
  vim.cmd("normal! m'")
  vim.fn.cursor(hole[1], hole[2] + 1)
  vim.cmd("normal! zv")
end

return M
