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
    -- Unlike `count`, this leaves a number at the start of the expression alone.
    range = action.command == "lambdaq.circuit" and 0 or nil,
    complete = function(typed)
      return require("lambdaq.lenses").entries(action, typed)
    end,
  })
end

vim.api.nvim_create_user_command("LambdaqGoal", function(call)
  if call.bang then
    return require("lambdaq.goal").close()
  end
  require("lambdaq.goal").open(call.args ~= "" and call.args or nil)
end, {
  desc = "Show the goal and the state at the cursor, or with ! stop",
  nargs = "?",
  bang = true,
  complete = function(typed)
    return require("lambdaq.goal").entries(typed)
  end,
})

vim.api.nvim_create_user_command("LambdaqEntry", function()
  require("lambdaq.goal").choose_entry()
end, { desc = "Choose the entry from which the goal is reached" })

vim.api.nvim_create_user_command("LambdaqConvert", function()
  require("lambdaq.converting").convert()
end, { desc = "Open this buffer's OpenQASM as lambdaQ" })

for direction, sign in pairs({ Next = 1, Previous = -1 }) do
  vim.api.nvim_create_user_command("Lambdaq" .. direction .. "Call", function(call)
    require("lambdaq.goal").page(sign * call.count)
  end, { desc = ("Show the goal at the %s call"):format(direction:lower()), count = 1 })
  vim.api.nvim_create_user_command("Lambdaq" .. direction .. "Hole", function(call)
    require("lambdaq.holes").jump(sign * call.count)
  end, { desc = ("Go to the %s hole"):format(direction:lower()), count = 1 })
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
      require("lambdaq.outdating").watch(event.buf)
      require("lambdaq.keys").add_to_program(event.buf)
      vim.lsp.inlay_hint.enable(true, { bufnr = event.buf })
    end
  end,
})
