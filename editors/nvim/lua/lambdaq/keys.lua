-- The plug-in's keys. Each is local to a buffer, and stands for a command.
local M = {}

local IN_A_PROGRAM = {
  ["]?"] = "LambdaqNextHole",
  ["[?"] = "LambdaqPreviousHole",
  ["]g"] = "LambdaqNextCall",
  ["[g"] = "LambdaqPreviousCall",
}

local function map(buffer, key, command)
  vim.keymap.set("n", key, function()
    vim.cmd({ cmd = command, count = vim.v.count1 })
  end, { buffer = buffer, desc = ":" .. command })
end

--- A key that the user has mapped stays theirs.
function M.add_to_program(buffer)
  vim.api.nvim_buf_call(buffer, function()
    for key, command in pairs(IN_A_PROGRAM) do
      if not vim.g.no_plugin_maps and vim.fn.maparg(key, "n") == "" then
        map(buffer, key, command)
      end
    end
  end)
end

function M.add_to_goal(buffer)
  map(buffer, "]g", "LambdaqNextCall")
  map(buffer, "[g", "LambdaqPreviousCall")
  vim.keymap.set("n", "e", "<Cmd>LambdaqEntry<CR>", { buffer = buffer })
end

return M
