-- Runs tests, and shows each one's result in the split as it comes.
local split = require("lambdaq.split")
local tasks = require("lambdaq.task")

local M = {}

M.COMMAND = "lambdaq.test"

local NO_TESTS = "This file has no tests. A test is a `Bit` whose name starts with `test`."

---@param results table<string, table> by name, of the tests that have ended
local function report(names, results)
  local lines, passed, failed = {}, 0, 0
  for _, name in ipairs(names) do
    local result = results[name]
    if not result then
      table.insert(lines, "… " .. name)
    elseif result.passed then
      passed = passed + 1
      table.insert(lines, "✓ " .. name)
    else
      failed = failed + 1
      table.insert(lines, "✗ " .. name .. ("\n" .. result.text):gsub("\n([^\n])", "\n    %1"))
    end
  end
  local is_over = passed + failed == #names
  local summary = is_over and ("%d passed, %d failed"):format(passed, failed) or tasks.WORKING
  return summary .. "\n\n" .. table.concat(lines, "\n")
end

--- Each test is a request of its own, so one that hangs holds back no other's result.
---@param task lambdaq.Task
local function run(task, names)
  local uri, results = vim.uri_from_bufnr(task.buffer), {}
  local function show()
    split:show(task:with_output(report(names, results)))
  end
  show()
  for _, name in ipairs(names) do
    task:send(M.COMMAND, { uri = uri, entry = name }, function(result)
      results[name] = result
      show()
    end)
  end
end

function M.run_named(buffer, name)
  run(tasks.start("Test " .. name, buffer), { name })
end

--- Runs the test on that line. With no test there, or no line, it runs all of the file's.
---@param line integer? from 0
function M.run_at(buffer, line)
  local file = vim.fs.basename(vim.api.nvim_buf_get_name(buffer))
  local task = tasks.start("Test " .. file, buffer)
  task:send("lambdaq.listTests", { uri = vim.uri_from_bufnr(buffer) }, function(tests)
    if tests.error or #tests == 0 then
      return split:show(tests.text or NO_TESTS)
    end
    local names = {}
    for _, test in ipairs(tests) do
      if line and test.range.start.line <= line and line <= test.range["end"].line then
        return M.run_named(buffer, test.name)
      end
      table.insert(names, test.name)
    end
    run(task, names)
  end)
end

return M
