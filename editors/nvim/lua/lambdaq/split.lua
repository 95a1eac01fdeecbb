-- The one split in which results appear.
local M = {}

local NAME = "lambdaq://result"
local LEAST_COLUMNS_FOR_A_SIDE_SPLIT = 150

local buffer = -1

local function create_buffer(on_close)
  buffer = vim.api.nvim_create_buf(false, true)
  -- A restored session leaves an empty buffer of this name.
  pcall(vim.api.nvim_buf_delete, vim.fn.bufnr(NAME), { force = true })
  vim.api.nvim_buf_set_name(buffer, NAME)
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].modeline = false
  vim.keymap.set("n", "q", "<Cmd>bwipeout<CR>", { buffer = buffer, desc = "Close the result" })
  vim.api.nvim_create_autocmd("BufWipeout", { buffer = buffer, callback = on_close })
end

local function create_window()
  local side = vim.o.columns >= LEAST_COLUMNS_FOR_A_SIDE_SPLIT and "right" or "below"
  local window = vim.api.nvim_open_win(buffer, false, { split = side, win = -1, style = "minimal" })
  vim.wo[window][0].wrap = false
  return window
end

--- Opens the split without moving the cursor there, and gives its width.
---@param on_close fun()
function M.open(title, on_close)
  if not vim.api.nvim_buf_is_loaded(buffer) then
    create_buffer(on_close)
  end
  local window = vim.fn.bufwinid(buffer)
  if window == -1 then
    window = create_window()
  end
  -- A bar is a format, in which `%{…}` would be evaluated, so the title comes from a variable.
  vim.b[buffer].lambdaq_title = title
  vim.wo[window][0].winbar = "%{b:lambdaq_title}"
  return vim.api.nvim_win_get_width(window)
end

function M.is_current()
  return vim.api.nvim_get_current_buf() == buffer
end

function M.show(text, filetype)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, "\n", { trimempty = true }))
  vim.bo[buffer].modifiable = false
  vim.bo[buffer].filetype = filetype or "lambdaq-result"
end

return M
