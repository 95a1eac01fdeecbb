local server = require("lambdaq.server")

local M = {}

local MAX_MILLISECONDS = 30000

local function check_program()
  -- The report has a buffer of its own, so the user's file is the alternate one.
  local command = server.command(math.max(vim.fn.bufnr("#"), 0))
  local program = command and command[1]
  if not program then
    vim.health.info("A function of your own starts the server.")
  elseif vim.fn.executable(program) == 0 then
    vim.health.error(program .. " was not found.", server.HOW_TO_INSTALL)
  else
    table.insert(command, "--version")
    local started, process = pcall(vim.system, command, { text = true })
    local ended = started and process:wait(MAX_MILLISECONDS) or { stderr = tostring(process) }
    if ended.code == 0 then
      vim.health.ok(("%s, at %s"):format(vim.trim(ended.stdout), vim.fn.exepath(program)))
    else
      vim.health.error(("%s does not run: %s"):format(program, ended.stderr), server.HOW_TO_INSTALL)
    end
  end
end

function M.check()
  vim.health.start("lambdaQ")
  if vim.fn.has("nvim-0.11.2") == 0 then
    vim.health.error("The plug-in needs Neovim 0.11.2 or later.")
    return
  end
  check_program()
  if vim.lsp.is_enabled("lambdaq") then
    vim.health.ok("The server is enabled.")
  else
    vim.health.warn("The server is not enabled.", 'Call vim.lsp.enable("lambdaq") in init.lua.')
  end
end

return M
