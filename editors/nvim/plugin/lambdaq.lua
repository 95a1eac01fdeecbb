if vim.g.loaded_lambdaq then
  return
end
vim.g.loaded_lambdaq = true

for _, action in ipairs(require("lambdaq.actions")) do
  vim.api.nvim_create_user_command(action.user_command, function(call)
    require("lambdaq.commands").from_command_line(action, call)
  end, {
    desc = action.description,
    nargs = "?",
    bang = action.command == "lambdaq.test",
    complete = function(typed)
      return require("lambdaq.lenses").entries(action, typed)
    end,
  })
end

local group = vim.api.nvim_create_augroup("lambdaq", {})

vim.api.nvim_create_autocmd("FileType", {
  group = group,
  pattern = { "lambdaq", "funq", "signe" },
  callback = function(event)
    if vim.bo[event.buf].buftype == "" then
      require("lambdaq.server").warn_once_if_missing(event.buf)
    end
  end,
})

vim.api.nvim_create_autocmd("LspAttach", {
  group = group,
  callback = function(event)
    if vim.lsp.get_client_by_id(event.data.client_id).name == "lambdaq" then
      require("lambdaq.lenses").keep_fresh(event.buf)
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end,
})
