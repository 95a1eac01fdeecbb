-- The server's commands.

---@class lambdaq.Action
---@field title string
---@field command string
---@field user_command string
---@field description string
---@field filetype string? of the result, if it is a document

---@return lambdaq.Action
local function action(title, description, filetype)
  local name = title:lower()
  return {
    title = title,
    command = "lambdaq." .. name,
    user_command = "Lambdaq" .. name:gsub("^%l", string.upper),
    description = description,
    filetype = filetype,
  }
end

return {
  action("Run", "Run an expression and show a histogram"),
  action("State", "Show the amplitudes of an expression's result"),
  action("Circuit", "Draw an expression's circuit"),
  action("QASM", "Show an expression's OpenQASM", "lambdaq-qasm"),
  action("QIR", "Show an expression's QIR", "llvm"),
  action("Matrix", "Show a function's matrix"),
  action("Cost", "Count the qubits and costly gates of an expression's circuit"),
  action("Test", "Run a test, or with ! all of the file's"),
}
