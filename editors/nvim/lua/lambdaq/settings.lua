-- Neovim gives a server the settings that it was first started with, even after `:lsp restart`.
local M = {}

--- Tells the server what `vim.lsp.config` has been given since.
---@param client vim.lsp.Client
function M.update(client)
  local configured = vim.lsp.config.lambdaq.settings or {}
  local settings = vim.tbl_deep_extend("force", client.settings, configured)
  if not vim.deep_equal(settings, client.settings) then
    client.settings = settings
    client:notify("workspace/didChangeConfiguration", { settings = settings })
  end
end

return M
