local server = require("lambdaq.server")

local commands = {}
for _, action in ipairs(require("lambdaq.actions")) do
  commands[action.command] = function(command, context)
    require("lambdaq.commands").execute(action, context.bufnr, command.arguments[1])
    -- Neovim 0.11 rubs out a line's lenses when it runs one of them.
    require("lambdaq.lenses").refresh(context.bufnr)
  end
end
commands["lambdaq.fillToPassTests"] = function(command, context)
  require("lambdaq.commands").search(command, context.bufnr)
end

---@type vim.lsp.Config
return {
  cmd = server.start,
  root_dir = server.root_dir,
  filetypes = { "lambdaq", "funq", "signe" },
  root_markers = { "lambdaq.toml", ".git" },
  init_options = { showsResults = true },
  -- Neovim 0.11 leaves this out, but the handler below serves it too.
  capabilities = { workspace = { codeLens = { refreshSupport = true } } },
  commands = commands,
  on_init = function(client)
    require("lambdaq.lenses").keep_in_order(client)
  end,
  on_exit = vim.schedule_wrap(function(_, _, client_id)
    require("lambdaq.task").server_exited(client_id)
  end),
  handlers = {
    ["$/lambdaq/outdated"] = function(_, params)
      require("lambdaq.outdating").announce(params.uri)
    end,
    ["$/progress"] = function(err, params, context)
      if not require("lambdaq.requests").is_quiet(params.token) then
        return vim.lsp.handlers["$/progress"](err, params, context)
      end
    end,
    ["workspace/codeLens/refresh"] = function(...)
      return require("lambdaq.lenses").on_refresh(...)
    end,
    ["window/logMessage"] = function(err, params, context)
      -- This is how the server sends what a program prints.
      if params.type == vim.lsp.protocol.MessageType.Info then
        require("lambdaq.task").printed(params.message)
      end
      return vim.lsp.handlers["window/logMessage"](err, params, context)
    end,
  },
}
