local M = {}

M.HOW_TO_INSTALL = "Run `pip install .` in a checkout of lambdaQ. See :help lambdaq-install."

---@return vim.lsp.Client?
function M.attached_to(buffer)
  return vim.lsp.get_clients({ bufnr = buffer, name = "lambdaq" })[1]
end

--- The program that the configuration starts, unless a function starts it.
---@return string?
function M.program()
  local cmd = vim.lsp.config.lambdaq.cmd
  return type(cmd) == "table" and cmd[1] or nil
end

--- Why a buffer has no server, and what to do about it.
function M.explain_absence(buffer)
  local program = M.program()
  if not vim.list_contains(vim.lsp.config.lambdaq.filetypes, vim.bo[buffer].filetype) then
    return "this buffer is not in lambdaQ, funQ or Signe."
  elseif program and vim.fn.executable(program) == 0 then
    return ("%s was not found. %s"):format(program, M.HOW_TO_INSTALL)
  elseif not vim.lsp.is_enabled("lambdaq") then
    return 'the server is not enabled. Call vim.lsp.enable("lambdaq").'
  end
  return "the server is not running yet. If that lasts, see :checkhealth lambdaq."
end

return M
