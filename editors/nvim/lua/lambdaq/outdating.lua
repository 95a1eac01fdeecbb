-- Tells the views when a file's results may have changed.
local M = {}

---@type table<integer, true>
local watched = {}

function M.announce(uri)
  require("lambdaq.task").outdate(uri)
  require("lambdaq.goal").outdate(uri)
end

--- For a buffer that a server has just taken on. The server tells of edits too, but later.
function M.watch(buffer)
  M.announce(vim.uri_from_bufnr(buffer))
  if watched[buffer] then
    return
  end
  local is_due = false
  watched[buffer] = vim.api.nvim_buf_attach(buffer, false, {
    -- One command may change many lines, and no buffer can be touched until it is done.
    on_lines = function()
      if not is_due then
        is_due = true
        local uri = vim.uri_from_bufnr(buffer)
        vim.schedule(function()
          is_due = false
          M.announce(uri)
        end)
      end
    end,
    on_detach = function()
      watched[buffer] = nil
    end,
  }) or nil
end

return M
