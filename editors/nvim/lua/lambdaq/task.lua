-- The work whose result the split shows or is waiting for. A new task cancels the one before it.
local requests = require("lambdaq.requests")
local server = require("lambdaq.server")
local split = require("lambdaq.split")

local M = {}

M.WORKING = "Working… Close this window to cancel."

---@class lambdaq.Task
---@field buffer integer
---@field printed string[]
---@field private requests lambdaq.Requests
---@field private upkeep { uri: string, ask: fun() }? of a result that follows its file
---@field private is_refreshing boolean?
---@field private keys string[] that it has mapped in the split
local Task = {}
Task.__index = Task

---@type lambdaq.Task?
local current

local function cancel()
  if current then
    current.requests:cancel()
    for _, key in ipairs(current.keys) do
      pcall(vim.keymap.del, "n", key, { buffer = split.buffer })
    end
  end
  current = nil
end

---@return lambdaq.Task
function M.start(title, buffer)
  cancel()
  split:open(title, cancel)
  split:show(M.WORKING)
  current = { buffer = buffer, printed = {}, keys = {}, requests = requests.new() }
  return setmetatable(current, Task)
end

--- Sends one of the server's commands. A cancelled task hears no more.
---@param on_answer fun(result: table) A refusal comes as a result with `error` and `text`.
function Task:send(command, argument, on_answer)
  local client = server.attached_to(self.buffer) or assert(self.requests.client)
  local request = { command = command, argument = argument, buffer = self.buffer }
  request.is_quiet = self.is_refreshing
  self.requests:send(client, request, on_answer)
end

--- Asks now, and again whenever the file or an import has changed.
function Task:follow(uri, ask)
  self.upkeep = { uri = uri, ask = ask }
  ask()
end

--- Asks again for a result that follows its file, after a pause in typing or else that long.
function Task:refresh(milliseconds)
  split:dim()
  self.requests:postpone(function()
    self.printed, self.is_refreshing = {}, true
    self.upkeep.ask()
  end, milliseconds)
end

--- Gives the split a key, for as long as it shows this task.
---@param act fun(count: integer)
function Task:map(key, description, act)
  table.insert(self.keys, key)
  vim.keymap.set("n", key, function()
    act(vim.v.count1)
  end, { buffer = split.buffer, desc = description })
end

--- The text, and under it what the programs have printed.
function Task:with_output(text)
  if #self.printed == 0 then
    return text
  end
  return ("%s\n\nprinted:\n%s"):format(text, table.concat(self.printed, "\n"))
end

--- The buffer that the result in the split is about.
function M.source()
  return current and current.buffer
end

function M.outdate(uri)
  if current and current.upkeep and current.upkeep.uri == uri then
    current:refresh()
  end
end

local function is_waiting()
  return current and current.requests:is_waiting()
end

function M.printed(text)
  if is_waiting() then
    table.insert(current.printed, text)
  end
end

function M.server_exited(client_id)
  if is_waiting() and current.requests.client.id == client_id then
    current.requests:cancel()
    split:show("error: the server stopped before it answered")
  end
end

return M
