-- A view's requests to the server, which are dropped together when something overtakes them.
local settings = require("lambdaq.settings")

local M = {}

--- How long typing must pause before a view is brought up to date.
M.PAUSE_MILLISECONDS = 500

local QUIET_TOKEN = "lambdaq-quiet-"
local tokens_made = 0

---@class lambdaq.Requests
---@field client vim.lsp.Client? of the latest request
---@field private unanswered table<integer, true> by id
---@field private timer uv.uv_timer_t?
local Requests = {}
Requests.__index = Requests

---@return lambdaq.Requests
function M.new()
  return setmetatable({ unanswered = {} }, Requests)
end

--- Whether the progress with this token is of work that the user has not just asked for.
function M.is_quiet(token)
  return vim.startswith(tostring(token), QUIET_TOKEN)
end

---@class lambdaq.Request
---@field command string
---@field argument table
---@field buffer integer whose edits the server must have first
---@field is_quiet boolean? to show no progress

---@param request lambdaq.Request
---@param on_answer fun(result: table?) A refusal comes as a result with `error` and `text`.
function Requests:send(client, request, on_answer)
  settings.update(client)
  local params = { command = request.command, arguments = { request.argument } }
  if request.is_quiet then
    tokens_made = tokens_made + 1
    params.workDoneToken = QUIET_TOKEN .. tokens_made
  end
  local buffer = vim.api.nvim_buf_is_loaded(request.buffer) and request.buffer or nil
  local unanswered, _, id = self.unanswered, nil, nil
  _, id = client:request("workspace/executeCommand", params, function(err, result)
    if unanswered == self.unanswered then
      unanswered[id] = nil
      on_answer(err and { error = err.message, text = "error: " .. err.message } or result)
    end
  end, buffer)
  if id then
    self.client, unanswered[id] = client, true
  end
end

function Requests:is_waiting()
  return next(self.unanswered) ~= nil
end

--- Nothing more is heard of those that are out, and one that was postponed is not sent.
function Requests:cancel()
  for id in pairs(self.unanswered) do
    if not self.client:is_stopped() then
      self.client:cancel_request(id)
    end
  end
  self.unanswered, self.timer = {}, nil
end

--- Asks after a while, unless something overtakes it first.
function Requests:postpone(ask, milliseconds)
  self:cancel()
  local timer
  timer = vim.defer_fn(function()
    if self.timer == timer then
      ask()
    end
  end, milliseconds or M.PAUSE_MILLISECONDS)
  self.timer = timer
end

return M
