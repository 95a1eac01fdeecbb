-- Sends a command to the server and shows its result. A new command cancels the one before it.
local lenses = require("lambdaq.lenses")
local server = require("lambdaq.server")
local split = require("lambdaq.split")

local M = {}

---@type { client: vim.lsp.Client, id: integer?, printed: string[] }?
local pending
---@type integer? the buffer whose result is in the split
local source

local function cancel()
  if pending and pending.id then
    pending.client:cancel_request(pending.id)
  end
  pending = nil
end

---@param action lambdaq.Action
---@param target { uri: string, entry: string }
function M.execute(action, buffer, target)
  cancel()
  local request = { client = assert(server.attached_to(buffer)), printed = {} }
  local width = split.open(("%s %s"):format(action.title, target.entry), cancel)
  split.show("Working… Close this window to cancel.")
  pending, source = request, buffer

  local function on_answer(err, result)
    if pending ~= request then
      return
    end
    pending = nil
    if err or result.error then
      split.show(err and "error: " .. err.message or result.text)
    elseif #request.printed > 0 and not action.filetype then
      split.show(("%s\n\nprinted:\n%s"):format(result.text, table.concat(request.printed, "\n")))
    else
      split.show(result.text, action.filetype)
    end
  end

  local argument = vim.tbl_extend("force", target, { width = width })
  local params = { command = action.command, arguments = { argument } }
  local _, id = request.client:request("workspace/executeCommand", params, on_answer, buffer)
  request.id = id
end

function M.server_exited(client_id)
  if pending and pending.client.id == client_id then
    pending = nil
    split.show("error: the server stopped before it answered")
  end
end

function M.printed(text)
  if pending then
    table.insert(pending.printed, text)
  end
end

--- In the split, a command is about the file from which the last result came.
---@param action lambdaq.Action
function M.from_command_line(action, call)
  local buffer = vim.api.nvim_get_current_buf()
  if split.is_current() and source and vim.api.nvim_buf_is_loaded(source) then
    buffer = source
  end
  if not server.attached_to(buffer) then
    vim.notify("lambdaQ: " .. server.explain_absence(buffer), vim.log.levels.WARN)
    return
  end

  local function execute(entry)
    M.execute(action, buffer, { uri = vim.uri_from_bufnr(buffer), entry = entry })
  end

  if call.args ~= "" then
    execute(call.args)
  else
    lenses.entry_at(action, buffer, vim.fn.line(".", vim.fn.bufwinid(buffer)) - 1, execute)
  end
end

return M
