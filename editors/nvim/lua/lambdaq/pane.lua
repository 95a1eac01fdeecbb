-- A window beside the code, for text that the plug-in writes.
local M = {}

local DIMMING = vim.api.nvim_create_namespace("lambdaq.dimming")

vim.api.nvim_set_hl(0, "LambdaqOutdated", { link = "NonText", default = true })

---@class lambdaq.Pane
---@field buffer integer
---@field private name string
---@field private filetype string
---@field private placement fun(): vim.api.keyset.win_config
---@field private title string
local Pane = {}
Pane.__index = Pane

---@return lambdaq.Pane
function M.new(name, filetype, placement)
  local pane = { buffer = -1, name = name, filetype = filetype, placement = placement, title = "" }
  return setmetatable(pane, Pane)
end

---@private
function Pane:create_buffer(on_close)
  local buffer = vim.api.nvim_create_buf(false, true)
  -- A restored session leaves an empty buffer of this name.
  pcall(vim.api.nvim_buf_delete, vim.fn.bufnr(self.name), { force = true })
  vim.api.nvim_buf_set_name(buffer, self.name)
  vim.bo[buffer].bufhidden = "wipe"
  vim.bo[buffer].modeline = false
  vim.keymap.set("n", "q", "<Cmd>bwipeout<CR>", { buffer = buffer, desc = "Close this window" })
  vim.api.nvim_create_autocmd("BufWipeout", { buffer = buffer, callback = on_close })
  self.buffer = buffer
end

--- Opens it without moving the cursor there, and gives its window.
---@param on_close fun()
function Pane:open(title, on_close)
  if not self:is_open() then
    self:create_buffer(on_close)
  end
  local window = vim.fn.bufwinid(self.buffer)
  if window == -1 then
    local config = vim.tbl_extend("error", self.placement(), { win = -1, style = "minimal" })
    window = vim.api.nvim_open_win(self.buffer, false, config)
    vim.wo[window][0].wrap = false
  end
  self:set_title(title)
  -- A bar is a format, in which `%{…}` would be evaluated, so the title comes from a variable.
  vim.wo[window][0].winbar = "%{b:lambdaq_title}%<"
  return window
end

function Pane:close()
  if self:is_open() then
    vim.api.nvim_buf_delete(self.buffer, { force = true })
  end
end

function Pane:is_open()
  return vim.api.nvim_buf_is_loaded(self.buffer)
end

function Pane:is_current()
  return vim.api.nvim_get_current_buf() == self.buffer
end

function Pane:width()
  local window = vim.fn.win_findbuf(self.buffer)[1]
  return window and vim.api.nvim_win_get_width(window)
end

---@param remark string? It goes after the title, until the next text is shown.
function Pane:set_title(title, remark)
  self.title = title
  vim.b[self.buffer].lambdaq_title = remark and ("%s (%s)"):format(title, remark) or title
  vim.cmd.redrawstatus({ bang = true })
end

function Pane:show(text, filetype)
  local buffer = self.buffer
  vim.api.nvim_buf_clear_namespace(buffer, DIMMING, 0, -1)
  vim.bo[buffer].modifiable = true
  vim.api.nvim_buf_set_lines(buffer, 0, -1, false, vim.split(text, "\n", { trimempty = true }))
  vim.bo[buffer].modifiable = false
  if vim.bo[buffer].filetype ~= (filetype or self.filetype) then
    vim.bo[buffer].filetype = filetype or self.filetype
  end
  self:set_title(self.title)
end

--- Marks the text as out of date.
---@param reason string? why it stays so
function Pane:dim(reason)
  local all = { id = 1, end_row = vim.api.nvim_buf_line_count(self.buffer) }
  all.hl_group = "LambdaqOutdated"
  vim.api.nvim_buf_set_extmark(self.buffer, DIMMING, 0, 0, all)
  if reason then
    self:set_title(self.title, "out of date: " .. reason:match("[^\n]*"))
  end
end

return M
