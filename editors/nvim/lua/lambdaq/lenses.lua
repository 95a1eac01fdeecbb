-- Keeps code lenses up to date, and reads from them what can be run.
local server = require("lambdaq.server")

local M = {}

local METHOD = "textDocument/codeLens"
local NEOVIM_FOLLOWS_EDITS = vim.fn.has("nvim-0.12") == 1

local group = vim.api.nvim_create_augroup("lambdaq.lenses", {})

--- By buffer, an answer that is in hand for the request that Neovim is about to make.
---@type table<integer, { lenses: lsp.CodeLens[], context: lsp.HandlerContext }>
local in_hand = {}

local function ask(buffer, method, handler)
  local client = server.attached_to(buffer)
  if client then
    local params = { textDocument = vim.lsp.util.make_text_document_params(buffer) }
    client:request(method, params, handler, buffer)
  end
end

--- Neovim sorts a line's lenses by column, and shuffles those that tie. It asks for them with a
--- handler of its own, so only the client's `request` can give each a column.
---@param client vim.lsp.Client
function M.keep_in_order(client)
  local request = client.request
  function client:request(method, params, handler, ...)
    if method ~= METHOD or not handler then
      return request(self, method, params, handler, ...)
    end
    local answer = in_hand[... or 0]
    if answer then
      handler(nil, answer.lenses, answer.context)
      return true
    end
    return request(self, method, params, function(err, lenses, ...)
      local taken = {}
      for _, lens in ipairs(lenses or {}) do
        local start = lens.range.start
        start.character = math.max(start.character, (taken[start.line] or -1) + 1)
        lens.range["end"].character = math.max(lens.range["end"].character, start.character)
        taken[start.line] = start.character
      end
      return handler(err, lenses, ...)
    end, ...)
  end
end

---@return lsp.CodeLens[]
local function shown(buffer)
  if not NEOVIM_FOLLOWS_EDITS then
    return vim.lsp.codelens.get(buffer)
  end
  return vim.tbl_map(function(found)
    return found.lens
  end, vim.lsp.codelens.get({ bufnr = buffer }))
end

function M.refresh(buffer)
  if not NEOVIM_FOLLOWS_EDITS then
    -- vim.lsp.codelens.refresh does nothing while a request is out, and so can miss the last edit.
    ask(buffer, METHOD, vim.lsp.codelens.on_codelens)
  end
end

local function summary(lenses)
  local offers = vim.tbl_map(function(lens)
    return vim.inspect(lens.command)
  end, lenses)
  table.sort(offers)
  return table.concat(offers, "\n")
end

--- Neovim 0.12.2 ignores the server's request to refresh once a buffer has been edited. So the lenses
--- are enabled anew, and get their answer at once: the text would jump if it were drawn without.
local function show_anew(buffer)
  ask(buffer, METHOD, function(_, lenses, context)
    local filter = { bufnr = buffer }
    local is_showing = vim.api.nvim_buf_is_loaded(buffer) and vim.lsp.codelens.is_enabled(filter)
    if is_showing and lenses and summary(lenses) ~= summary(shown(buffer)) then
      local is_current = context.version == vim.lsp.util.buf_versions[buffer]
      in_hand[buffer] = is_current and { lenses = lenses, context = context } or nil
      vim.lsp.codelens.enable(false, filter)
      vim.lsp.codelens.enable(true, filter)
      in_hand[buffer] = nil
    end
  end)
end

--- For when an import has changed, or a cost has been counted.
---@type lsp.Handler
function M.on_refresh(_, _, context)
  local client = vim.lsp.get_client_by_id(context.client_id)
  for buffer in pairs(client and client.attached_buffers or {}) do
    if NEOVIM_FOLLOWS_EDITS then
      show_anew(buffer)
    else
      M.refresh(buffer)
    end
  end
  return vim.NIL
end

function M.keep_fresh(buffer)
  if NEOVIM_FOLLOWS_EDITS then
    return vim.lsp.codelens.enable(true, { bufnr = buffer })
  end
  -- The server publishes diagnostics whenever a file, or one that it imports, has changed.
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
  -- What has a circuit has a cost and QIR, whether or not a lens shows them.
  local of_circuit = action.command == "lambdaq.cost" or action.command == "lambdaq.qir"
  local wanted = of_circuit and "lambdaq.circuit" or action.command
  return vim.iter(lenses or {}):filter(function(lens)
    return lens.command and lens.command.command == wanted
  end)
end

--- The current buffer's definitions that have the action's lens, and begin as typed.
---@return string[]
function M.entries(action, typed)
  return offering(action, shown(vim.api.nvim_get_current_buf()))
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
    ask(buffer, METHOD, function(_, lenses)
      local offered = around
        and offering(action, lenses):any(function(lens)
          return lens.command.arguments[1].entry == around.name
        end)
      callback(offered and around.name or "main")
    end)
  end)
end

return M
