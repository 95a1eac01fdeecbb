-- Starts the language server, or says why there is none.
local locate = require("lambdaq.locate")

local M = {}

M.HOW_TO_INSTALL = "Run `python3 scripts/install.py` in a checkout of lambdaQ."

--- The program that was found for each root. Files without one share the key "".
---@type table<string, string>
local programs = {}

---@return vim.lsp.Client?
function M.attached_to(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = "lambdaq" })[1]
end

local function folder_of(buffer)
  local name = vim.api.nvim_buf_get_name(buffer)
  local is_file = name ~= "" and vim.bo[buffer].buftype == ""
  return is_file and vim.fs.dirname(name) or vim.fn.getcwd()
end

--- What would start the buffer's server, unless a function of the user's does.
---@return string[]?
function M.command(buffer)
  local cmd = vim.lsp.config.lambdaq.cmd
  if cmd == M.start then
    return { locate.server_for(folder_of(buffer)) or locate.NAME, "--stdio" }
  end
  return type(cmd) == "table" and vim.deepcopy(cmd) or nil
end

local function is_missing(command)
  return command and vim.fn.executable(command[1]) == 0
end

local function not_found(command)
  return ("%s was not found. %s"):format(command[1], M.HOW_TO_INSTALL)
end

--- The configuration's `root_dir`. Where there is no server, it keeps Neovim from starting one.
function M.root_dir(buffer, on_dir)
  local command = M.command(buffer)
  if not is_missing(command) then
    local root = vim.fs.root(buffer, vim.lsp.config.lambdaq.root_markers or {})
    programs[root or ""] = command and command[1]
    on_dir(root)
  end
end

--- The configuration's `cmd`. Not every Neovim 0.11 passes `config`.
function M.start(dispatchers, config)
  config = config or vim.lsp.config.lambdaq
  local root = type(config.root_dir) == "string" and config.root_dir or ""
  local command = programs[root] and { programs[root], "--stdio" } or M.command(0)
  local options = { cwd = config.cmd_cwd, env = config.cmd_env, detached = config.detached }
  return vim.lsp.rpc.start(command, dispatchers, options)
end

--- For a buffer in another language: the server that a program beside it would have.
---@return vim.lsp.Client?, string? or else why there is none
function M.client_for(buffer, milliseconds)
  local command, id = M.command(buffer), nil
  if is_missing(command) then
    return nil, not_found(command)
  end
  M.root_dir(buffer, function(root)
    local config = vim.tbl_extend("force", vim.lsp.config.lambdaq, { name = "lambdaq" })
    config.root_dir = root
    id = vim.lsp.start(config, { bufnr = buffer, attach = false })
  end)
  local client = id and vim.lsp.get_client_by_id(id)
  local function is_ready()
    return client.initialized
  end
  if client and vim.wait(milliseconds, is_ready) then
    return client
  end
  return nil, "the server does not start. See :checkhealth lambdaq."
end

function M.warn_once_if_missing(buffer)
  local command = vim.lsp.is_enabled("lambdaq") and M.command(buffer)
  if is_missing(command) then
    -- It fits a line, so that Neovim does not wait for a key.
    local warning = ("lambdaQ: %s was not found. See :help lambdaq-install."):format(command[1])
    vim.notify_once(warning, vim.log.levels.WARN)
  end
end

--- Why a buffer has no server, and what to do about it.
function M.explain_absence(buffer)
  if not vim.list_contains(vim.lsp.config.lambdaq.filetypes, vim.bo[buffer].filetype) then
    return "this buffer is not in lambdaQ, funQ or Signe."
  elseif not vim.lsp.is_enabled("lambdaq") then
    return 'the server is not enabled. Call vim.lsp.enable("lambdaq").'
  end
  local command = M.command(buffer)
  if is_missing(command) then
    return not_found(command)
  end
  return "the server is not running yet. If that lasts, see :checkhealth lambdaq."
end

return M
