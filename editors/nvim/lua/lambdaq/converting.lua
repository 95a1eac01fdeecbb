-- Opens the OpenQASM in the current buffer as a new lambdaQ buffer.
local server = require("lambdaq.server")

local M = {}

local STARTING_MILLISECONDS = 20000

local function complain(message)
  vim.notify("lambdaQ: " .. message, vim.log.levels.ERROR)
end

--- Beside the circuit, and not the name of any file or buffer.
local function unused_name(circuit)
  local stem = circuit ~= "" and vim.fn.fnamemodify(circuit, ":r") or "circuit"
  local name, number = stem .. ".lq", 1
  while vim.uv.fs_stat(name) or vim.fn.bufexists(name) == 1 do
    number = number + 1
    name = ("%s%d.lq"):format(stem, number)
  end
  return name
end

function M.convert()
  local buffer, circuit = vim.api.nvim_get_current_buf(), vim.api.nvim_buf_get_name(0)
  local client, reason = server.client_for(buffer, STARTING_MILLISECONDS)
  if not client then
    return complain(reason)
  end
  local text = table.concat(vim.api.nvim_buf_get_lines(buffer, 0, -1, false), "\n")
  local request = { command = "lambdaq.convert", buffer = buffer }
  request.argument = { uri = vim.uri_from_bufnr(buffer), text = text }
  require("lambdaq.requests").new():send(client, request, function(result)
    if result.error then
      return complain(result.error)
    end
    vim.cmd("new " .. vim.fn.fnameescape(unused_name(circuit)))
    vim.api.nvim_buf_set_lines(0, 0, -1, false, vim.split(result.text, "\n", { trimempty = true }))
  end)
end

return M
