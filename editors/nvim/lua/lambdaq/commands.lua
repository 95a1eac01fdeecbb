-- Carries out a lens or a user's command, and shows the result.
local lenses = require("lambdaq.lenses")
local server = require("lambdaq.server")
local split = require("lambdaq.split")
local tasks = require("lambdaq.task")
local testing = require("lambdaq.testing")

local M = {}

local CIRCUIT = "lambdaq.circuit"

local function title_of(action, target)
  local depth = (target.depth or 0) > 0 and (", opened to depth %d"):format(target.depth) or ""
  return ("%s %s%s"):format(action.title, target.entry, depth)
end

---@param action lambdaq.Action
---@param target { uri: string, entry: string, depth: integer? }
function M.execute(action, buffer, target)
  if action.command == testing.COMMAND then
    return testing.run_named(buffer, target.entry)
  end
  local task = tasks.start(title_of(action, target), buffer)
  local has_result, has_boxes = false, false
  local function take(result)
    if not result.error then
      has_result, has_boxes = true, result.svg and result.svg:find("<g data-box=", 1, true)
      split:show(action.filetype and result.text or task:with_output(result.text), action.filetype)
    elseif has_result then
      -- Most pauses in typing leave an error, which should not cost the last good result.
      split:dim(result.error)
    else
      split:show(result.text)
    end
  end
  task:follow(target.uri, function()
    task:send(action.command, vim.tbl_extend("force", target, { width = split:width() }), take)
  end)
  local function deepen(levels)
    if levels < 0 or has_boxes then
      target = vim.tbl_extend("force", target, { depth = math.max((target.depth or 0) + levels, 0) })
      split:set_title(title_of(action, target))
      task:refresh(0)
    end
  end
  if action.command == CIRCUIT then
    task:map("+", "Open a level of boxes", deepen)
    task:map("-", "Close a level of boxes", function(count)
      deepen(-count)
    end)
  end
end

--- For the action that searches for a term. The server makes the edit itself.
---@param command lsp.Command
function M.search(command, buffer)
  tasks.start(command.title, buffer):send(command.command, command.arguments[1], function(result)
    split:show(result.text)
  end)
end

--- In the split, a command is about the file from which the last result came.
---@param action lambdaq.Action
function M.from_command_line(action, call)
  local buffer, source = vim.api.nvim_get_current_buf(), tasks.source()
  if split:is_current() and source and vim.api.nvim_buf_is_loaded(source) then
    buffer = source
  end
  if not server.attached_to(buffer) then
    vim.notify("lambdaQ: " .. server.explain_absence(buffer), vim.log.levels.WARN)
    return
  end

  local function execute(entry)
    local depth = call.range > 0 and call.count or nil
    M.execute(action, buffer, { uri = vim.uri_from_bufnr(buffer), entry = entry, depth = depth })
  end

  local line = vim.fn.line(".", vim.fn.bufwinid(buffer)) - 1
  if call.args ~= "" then
    execute(call.args)
  elseif action.command == testing.COMMAND then
    testing.run_at(buffer, not call.bang and line or nil)
  else
    lenses.entry_at(action, buffer, line, execute)
  end
end

return M
