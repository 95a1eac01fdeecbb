-- Keeps code lenses up to date, and reads from them what can be run.
local server = require("lambdaq.server")

local M = {}

local group = vim.api.nvim_create_augroup("lambdaq.lenses", {})

local function ask(buffer, method, handler)
  local client = server.attached_to(buffer)
  if client then
    local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
    client:request(method, params, handler, buffer)
  end
end

--- vim.lsp.codelens.refresh does nothing while a request is out, and so can miss the last edit.
function M.refresh(buffer)
  ask(buffer, "textDocument/codeLens", function(err, lenses, context)
    -- Neovim sorts a line's lenses by column, and shuffles those that tie.
    for place, lens in ipairs(lenses or {}) do
      lens.range.start.character = place
    end
    vim.lsp.codelens.on_codelens(err, lenses, context)
  end)
end

--- The server publishes diagnostics whenever a file, or one that it imports, has changed.
function M.keep_fresh(buffer)
  vim.api.nvim_clear_autocmds({ group = group, buffer = buffer })
  vim.api.nvim_create_autocmd("DiagnosticChanged", {
    group = group,
    buffer = buffer,
    callback = function()
      M.refresh(buffer)
    end,
  })
  M.refresh(buffer)
end

local function offering(action, lenses)
  return vim.iter(lenses or {}):filter(function(lens)
    return lens.command and lens.command.command == action.command
  end)
end

--- The current buffer's definitions that have the action's lens, and begin as typed.
---@return string[]
function M.entries(action, typed)
  return offering(action, vim.lsp.codelens.get(vim.api.nvim_get_current_buf()))
    :map(function(lens)
      local entry = lens.command.arguments[1].entry
      return vim.startswith(entry, typed) and entry or nil
    end)
    :totable()
end

--- Calls back with the definition on that line if it has the action's lens, or else with "main".
function M.entry_at(action, buffer, line, callback)
  ask(buffer, "textDocument/documentSymbol", function(_, symbols)
    local around = vim.iter(symbols or {}):find(function(symbol)
      return symbol.range.start.line <= line and line <= symbol.range["end"].line
    end)
    ask(buffer, "textDocument/codeLens", function(_, lenses)
      local offered = around
        and offering(action, lenses):any(function(lens)
          return lens.command.arguments[1].entry == around.name
        end)
      callback(offered and around.name or "main")
    end)
  end)
end

return M
