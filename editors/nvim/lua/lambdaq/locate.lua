-- Finds the language server's executable.
local M = {}

M.NAME = "lambdaq-ls"

local IN_ENVIRONMENT = vim.fn.has("win32") == 1 and "Scripts/lambdaq-ls.exe" or "bin/lambdaq-ls"
local THIS_FILE = assert(vim.uv.fs_realpath(debug.getinfo(1, "S").source:sub(2)))

--- The checkout of lambdaQ that this plug-in is in.
M.CHECKOUT = vim.fn.fnamemodify(THIS_FILE, ":h:h:h:h:h")

--- The servers that the user has refused in this session.
---@type table<string, true>
local refused = {}

local function executable(path)
  return vim.fn.executable(path) == 1 and path or nil
end

local function nearest_in_environment(folder)
  for above in vim.fs.parents(vim.fs.joinpath(folder, "file")) do
    for _, name in ipairs({ ".venv", "venv" }) do
      local found = executable(vim.fs.joinpath(above, name, IN_ENVIRONMENT))
      if found then
        return found
      end
    end
  end
end

--- A folder may have come from anyone, so opening a file must not be enough to run its programs.
local function is_trusted(program)
  local list = vim.fs.joinpath(vim.fn.stdpath("state"), "lambdaq-trusted")
  if vim.fn.filereadable(list) == 1 and vim.list_contains(vim.fn.readfile(list), program) then
    return true
  end
  local question = ("lambdaQ: this folder has its own language server.\n%s\nTrust it and run it?")
    :format(vim.fn.strtrans(program))
  if refused[program] or vim.fn.confirm(question, "&Yes\n&No", 2) ~= 1 then
    refused[program] = true
    return false
  end
  vim.fn.mkdir(vim.fs.dirname(list), "p")
  vim.fn.writefile({ program }, list, "a")
  return true
end

local function is_same_file(path, other)
  return other ~= nil and vim.uv.fs_realpath(path) == vim.uv.fs_realpath(other)
end

--- The one in a virtual environment in or above the folder, or else on PATH, or in the checkout.
---@param folder string
---@return string?
function M.server_for(folder)
  local on_path = executable(vim.fn.exepath(M.NAME))
  local own = executable(vim.fs.joinpath(M.CHECKOUT, ".venv", IN_ENVIRONMENT))
  local near = nearest_in_environment(folder)
  if near and (is_same_file(near, on_path) or is_same_file(near, own) or is_trusted(near)) then
    return near
  end
  return on_path or own
end

return M
